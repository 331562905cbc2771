import base64
import gzip
import hashlib
import json
import time
import zlib
from email.utils import formatdate

import pytest
import requests
import urllib3

from file_server import Reply, serving
from live_sites import fault, queued
from publisher_files import zipped
from runs import provinces
from stablepop.errors import InputError
from stablepop.settings import resolve
from stablepop.stages import fetch

OLD, NEW = (provinces(East=factor).to_csv(index=False).encode() for factor in (1, 2))


def digest(content):
    return hashlib.sha256(content).hexdigest()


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
        ([Reply(200)] * 3, "empty file"),
        ([Reply(200, b'{"message": "Quota exceeded"}')], "not data"),
        ([Reply(200, b"<?xml version='1.0'?><Error><Code>NoSuchKey</Code></Error>")], "not data"),
        ([Reply(200, gzip.compress(OLD * 30)[:-9])], "cut off or damaged"),
        ([fault(200, "NO_RESULTS: The query did not return any results.")], "Eurostat answered: NO_RESULTS"),
        ([Reply(302, headers={"Location": "/data.csv"})] * 31, "redirects without end"),
        ([Reply(302, headers={"Location": "http://[oops"})], "not a valid address"),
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


@pytest.mark.parametrize("name", ["data.csv", "Deaths_1x1.txt", "table.xls"])
@pytest.mark.parametrize(
    "message",
    [
        b"Denied.",
        b"Error 503\nToo busy, try in 30 minutes\n",
        b"<div>Closed</div>",
        b'{"a": 1}',
        b"year,age,deaths\n",
        b"code,message\n500,Internal error\n",
        b"The site is closed for maintenance.\n" * 200,
        bytes(range(256)) * 40,
        zipped({"Deaths_1x1.txt": "Moved."}),
        b'{"value": []}',
        b'[{"code": 500, "message": "Internal error"}]',
        b"freq,unit,age,sex,geo\\TIME_PERIOD\t\n" + b"A,NR,Y1,F,SE\t\n" * 400,
    ],
    ids=lambda message: str(len(message)),
)
def test_a_message_is_no_data_under_any_name(server, get, name, message):
    server.files[name] = message
    with pytest.raises(InputError, match="not data"):
        get(name=name)


def test_a_table_in_html_or_json_is_data_but_a_login_page_under_its_name_is_not(server, get):
    table = provinces()
    server.files = {
        "table.xls": f"<html><body>{table.to_html(index=False)}</body></html>".encode(),
        "table.json": table.to_json(orient="records").encode(),
    }
    for name, content in server.files.items():
        assert get(name=name).read_bytes() == content
    server.files["table.xls"] = b"<html><table><tr><td>Name</td><td><input></td></tr></table></html>"
    with pytest.raises(InputError, match="login page"):
        get(name="table.xls")


def test_a_copy_of_unknown_length_or_a_damaged_one_is_fetched_again(server, get):
    server.faults.append("no length")
    assert get().read_bytes() != OLD
    assert get().read_bytes() == OLD
    get().write_bytes(NEW)
    assert get(refresh=False).read_bytes() == OLD


def test_a_pinned_source_refuses_other_content(server, get):
    pinned = {"data.csv": digest(OLD)}
    path = get(checksums=pinned)
    server.files["data.csv"] = NEW
    with pytest.raises(InputError, match=f"checksum {digest(NEW)}"):
        get(checksums=pinned)
    assert path.read_bytes() == OLD
    # A pin to the new content is met without `refresh`.
    assert get(refresh=False, checksums={"data.csv": digest(NEW)}).read_bytes() == NEW


def test_a_local_source_can_be_pinned_and_a_pin_must_name_an_input(tmp_path):
    (tmp_path / "data.csv").write_bytes(OLD)
    for key, words in ((str(tmp_path), "pinned to"), ("data.csv", "pinned to"), ("date.csv", "not among")):
        with pytest.raises(InputError, match=words):
            fetch.run([str(tmp_path)], resolve({"checksums": {key: "0" * 64}}), tmp_path, refresh=False)


def test_an_address_cannot_name_a_file_outside_the_downloads(server, get, tmp_path):
    server.files["..%2F..%2Fx"] = OLD
    assert get(name="..%2F..%2Fx").resolve().is_relative_to(tmp_path)


def test_a_file_named_by_itself_wins_over_the_same_in_a_folder(tmp_path):
    (tmp_path / "data.csv").write_bytes(OLD)
    folder, file = str(tmp_path), str(tmp_path / "data.csv")
    for sources in ([folder, file], [file, folder]):
        (fetched,) = fetch.run(sources, resolve({}), tmp_path, refresh=False)
        assert fetched.file.source == file


def test_a_copy_that_an_earlier_release_took_for_data_is_asked_for_again(server, get):
    path = get()
    for content, asked in ((NEW, 1), (queued("1"), 2)):
        path.write_bytes(content)
        (path.parents[1] / "state.json").write_text(json.dumps({"sha256": digest(content)}))
        assert get(refresh=False).read_bytes() != queued("1")
        assert len(server.requests) == asked


@pytest.mark.parametrize(
    ("validators", "ranges", "answers"),
    [
        (["ETag"], True, [200, 206, 206]),
        (["Last-Modified"], True, [200, 206, 206]),
        (["ETag"], False, [200] * 3),
        ([], True, [200] * 3),
    ],
)
def test_a_retry_goes_on_where_the_server_allows_it(server, get, validators, ranges, answers):
    server.validators, server.ranges = validators, ranges
    server.faults += ["cut", "cut"]
    assert get().read_bytes() == OLD
    assert server.answers == answers


def test_a_file_that_changes_between_attempts_is_not_spliced(server, get, monkeypatch):
    server.faults.append("cut")
    monkeypatch.setattr(time, "sleep", lambda _: server.files.update({"data.csv": NEW}))
    assert get().read_bytes() == NEW


def test_a_part_other_than_the_one_asked_for_starts_the_download_again(server, get):
    server.faults += ["cut", Reply(206, OLD, {"Content-Range": f"bytes 0-{len(OLD) - 1}/{len(OLD)}"})]
    assert get().read_bytes() == OLD


def test_a_cut_is_seen_where_urllib3_does_not_check_lengths(server, get, monkeypatch):
    ignored = property(lambda _: False, lambda *_: None)
    monkeypatch.setattr(urllib3.HTTPResponse, "enforce_content_length", ignored, raising=False)
    server.faults.append("cut")
    assert get().read_bytes() == OLD


def test_half_of_the_good_copy_does_not_replace_it(server, get):
    get()
    server.validators = []
    server.faults.append("no length")
    assert get().read_bytes() == OLD


def test_a_packed_file_of_unknown_length_must_unpack(server, get):
    server.files["data.csv"] = gzip.compress(OLD)
    server.faults.append("no length")
    assert gzip.decompress(get().read_bytes()) == OLD


@pytest.mark.parametrize("as_date", [False, True])
def test_retry_after_is_waited_for_but_not_past_the_limit(server, get, monkeypatch, as_date):
    waits = []
    monkeypatch.setattr(time, "sleep", waits.append)
    for seconds in (120, 3000):
        asked = formatdate(time.time() + seconds, usegmt=True) if as_date else str(seconds)
        server.faults += [Reply(429, headers={"Retry-After": asked}), None]
    assert get().read_bytes() == OLD
    with pytest.raises(InputError, match=r"asks for a wait of (3000|299\d) s.*download\.max_wait"):
        get()
    assert waits == [pytest.approx(120, abs=10 * as_date)]


PACKED = gzip.compress(OLD, mtime=0)


@pytest.mark.parametrize(
    ("name", "encoding", "sent", "stored"),
    [
        ("data.csv.gz", "gzip", PACKED, PACKED),
        ("data.csv.gz", "gzip", gzip.compress(PACKED), PACKED),
        ("data.csv", "gzip", PACKED, OLD),
        ("data.csv", "gzip", gzip.compress(OLD[:9]) + gzip.compress(OLD[9:]), OLD),
        ("data.csv", "deflate", zlib.compress(OLD), OLD),
    ],
    ids=["called encoded", "encoded again", "encoded", "in two members", "deflated"],
)
def test_an_encoding_does_not_change_the_file(server, get, name, encoding, sent, stored):
    server.files[name] = Reply(200, sent, {"Content-Encoding": encoding})
    assert get(name=name).read_bytes() == stored


def test_a_pin_of_a_file_as_it_was_once_decoded_still_holds(server, get):
    server.files["data.csv.gz"] = Reply(200, PACKED, {"Content-Encoding": "gzip"})
    assert get(name="data.csv.gz", checksums={"data.csv.gz": digest(OLD)}).read_bytes() == OLD


def test_a_missing_socks_package_is_named_without_the_proxys_login(server, get, monkeypatch):
    def missing(*_, **__):
        raise requests.exceptions.InvalidSchema("Missing dependencies for SOCKS support.")

    monkeypatch.setattr(requests.adapters, "SOCKSProxyManager", missing)
    monkeypatch.delenv("no_proxy")
    monkeypatch.setenv("http_proxy", server.url.replace("http://", "socks5://me:hunter2@"))
    with pytest.raises(InputError, match=r"SOCKS proxy.*PySocks") as raised:
        get()
    assert "hunter2" not in str(raised.value)


def test_a_login_follows_a_redirect_at_its_server_and_no_other(server, tmp_path, monkeypatch):
    (tmp_path / "netrc").write_text("default login me password other")
    monkeypatch.setenv("NETRC", str(tmp_path / "netrc"))
    with serving({"data.csv": OLD}) as other:
        server.files["first"] = Reply(302, headers={"Location": "/second", "Set-Cookie": "session=1"})
        server.files["second"] = Reply(307, headers={"Location": f"{other.url}/data.csv"})
        fetch.run([f"{server.url}/first".replace("//", "//me:p%40ss@")], resolve({}), tmp_path, refresh=False)
    basic = f"Basic {base64.b64encode(b'me:p@ss').decode()}"
    sent = [
        (each.headers["Authorization"], each.headers["Cookie"]) for each in server.requests + other.requests
    ]
    assert sent == [(basic, None), (basic, "session=1"), (None, None)]


@pytest.mark.parametrize(
    "reply",
    [
        Reply(302, headers={"Location": "/signed-by/hunter2/DEMO_MAGER/?x=hunter2"}),
        Reply(200, OLD, {"Content-Disposition": 'attachment; filename="estat_demo_mager_hunter2.tsv"'}),
    ],
)
def test_the_data_set_behind_an_address_is_remembered(server, tmp_path, reply):
    server.files = {"deaths": reply, "signed-by/hunter2/DEMO_MAGER/?x=hunter2": OLD}
    for refresh in (False, False, True):
        (fetched,) = fetch.run([f"{server.url}/deaths"], resolve({}), tmp_path, refresh=refresh)
        assert fetch.Fetched.from_entry(fetched.entry(fetched.file.path)).file.aliases == ("demo_mager",)


def test_downloads_go_on_where_the_cache_cannot_be_written(server, tmp_path, capsys):
    (tmp_path / "home").touch()
    (fetched,) = fetch.run([f"{server.url}/data.csv"], resolve({}), tmp_path / "home" / "cache", refresh=True)
    assert fetched.file.path.read_bytes() == OLD
    assert "cannot be written" in capsys.readouterr().err
