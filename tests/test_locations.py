import pandas as pd
import pytest

from stablepop.locations import all_locations, find


@pytest.mark.parametrize(
    ("code", "labels"),
    {
        "NAM": ["NA", "na", "NAM", 516, "516", "516.0", " Namibia ", "Namibie"],
        "CIV": ["Côte d’Ivoire", "COTE D'IVOIRE", "Ivory Coast", "Costa de Marfil"],
        "AFG": [4, "004"],
        "GBR": ["UK", "GB", "Reino Unido", "Royaume-Uni"],
        "GRC": ["EL", "GR"],
        "STP": ["ST", "São Tomé & Príncipe"],
        "LCA": ["St. Lucia", "Saint Lucia"],
        "COG": ["Congo"],
        "COD": ["DR Congo"],
        "TUR": ["Turkey", "Türkiye", "Turquía"],
        "830": [830, "Channel Islands"],
    }.items(),
)
def test_codes_and_names(code, labels):
    assert {find(label).code for label in labels} == {code}


@pytest.mark.parametrize("label", ["", "nan", "-4", "0.4", 900, "World", "Korea", "Bavaria", "Micronesia"])
def test_other_labels_are_no_country(label):
    assert find(label) is None


def test_each_location_is_found_by_each_of_its_keys():
    for each in all_locations():
        assert {find(key) for key in (each.iso3, each.iso2, each.m49, each.name) if key} == {each}
    assert len({each.region for each in all_locations()}) == 6


def test_the_countries_of_both_revisions(reference):
    data = reference / "data"
    old = pd.read_csv(data / "wpp2019/UNlocations.txt", sep="\t").query("location_type == 4")
    for row in old.itertuples():
        assert find(row.name) == find(row.country_code)
        assert row.area_name in (find(row.name).region, "") or pd.isna(row.area_name)
    new = pd.read_csv(data / "wpp2024/converted/WPP2024_Fertility_by_Age5.csv", keep_default_na=False)
    new = new.drop_duplicates("LocID")
    assert len(new) == 237
    for row in new.itertuples():
        # This copy went through R, which took Namibia's code for a missing value.
        assert find(row.LocID)[:4] == (row.ISO3_code, row.ISO2_code or "NA", row.LocID, row.Location)
