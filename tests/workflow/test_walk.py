"""From offices' downloads to the report: the manual's walk on made-up files, and real ones."""

import re
import shlex

import numpy as np
import pandas as pd
import pytest
import yaml

import stablepop
from made_up import SINGLE, population
from runs import command
from stablepop.cli import main
from stablepop.paths import ROOT
from table_files import workbook

PAGE = (ROOT / "docs/offices.md").read_text("utf-8")
GROUPS = np.r_[0, 1, 5:101:5]


@pytest.fixture
def downloads(tmp_path, monkeypatch):
    """The three files, and the tidy table of 2018 that they hold."""
    monkeypatch.chdir(tmp_path)
    single = population("DEU", 2018, SINGLE[:101], ("female", "male")).set_index(["sex", "age"]).round(-1)
    persons = single["population"].unstack("sex").loc[single.loc["female"].index].astype(int)
    ages = ["unter 1 Jahr", *(f"{age}-Jährige" for age in range(1, 100)), "100 Jahre und mehr"]
    lines = ["Bevölkerung: Deutschland, Stichtag, Altersjahre", ";;männlich;weiblich;Insgesamt"]
    for year, change in ((2017, -5), (2018, 5)):
        for age, (female, male) in zip(ages, (persons + change).to_numpy(), strict=True):
            lines.append(f"{f'31.12.{year}' * (age == ages[0])};{age};{male};{female};{male + female}")
    (tmp_path / "population.csv").write_text("\n".join(lines), "cp1252")

    tidy = population("DEU", 2018, GROUPS, ("female", "male")).round(-1)
    tidy["population"] = np.concatenate(
        [np.add.reduceat(persons[sex].to_numpy(), GROUPS) for sex in ("female", "male")]
    )
    sheets = {
        f"{sex.title()}s": [["Deaths by age"], ["Age group", 2017, 2018]]
        + [
            [{"0": "Under 1 year"}.get(row.age, f"{row.age} years"), 2 * row.deaths, row.deaths]
            for row in own.itertuples()
        ]
        for sex, own in tidy.groupby("sex")
    }
    (tmp_path / "deaths.xlsx").write_bytes(workbook(**sheets))

    shares = {
        ("Male", "German"): 0.4,
        ("Male", "Foreign"): 0.1,
        ("Female", "German"): 0.3,
        ("Female", "Foreign"): 0.2,
    }
    lines = ["Year,Age of mother,Sex,Nationality,Value"]
    for row in tidy.dropna(subset="births").itertuples():
        age = {"15-19": "Under 20"}.get(row.age, row.age)
        lines += [
            f"2018,{age},{sex},{origin},{row.births * share:.0f}" for (sex, origin), share in shares.items()
        ]
    (tmp_path / "births.csv").write_text("\n".join(lines))
    return tidy.assign(sex_ratio_at_birth=1.0)


def test_the_manuals_walk(downloads, tmp_path, capsys):
    init, check, run, look = (
        shlex.split(line)[1:] for line in re.findall(r"(?m)^stablepop (?:init|check|run).*", PAGE)
    )
    assert main(init) == 0
    draft = (tmp_path / "config.yaml").read_text("utf-8")
    blanks = [
        {key for key, value in entry.items() if value is None} for entry in yaml.safe_load(draft)["sources"]
    ]
    assert blanks == [set(), {"location"}, {"location", "measure", "where"}]
    assert draft.count("FILL IN") == 4
    assert main(check) == 2
    assert re.search(r"(?s)births.csv.*\n +measure: .*deaths.xlsx.*\n +location: ", capsys.readouterr().err)

    (tmp_path / "config.yaml").write_text(re.search(r"```yaml\n(.*?)```", PAGE, re.S)[1])
    assert main(check) == 0
    shown = capsys.readouterr().out
    assert "age: 'unter 1 Jahr' to '100 Jahre und mehr', 101 labels" in shown
    assert f"all ages, DEU 2018: {downloads['births'].sum():,.0f} to mothers" in shown
    command(tmp_path, *run)
    found, expected = stablepop.load(tmp_path / "results"), stablepop.analyse(downloads, analyses=[])
    columns = ["e0_female", "e0_male", "nrr", "dissimilarity"]
    pd.testing.assert_frame_equal(
        found.indicators.query("year == 2018")[columns].reset_index(drop=True), expected.indicators[columns]
    )
    assert "Deutschland" in (tmp_path / "results/report.html").read_text("utf-8")

    assert main(look) == 0
    direct = stablepop.read(["population.csv", "deaths.xlsx"], assume={"location": "Germany"})
    pd.testing.assert_frame_equal(
        stablepop.read("all.csv").drop(columns=["file", "name"]), direct.drop(columns=["file", "name"])
    )


NZ = [
    {"file": f"nz_statsnz/rc13_{name}.csv", "measure": measure, "zero": "absent"}
    for name, measure in (
        ("pop9616_rnd", "population"),
        ("dths9716_rr3", "deaths"),
        ("bths9716_rr3", "births"),
    )
]
REAL = {
    "United States": [
        {"file": "us_cdc_wonder/gender_mortality2016.txt"},
        {"file": "us_cdc_wonder/Natality, Mothers Age, 2007-2023.csv"},
        {"file": "us_census/nc-est2019-agesex-res.csv", "labels": {0: "total", 1: "male", 2: "female"}},
    ],
    "New Zealand": NZ,
    "San Luis Potosí": [
        {"file": "mexico_inegi/poblacion_san_luis_2020.xlsx", "year": 2020},
        {"file": "mexico_inegi/defunciones_san_luis.xlsx"},
        {"file": "mexico_conapo/4_Tasas_Especificas_Fecundidad_proyecciones.xlsx"},
    ],
    "Germany": [{"file": "germany_destatis/12613-0003.csv"}, {"file": "germany_destatis/12411-0006.csv"}],
    "United Kingdom": [{"file": "uk_ons/nationallifetables3yearuk.xlsx"}],
}


@pytest.mark.slow
def test_real_downloads_reach_the_report(reference, tmp_path):
    folder = reference / "data" / "tables"
    sources = [
        entry | {"file": str(folder / entry["file"])} for entries in REAL.values() for entry in entries
    ]
    (tmp_path / "config.yaml").write_text(yaml.safe_dump({"sources": sources}))
    command(tmp_path, "run", "--assume", "location=USA")
    indicators = stablepop.load(tmp_path / "results").indicators
    expected = pd.read_csv(folder / "expected.csv").query("measure in ('e0', 'tfr')")
    files = {entry["file"] for entries in REAL.values() for entry in entries}
    expected = expected[
        [
            set(path.split(" + ")) <= files and "conapo" not in path.split(" + ")[0]
            for path in expected["path"]
        ]
    ]
    assert len(expected) == 10
    for row in expected.itertuples():
        own = indicators[
            (indicators[["location", "name"]] == row.location).any(axis=1)
            & (indicators["year"] == int(row.year[:4]))
        ]
        found = own["e0_female" if row.measure == "e0" else "tfr"].item()
        assert found == pytest.approx(row.value, abs=0.15 if row.measure == "e0" else 0.01), row
    assert (tmp_path / "results/report.html").stat().st_size > 100_000
