import hashlib

import pytest

import stablepop
from file_server import serving
from runs import provinces
from stablepop.errors import InputError
from stablepop.settings import resolve
from stablepop.stages import fetch

OLD, NEW = b"a,b\n1,2\n", b"a,b\n3,4\n"


@pytest.fixture
def server():
    with serving({"data.csv": OLD}) as server:
        yield server


@pytest.fixture
def get(server, tmp_path):
    def get(*, refresh=True, timeout=30, name="data.csv", **settings):
        download = {"retries": 2, "retry_wait": 0, "timeout": timeout}
        url = f"{server.url}/{name}"
        (fetched,) = fetch.run([url], resolve({"download": download, **settings}), tmp_path, refresh=refresh)
        return fetched.file.path

    return get


@pytest.mark.parametrize(("validators", "answer"), [(["ETag"], 304), (["Last-Modified"], 304), ([], 200)])
def test_an_unchanged_file_is_not_rewritten_and_a_changed_one_is(server, get, validators, answer):
    server.validators = validators
    written = get().stat().st_mtime_ns
    assert get().stat().st_mtime_ns == written
    assert server.answers == [200, answer]
    server.files["data.csv"], server.modified = NEW, "Thu, 02 Jul 2020 00:00:00 GMT"
    assert get(refresh=False).read_bytes() == OLD
    assert get().read_bytes() == NEW


def test_passing_faults_are_retried(server, get):
    server.faults += [503, "cut"]
    assert get().read_bytes() == OLD


@pytest.mark.parametrize(
    ("faults", "words"),
    [
        ([500] * 3, r"answered 500.*\(3 attempts\)"),
        (["cut"] * 3, "cut off"),
        (["stall"] * 3, "no answer within 0.2 s"),
        ([404], "answered 404"),
        ([401], "login"),
        (["login"], "login page"),
        (["huge"], "past the limit"),
    ],
)
def test_a_failure_names_the_file_and_keeps_the_old_copy(server, get, faults, words):
    path = get()
    server.files["data.csv"] = NEW
    server.faults += faults
    with pytest.raises(InputError, match=f"data.csv: .*{words}"):
        get(timeout=0.2 if "stall" in faults else 30)
    assert path.read_bytes() == OLD
    assert not list(path.parents[1].glob("*partial*"))


def test_a_copy_of_unknown_length_or_a_damaged_one_is_fetched_again(server, get):
    server.faults.append("no length")
    assert get().read_bytes() != OLD
    assert get().read_bytes() == OLD
    get().write_bytes(NEW)
    assert get(refresh=False).read_bytes() == OLD


def test_a_pinned_source_refuses_other_content(server, get):
    pinned = {"data.csv": hashlib.sha256(OLD).hexdigest()}
    path = get(checksums=pinned)
    server.files["data.csv"] = NEW
    with pytest.raises(InputError, match=f"checksum {hashlib.sha256(NEW).hexdigest()}"):
        get(checksums=pinned)
    assert path.read_bytes() == OLD
    # A pin to the new content is met without `refresh`.
    assert get(refresh=False, checksums={"data.csv": hashlib.sha256(NEW).hexdigest()}).read_bytes() == NEW


def test_a_local_source_can_be_pinned_and_a_pin_must_name_an_input(tmp_path):
    (tmp_path / "data.csv").write_bytes(OLD)
    for key, words in ((str(tmp_path), "pinned to"), ("data.csv", "pinned to"), ("date.csv", "not among")):
        with pytest.raises(InputError, match=words):
            fetch.run([str(tmp_path)], resolve({"checksums": {key: "0" * 64}}), tmp_path, refresh=False)


def test_an_address_cannot_name_a_file_outside_the_downloads(server, get, tmp_path):
    server.files["..%2F..%2Fx"] = OLD
    assert get(name="..%2F..%2Fx").resolve().is_relative_to(tmp_path)


def test_wpp2024_asks_for_its_files_under_the_base_address(server, tmp_path):
    names = ["Life_Table_Abridged_Medium_1950-2023", "PopulationByAge5GroupSex_Medium", "Fertility_by_Age5"]
    server.files = {
        f"un/WPP2024_{name}.csv.gz": name.encode() for name in (*names, "Demographic_Indicators_Medium")
    }
    settings = resolve({"wpp2024": {"base_url": f"{server.url}/un/"}, "years": 2019})
    fetched = fetch.run(["wpp2024"], settings, tmp_path, refresh=False)
    assert {each.file.path.read_bytes() for each in fetched} == set(server.files.values())


def test_a_password_in_an_address_is_not_recorded(server, tmp_path):
    server.files["data.csv"] = provinces().to_csv(index=False).encode()
    url = f"{server.url}/data.csv".replace("//", "//user:secret@")
    results = stablepop.analyse(url, analyses=[], download={"folder": tmp_path})
    assert len(results.indicators) == 8
    assert "secret" not in str(results.manifest)
