"""The named sources that download, against stand-ins for their sites."""

import gzip
import hashlib
import json
from urllib.parse import quote_plus

import pytest

import stablepop
from file_server import Reply, serving
from live_sites import BIRTHS, EMAIL, PASSWORD, Database, Eurostat, queued
from publisher_files import MOTHERS, POPULATION, delimited, wpp_tables, zipped
from runs import command, published
from stablepop.addresses import is_remote, path_as_source
from stablepop.errors import InputError
from stablepop.settings import resolve
from stablepop.sources.publishers.eurostat_geo import is_region
from stablepop.stages import fetch

TFR = (BIRTHS / POPULATION[MOTHERS]).sum()


@pytest.fixture
def eurostat():
    with serving(site=Eurostat()) as server:
        server.validators = []
        yield server


@pytest.fixture
def database(monkeypatch, tmp_path):
    monkeypatch.setenv("NETRC", str(tmp_path / "netrc"))
    for site in ("HMD", "HFD"):
        monkeypatch.setenv(f"{site}_USER", EMAIL)
        monkeypatch.setenv(f"{site}_PASSWORD", PASSWORD)
    with serving(site=Database()) as server:
        yield server


@pytest.fixture
def un():
    tables = wpp_tables(places={768: ("TGO", "TG", "Togo"), 516: ("NAM", "NA", "Namibia")})
    files = {
        f"un/csv/WPP2024_{name}.csv.gz": gzip.compress(delimited(rows).encode())
        for name, rows in tables.items()
    }
    updates = {}
    for name, (header, *rows) in wpp_tables(places={768: ("TGO", "TG", "Togo")}).items():
        if name.startswith("Population"):
            rows = [[*row[:-2], row[-2] * 0.9, row[-1] * 0.9] for row in rows]
        if not name.startswith("Life"):
            updates[f"WPP2024_{name.partition('_Medium')[0]}_Medium_Update.csv"] = delimited([header, *rows])
    with serving(files | {"un/WPP2024_CSV_files_update.zip": zipped(updates)}) as server:
        yield server


@pytest.fixture
def local(eurostat, database, un, tmp_path):
    """Settings by which every named source is on loopback."""
    return {
        "eurostat": {"base_url": f"{eurostat.url}/api/"},
        "hmd": {"base_url": database.url},
        "hfd": {"base_url": database.url},
        "wpp2024": {"base_url": f"{un.url}/un/csv/"},
        "download": {"folder": str(tmp_path / "downloads"), "retries": 1, "retry_wait": 0},
    }


@pytest.fixture
def get(local, tmp_path):
    def get(source, refresh=True, max_wait=30, **settings):
        local["download"]["max_wait"] = max_wait
        return fetch.run([source], resolve(local | settings), tmp_path, refresh=refresh)

    return get


@pytest.fixture
def analyse(local):
    return lambda *sources, **settings: stablepop.analyse(sources, analyses=[], **local | settings)


def asked(server):
    return [
        each.path.rpartition("/data/")[2].replace("format=TSV&compressed=true", "")
        for each in server.requests
    ]


def test_plain_names_and_paths_stay_paths(tmp_path):
    for source in ("hmd", "eurostat", "data/hmd:SWE", path_as_source(type(tmp_path)("hmd:SWE"))):
        assert not is_remote(source)


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("eurostat:country", "Did you mean 'eurostat:countries'"),
        ("hmd:", "names no country"),
        ("hmd:../x", "no country's code"),
        ("hmd:NAM", "HMD has no files for NAM"),
        ("hfd:NAM", "HFD has no files for NAM"),
    ],
)
def test_a_wrong_name_is_explained(get, source, words):
    with pytest.raises(InputError, match=words):
        get(source)


def test_eurostat_is_asked_for_the_chosen_locations_and_years(eurostat, analyse):
    results = analyse("eurostat:countries", locations="Greece,SWE", years=2019)
    years = "?&startPeriod=2019&endPeriod=2020"
    assert asked(eurostat) == [
        *(f"demo_{name}/A....EL+SE{years}" for name in ("pjan", "magec", "fagec")),
        f"demo_fasec/A..TOTAL..EL+SE{years}",
    ]
    indicators = results.indicators
    assert indicators["location"].tolist() == ["GRC", "SWE"]
    assert indicators["tfr"].tolist() == pytest.approx([TFR] * 2)
    assert (indicators["grr"] / indicators["tfr"]).tolist() == pytest.approx([0.48] * 2, abs=1e-4)


def test_regions_and_countries_add_up_though_their_national_figures_differ(eurostat, analyse):
    eurostat.site.revised["demo_r_magec", "SE", 2019] = 1.1
    indicators = analyse("eurostat:regions", "eurostat:countries", years=2019).indicators
    assert set(indicators["location"]) == {"GRC", "NOR", "SWE", "SE11", "SE12"}
    assert indicators["e0_female"].nunique() == 1


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"locations": "Sweden"}, {"SWE", "SE11", "SE12"}),
        ({"locations": "SE12,NOR"}, {"SE12", "NOR"}),
        ({"locations": "Both", "groups": {"Both": ["SWE", "NOR"]}}, {"Both", "SWE", "NOR"}),
    ],
)
def test_a_named_country_brings_its_regions(analyse, settings, expected):
    assert set(analyse("eurostat:regions", years=2019, **settings).indicators["location"]) == expected


def test_a_country_is_no_region_of_one_whose_code_it_begins_with():
    assert [code for code in ("SEN", "SE1", "SE11", "NO02") if is_region(code, of="SWE")] == ["SE1", "SE11"]
    assert is_region("EL30", of="GRC") and is_region("UKC", of="GBR") and is_region("DEA1", of="DEU")


def test_a_pooled_period_is_downloaded_whole(eurostat, analyse, get):
    indicators = analyse("eurostat:countries", locations="SWE", years=2018, pool_years=3).indicators
    assert indicators[["year", "period_years"]].to_numpy().tolist() == [[2018, 3]]
    single, pooled = (get("eurostat:countries", refresh=False, years=2019, pool_years=n) for n in (1, 2))
    assert single[0].file.name.endswith("=2020") and pooled[0].file.name.endswith("=2021")


@pytest.mark.parametrize(
    ("settings", "requests"),
    [
        ({"locations": "USA,SWE"}, ["/A....SE+US?", "/A....SE?"]),
        ({"locations": "USA"}, ["/A....US?", "?"]),
        ({"locations": "North Pole,SWE"}, ["?"]),
        ({"locations": "Both", "groups": {"Both": ["SWE", "NOR"]}}, ["/A....NO+SE?"]),
        ({"years": "2030-"}, ["?&startPeriod=2030", "?"]),
        ({"locations": "SWE,NOR,GRC"}, ["/A....EL+NO+SE?", "?"]),
    ],
)
def test_a_query_that_eurostat_refuses_is_widened_and_remembered(eurostat, get, settings, requests):
    eurostat.site.largest = 500
    files = get("eurostat:countries", **settings)
    assert [each.removeprefix("demo_pjan") for each in asked(eurostat) if "pjan" in each] == requests
    eurostat.requests.clear()
    assert get("eurostat:countries", refresh=False, **settings) == files
    assert not eurostat.requests


def test_a_queued_request_is_followed_to_the_same_files(eurostat, get):
    direct = get("eurostat:countries", locations="SWE")
    eurostat.site.statuses = ["PROCESSING", "EXPIRED", "AVAILABLE"]
    assert get("eurostat:countries", locations="SWE") == direct
    assert sum("/async/data/" in each.path for each in eurostat.requests) == 4


@pytest.mark.parametrize(
    ("status", "words"), [("PROCESSING", "still preparing.*max_wait"), ("ERROR", "has failed")]
)
def test_a_queue_that_does_not_deliver_leaves_the_good_copy(eurostat, get, status, words):
    good = get("eurostat:countries", locations="SWE")
    eurostat.site.statuses = [status]
    with pytest.raises(InputError, match=words):
        get("eurostat:countries", locations="SWE", max_wait=0.1 if status == "PROCESSING" else 30)
    assert get("eurostat:countries", locations="SWE", refresh=False) == good


def test_the_queue_is_asked_at_the_host_that_was_given(eurostat, get):
    eurostat.site.statuses, eurostat.site._queue["key-1"] = (
        ["AVAILABLE"],
        gzip.compress(b"year,age,population\n2020,0,5\n"),
    )
    later = b'{"warning":{"status":413,"label":"ASYNCHRONOUS_RESPONSE. Please try again later."}}'
    with serving() as other:
        other.files["moved"] = queued("key-1", f"<url>{other.url}/here</url>")
        eurostat.faults += [Reply(200, later), Reply(302, headers={"Location": f"{other.url}/moved"})]
        (fetched,) = get(f"{eurostat.url}/api/sdmx/2.1/data/demo_pjan?format=TSV")
    assert fetched.file.path.read_bytes() == eurostat.site._queue["key-1"]
    assert [each.path for each in other.requests] == ["/moved"]


def test_hmd_and_hfd_add_up(database, analyse):
    results = analyse("hmd:swe,France", "hfd:SWE,FRATNP", years=2019)
    assert results.indicators["location"].tolist() == ["FRA", "SWE"]
    assert results.indicators["tfr"].tolist() == pytest.approx([TFR] * 2)
    assert results.manifest["publishers"] == ["hfd", "hmd"]
    assert database.site.logins == 2


@pytest.mark.parametrize(("locations", "codes"), [(None, {"FRATNP", "NOR", "SWE"}), ("Norway,JPN", {"NOR"})])
def test_all_means_the_countries_of_the_home_page(get, locations, codes):
    assert {each.file.name.split("/")[-3] for each in get("hmd:all", locations=locations)} == codes


def test_without_refresh_neither_account_nor_site_is_needed(database, get, monkeypatch):
    files = get("hfd:all")
    monkeypatch.delenv("HFD_PASSWORD")
    database.requests.clear()
    assert get("hfd:all", refresh=False) == files
    assert not database.requests


def test_a_new_release_of_hfd_takes_the_place_of_the_old(database, get):
    old = get("hfd:SWE")
    database.site.released, database.site.years = "20260301", [2021]
    database.validators = ["Last-Modified"]
    for was, now in zip(old, get("hfd:SWE"), strict=True):
        assert now.file.path == was.file.path and now.sha256 != was.sha256 and "20260301" in now.file.name


def test_a_refresh_that_fails_halfway_mixes_no_two_releases(database, get):
    old = get("hmd:SWE")
    database.site.years.append(2021)
    database.faults += [None] * 4 + [503] * 2
    with pytest.raises(InputError, match=r"Population\.txt: the server answered 503"):
        get("hmd:SWE")
    database.requests.clear()
    assert get("hmd:SWE", refresh=False) == old
    assert not database.requests


def test_all_goes_on_without_a_country_that_has_no_files(database, get):
    database.faults += [None] * 3 + [404]
    files = get("hfd:all")
    assert len(files) == 4 and "HFD has no files for FRATNP" in files[0].file.note


def test_a_session_that_ends_is_opened_again(database, get):
    database.site.files_per_login = 3
    assert len(get("hmd:SWE,NOR")) == 8
    assert database.site.logins == 3


def test_a_refused_login_is_said_and_not_repeated(database, get, monkeypatch):
    monkeypatch.setenv("HMD_PASSWORD", "wrong")
    with pytest.raises(InputError, match="hmd:SWE: HMD did not accept the login"):
        get("hmd:SWE")
    assert sum(bool(each.form) for each in database.requests) == 1


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        (f'machine 127.0.0.1 login {EMAIL} password "{PASSWORD}"', None),
        (f'default login {EMAIL} password "{PASSWORD}"', "Set HMD_USER and HMD_PASSWORD"),
        (f"machine 127.0.0.1 login {EMAIL} password {PASSWORD}", "not a valid .netrc"),
    ],
)
def test_the_account_may_stand_in_netrc_under_the_sites_own_name(
    database, get, monkeypatch, tmp_path, entry, words
):
    monkeypatch.delenv("HMD_USER")
    (tmp_path / "netrc").write_text(entry)
    if not words:
        assert len(get("hmd:SWE")) == 4
        assert not any(each.headers["Authorization"] for each in database.requests)
        return
    with pytest.raises(InputError, match=words) as raised:
        get("hmd:SWE")
    assert "hunter" not in str(raised.value) and not database.requests


def test_neither_password_nor_session_follows_a_redirect(database, get):
    with serving() as other:
        away = Reply(307, headers={"Location": f"{other.url}/x"})
        for faults in ([None, away], [None, None, away]):
            database.faults += faults
            with pytest.raises(InputError):
                get("hmd:SWE")
    (request,) = other.requests
    assert not (request.form or request.headers["Cookie"] or request.headers["Authorization"])
    assert any(quote_plus(PASSWORD) in (each.form or "") for each in database.requests)


def test_a_password_is_not_sent_in_the_clear(get):
    with pytest.raises(InputError, match="only over https"):
        get("hmd:SWE", hmd={"base_url": "http://mirror.invalid/"})


def test_the_uns_corrections_replace_the_rows_of_togo(analyse):
    results = analyse("wpp2024", years=2019)
    women = results.indicators.set_index("location")["population_female"]
    assert women.to_dict() == pytest.approx({"NAM": POPULATION.sum(), "TGO": 0.9 * POPULATION.sum()})
    assert "replace the rows" in results.manifest["inputs"][-1]["note"]


def test_a_mirror_may_keep_the_corrections_beside_the_files_or_lack_them(un, get, capsys):
    archive = un.files.pop("un/WPP2024_CSV_files_update.zip")
    files = get("wpp2024", years=2019)
    assert len(files) == 4 and "are not applied" in files[0].record()["note"]
    assert "are not applied" in capsys.readouterr().err
    un.files["un/csv/WPP2024_CSV_files_update.zip"] = archive
    assert get("wpp2024", years=2019)[-1].file.path.read_bytes() == archive
    un.faults += [None] * 4 + [503] * 2
    with pytest.raises(InputError, match=r"update\.zip: the server answered 503"):
        get("wpp2024", years=2019)


def test_a_pin_of_the_uns_main_files_holds_and_keeps_the_corrections_out(get):
    def joint(files):
        return hashlib.sha256("".join(sorted(f"{each.sha256}\n" for each in files)).encode()).hexdigest()

    everything = get("wpp2024", years=2019)
    pinned = get("wpp2024", years=2019, checksums={"wpp2024": joint(everything[:4])})
    assert len(pinned) == 4 and joint(everything) in pinned[0].file.note
    assert get("wpp2024", years=2019, checksums={"wpp2024": joint(everything)}) == everything
    with pytest.raises(InputError, match="pinned to"):
        get("wpp2024", years=2019, checksums={"wpp2024": "0" * 64})


@pytest.mark.slow
def test_a_year_of_a_schedule(eurostat, database, local, tmp_path):
    settings = {"sources": ["eurostat:countries", "hmd:FRA", "hfd:FRA"], "analyses": "none", "report": False}
    (tmp_path / "config.yaml").write_text(json.dumps(local | settings))

    def week(status=0):
        """What the run said, and the changes of the build that stands after it."""
        run = command(tmp_path, "run", "--refresh", status=status)
        changes = stablepop.load(tmp_path).changes
        return run, set(changes[["location", "year", "change"]].itertuples(index=False, name=None))

    assert week()[1] == set()

    run, changes = week()
    assert run.jobs == {"fetch"} and "Nothing has changed" in run.text and not changes

    eurostat.site.years.append(2021)
    eurostat.site.statuses = ["PROCESSING", "AVAILABLE"]
    database.site.years.append(2021)
    database.site.released = "20260301"
    assert week()[1] == {(code, 2021, "added") for code in ("FRA", "GRC", "NOR", "SWE")}

    eurostat.site.revised["demo_magec", "NO", 2019] = 1.1
    assert week()[1] == {("NOR", 2019, "revised")}

    database.site.revised["Deaths_1x1", "FRATNP", 2018] = 1.1
    before = published(tmp_path)
    for server in (eurostat, database):
        server.faults += [503] * 2
        assert "503" in week(status=2)[0].text and published(tmp_path) == before

    assert week()[1] == {("FRA", 2018, "revised")}
    assert week()[0].jobs == {"fetch"}
