"""No password, token or cookie reaches a file or a message."""

import base64
import copy
import hashlib
import json
import pickle
import traceback
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

import stablepop
from file_server import Reply, serving
from live_sites import COOKIE, EMAIL, PASSWORD, Database, fault
from runs import command, provinces, snakemake
from secret_search import SECRET, holding, with_secrets
from stablepop.addresses import in_full, without_login
from stablepop.cli import main
from stablepop.errors import InputError
from stablepop.paths import ROOT
from stablepop.settings import resolve

TABLE = provinces().to_csv(index=False).encode()


@pytest.fixture
def server():
    """It wants the whole token and the password."""

    def site(request):
        login = f"Basic {base64.b64encode(f'me:{SECRET}-password'.encode()).decode()}"
        allowed = f"token={SECRET}-token" in request.path and request.headers["Authorization"] == login
        return TABLE if allowed else Reply(403)

    with serving(site=site) as server:
        server.address = with_secrets(f"{server.url}/data.csv")
        yield server


@pytest.mark.parametrize(
    ("address", "shown"),
    [
        ("https://me:p@ss@host/a.csv", "https://host/a.csv"),
        ("https://me:p/a?s#s@host/a.csv", "https://host/a.csv"),
        ("ftp://me:pw@host:21/a.csv", "ftp://host:21/a.csv"),
        (
            "https://host/a?format=SDMX-CSV&token=1&geo=EU27_2020",
            "https://host/a?format=SDMX-CSV&token=***&geo=EU27_2020",
        ),
        (
            "https://host/a?X-Amz-Signature=a/b=&sp=r&who=knows-what",
            "https://host/a?X-Amz-Signature=***&sp=r&who=***",
        ),
        (
            "https://host/a;jsessionid=ABCDEF&bare-secret#access_token=x",
            "https://host/a;jsessionid=***&***#access_token=***",
        ),
        ("https://host/a?format=csv;key=k&c2VjcmV0==", "https://host/a?format=***&***"),
        ("https://host/a?file=b.csv?token=1", "https://host/a?file=***"),
        ("https://host:8080/data@2020/a.csv?v=2&empty=", None),
        ("http://[::1]:8080/data@2020/a.csv", None),
        ("data/a.csv?token=saved-by-wget", None),
    ],
)
def test_an_address_keeps_its_filters_and_loses_its_secrets(address, shown):
    assert without_login(address) == (shown or address)
    assert without_login(shown or address) == (shown or address)


@given(st.text("ab1%+/=:@;._- ", max_size=6), st.sampled_from(["token", "apikey", "x", "sig"]))
def test_a_secret_of_any_spelling_is_hidden_but_not_lost(noise, name):
    for address in (
        f"https://me:x{noise}{SECRET}@host/a",
        f"https://host/a?{name}={noise}{SECRET}{noise}&sex=F",
    ):
        settings = resolve(copy.deepcopy(resolve({"sources": address})))
        assert in_full(settings["sources"][0]) == address
        assert SECRET.encode() not in repr(settings).encode() + json.dumps(settings).encode() + pickle.dumps(
            settings
        )


@pytest.mark.parametrize("start", ["http:/", "https//", "", " http://", "hmd:"])
def test_a_mistyped_address_is_not_repeated_with_its_secrets(start, tmp_path):
    source = f"{start}me:{SECRET}@127.0.0.1/a.csv?token={SECRET}"
    with pytest.raises(InputError, match=r"An address begins|Set HMD_USER") as caught:
        stablepop.read(source, hmd={"base_url": "http://127.0.0.1"}, download={"folder": tmp_path})
    assert SECRET not in "".join(traceback.format_exception(caught.value))


def test_one_described_address_needs_no_list(server, tmp_path):
    table = stablepop.read(sources={"file": server.address}, download={"folder": tmp_path})
    assert len(table) and SECRET not in table.to_csv()


def test_sources_that_differ_only_in_what_is_hidden_stay_apart(tmp_path):
    first, second = (
        provinces().query(f"year == {year}").to_csv(index=False).encode() for year in (2019, 2020)
    )
    with serving({"get?id=first-sheet": first, "get?id=second-sheet": second}) as server:
        sources = [f"{server.url}/{name}" for name in server.files]
        pins = {"get?id=second-sheet": hashlib.sha256(second).hexdigest()}
        results = stablepop.analyse(
            sources, analyses=[], download={"folder": tmp_path}, checksums=pins, prefer=sources[1:]
        )
    assert len(results.indicators) == 8
    assert [each["origin"].rpartition("?")[2] for each in results.manifest["inputs"]] == [
        "id=***",
        "id=***#2",
    ]
    with pytest.raises(InputError, match="is hidden"):
        stablepop.analyse(**results.manifest["settings"])


@pytest.mark.parametrize(
    ("faults", "settings"),
    [
        ([500], {}),
        (["cut"], {}),
        ([Reply(302, headers={"Location": f"ftp://127.0.0.1/{SECRET}"})], {}),
        ([fault(400, f"INVALID_QUERY: token={SECRET}-token")], {}),
        ([Reply(200, b"year,age,population\n2020,0,5\n2020,0,7\n")], {}),
        ([], {"years": 1900}),
        ([], {"prefer": ["nothing"]}),
        ([], {"checksums": {"data.csv": "0" * 64}}),
        ([], {"checksums": {with_secrets("http://127.0.0.1/other"): "short"}}),
    ],
)
def test_no_failure_of_analyse_tells_a_secret(server, tmp_path, capsys, faults, settings):
    server.faults += faults
    with pytest.raises(InputError) as raised:
        stablepop.analyse(
            server.address, analyses=[], download={"folder": tmp_path, "retries": 0}, **settings
        )
    assert SECRET not in "".join([*traceback.format_exception(raised.value), *capsys.readouterr()])
    assert not holding(tmp_path)


def test_nor_does_the_command_line(server, tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "config.yaml").write_text(f"download: {{folder: {tmp_path}}}")
    address = server.address
    assert main(["check", address]) == 0
    for arguments in (
        ["check", address.replace("http", "htp")],
        ["check", "--config", address],
        [address],
        ["init", "a", address],
    ):
        with suppress(SystemExit):
            assert main(arguments) == 2
    said = "".join(capsys.readouterr())
    assert "token=***" in said and SECRET not in said


@pytest.mark.slow
def test_no_byte_that_a_run_leaves_is_a_secret(server, tmp_path, monkeypatch):
    monkeypatch.setenv("HMD_USER", EMAIL)
    monkeypatch.setenv("HMD_PASSWORD", PASSWORD)
    with serving(site=Database()) as database:
        (tmp_path / "config.yaml").write_text(
            json.dumps({"hmd": {"base_url": database.url}, "prefer": [server.address]})
        )
        run = ["run", server.address, "hmd:SWE", "--config", "config.yaml", "-d", "run", "--analyses", "none"]
        run += ["--verbose", "--refresh", "--skip-script-cleanup"]
        said = command(tmp_path, *run).text
        server.faults.append(404)
        said += command(tmp_path, *run, status=2).text
    assert list(tmp_path.glob("run/.snakemake/scripts/*")) and list(tmp_path.glob("run/results/**/*.xlsx"))
    for secret in (SECRET, "hunter", EMAIL, COOKIE):
        assert secret not in said and not holding(tmp_path / "run", secret)


@pytest.mark.slow
@pytest.mark.parametrize("way", ["--config", "--configfile"])
def test_nor_one_that_snakemake_alone_leaves(server, tmp_path, way):
    def run(address, *more, status=0):
        settings = {"sources": address, "analyses": "none", "report": False}
        (tmp_path / "config.json").write_text(json.dumps(settings))
        given = (
            [f"{key}={value}" for key, value in settings.items()]
            if way == "--config"
            else [tmp_path / "config.json"]
        )
        arguments = [
            "--snakefile",
            ROOT / "Snakefile",
            "--cores",
            2,
            "--skip-script-cleanup",
            *more,
            way,
            *given,
        ]
        return snakemake(tmp_path / "run", *arguments, status=status)

    (tmp_path / "run").mkdir()
    said = run(server.address) + run(server.address, "--report", "workflow.html")
    assert "Nothing to be done" in run(server.address)
    # Another token may mean another file, so it is asked for.
    said += run(server.address.replace("-token", "-other"), status=1)
    assert "403" in said and SECRET not in said and not holding(tmp_path / "run")


def test_a_description_applies_to_an_address_with_secrets(tmp_path):
    table = provinces().query("location == 'East'").drop(columns="location").to_csv(index=False).encode()
    with serving({with_secrets("data.csv"): table}) as server:
        described = {"file": with_secrets(f"{server.url}/data.csv"), "location": "Uplands"}
        results = stablepop.analyse(sources=[described], analyses=[], download={"folder": tmp_path})
    assert set(results.indicators["location"]) == {"Uplands"}
    assert SECRET not in json.dumps(results.manifest)
