from pathlib import Path

import pytest
import yaml

from stablepop import settings
from stablepop.errors import InputError


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"yeras": 2000}, "no setting 'yeras'. Did you mean 'years'?"),
        ({"wpp2024": {"base_ur": "x"}}, "wpp2024: there is no setting 'base_ur'. Did you mean 'base_url'?"),
        ({"analyses": "kinn"}, "Did you mean 'kin'?"),
        ({"age_step": 2}, "age_step: 2 is not allowed. Choose from: auto, 1, 5"),
        ({"years": "2020-1950"}, "years: '2020-1950' is not a year or a range"),
        ({"open_age": "old"}, "open_age: 'old' is not of type"),
        ({"dissimilarity_groups": [5, 0]}, "must rise from 0"),
    ],
)
def test_a_wrong_setting_is_named(given, words):
    with pytest.raises(InputError) as error:
        settings.resolve(given)
    assert words in str(error.value)


def test_resolving_twice_changes_nothing():
    once = settings.resolve({"years": [1950, "1980-"], "locations": "NOR, Japan", "analyses": "none"})
    assert (once["years"], once["locations"], once["analyses"]) == ("1950,1980-9999", ["NOR", "Japan"], [])
    assert settings.resolve(once) == once


def test_country_codes_in_a_config_stay_text(tmp_path):
    (tmp_path / "config.yaml").write_text("locations: [NO, 036, NA]\naggregates: no\n")
    assert settings.read(tmp_path / "config.yaml") == {"locations": ["NO", "036", "NA"], "aggregates": False}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("years: 1950\nyears: 1960\n", "line 2: .*set twice"),
        ("years: [1950\n", "not valid YAML"),
        ("- a", "not a config"),
    ],
)
def test_a_broken_config_names_its_file(tmp_path, text, words):
    (tmp_path / "config.yaml").write_text(text)
    with pytest.raises(InputError, match=f"config.yaml.*{words}"):
        settings.read(tmp_path / "config.yaml")


def test_a_path_is_never_taken_for_a_named_source():
    given = {"sources": [Path("./wpp2024"), Path("bundled"), "bundled"]}
    assert settings.resolve(given)["sources"] == ["./wpp2024", "./bundled", "bundled"]


def test_a_files_labels_and_dates_stay_as_they_are_written():
    text = "sources: [{file: a, labels: {no: on, 2020-03-15: [Yes, null]}}]\nassume: {sex: off}\nreport: no"
    assert yaml.load(text, settings._ConfigLoader) == {
        "sources": [{"file": "a", "labels": {"no": "on", "2020-03-15": ["Yes", None]}}],
        "assume": {"sex": "off"},
        "report": False,
    }
