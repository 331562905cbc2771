from pathlib import Path

import pytest

import stablepop
from runs import assert_same_tables, command, provinces
from stablepop.cli import main
from stablepop.cli.arguments import parse, settings_of


@pytest.fixture
def said(tmp_path, monkeypatch, capsys):
    """Run a command that starts no Snakemake, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def said(*arguments, status=0):
        assert main(arguments) == status
        return "".join(capsys.readouterr())

    return said


@pytest.mark.slow
def test_init_writes_an_example_that_runs_with_every_analysis(tmp_path):
    command(tmp_path, "init", "study")
    run = command(tmp_path, "run", "--directory", "study", "--shards", 1)
    assert "0 set aside" in run.text and "study/results/report.html" in run.text
    assert (tmp_path / "study/results/report.html").stat().st_size
    assert_same_tables(tmp_path / "study", stablepop.analyse(tmp_path / "study/example.csv"))

    assert command(tmp_path / "study", "run", "--no-report", "--shards", 1).jobs == {"report"}
    assert not {"report.html", "figures"} & {path.name for path in (tmp_path / "study/results").iterdir()}


def test_init_overwrites_nothing(said):
    Path("example.csv").write_text("mine")
    assert "exists already" in said("init", status=2)
    assert Path("example.csv").read_text() == "mine" and not Path("config.yaml").exists()


def test_check_shows_coverage_and_problems_and_builds_nothing(said, tmp_path):
    Path("data").mkdir()
    provinces(North=-1).to_csv("data/table.csv", index=False)
    Path("data/README.md").write_text("Notes")
    text = said("check", "data")
    for words in (
        "data/table.csv",
        "ages 0 to 85+",
        "not a data file:\n  data/README.md",
        "North 2019",
        "impossible_value",
    ):
        assert words in text
    assert "2019-2020: East, South, West" in text and "6 populations can be computed" in text
    assert "strict" in said("check", "data", "--strict", status=1)
    assert "No population" in said("check", "data", "--locations", "North", status=2)
    assert [path.name for path in tmp_path.iterdir()] == ["data"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["missing.csv"], "missing.csv: there is no such file"),
        (["--years", "later"], "'later' is not a year"),
        (["--analyses", "kim"], "Did you mean 'kin'?"),
        (["--config", "none.yaml"], "none.yaml: cannot be read"),
        (["--config", "years=2000"], "Write `years: 2000` in one"),
        (["study.yaml"], "Write `--config study.yaml`"),
        (["--locatoins", "JPN"], "Did you mean '--locations'?"),
        (["--executor", "none"], "Snakemake: argument --executor"),
    ],
)
def test_unusable_arguments_are_refused_before_anything_is_written(said, tmp_path, arguments, words):
    assert words in said("run", *arguments, status=2)
    assert not list(tmp_path.iterdir())


def test_results_of_another_program_are_not_replaced(said):
    Path("results/figures").mkdir(parents=True)
    Path("results/figures/mine.png").touch()
    assert "was not made by stablepop" in said("run", status=2)


def test_bad_input_met_inside_a_job_reaches_the_user(tmp_path):
    run = command(tmp_path, "run", "--locations", "Japna", status=2)
    assert "no location 'Japna'" in run.text and "Japan" in run.text


def test_other_arguments_go_to_snakemake(tmp_path):
    provinces().to_csv(tmp_path / "data.csv", index=False)
    assert command(tmp_path, "run", "--until", "fetch", "--keep-going", "data.csv").jobs == {"fetch"}
    assert "data.csv" in (tmp_path / "results/intermediate/fetch/inputs.json").read_text()


def test_a_configs_paths_start_from_its_folder(said, tmp_path):
    Path("study/data").mkdir(parents=True)
    Path("study/own.yaml").write_text(
        "sources: [data, bundled]\nprefer: [data/a.csv, bundled]\nyears: 2000\n"
    )
    arguments = parse(["run", "--config", "study/own.yaml", "--years", "2010"])
    for directory, data in ((".", "study/data"), ("study", "data"), ("other", f"{tmp_path}/study/data")):
        settings, _ = settings_of(arguments, Path(directory))
        assert (settings["sources"], settings["prefer"]) == ([data, "bundled"], [f"{data}/a.csv", "bundled"])
        assert settings["years"] == "2010"
