"""The guard that keeps tests on loopback. Mocks stand where a failing guard would let anything out."""

import os
import socket
import subprocess
import sys
from unittest.mock import Mock

import loopback_only
import pytest
import requests
from loopback_only import OutsideHost

from file_server import serving

OUTSIDE = ["publisher.invalid", b"publisher.invalid", "127.0.0.1.invalid", "192.0.2.1", "2001:db8::1", ""]

# Python raises this event before the look-up, so the hook ends a process whose guard has failed.
CHILD = """
import os, socket, sys
sys.addaudithook(lambda event, _: event == "socket.getaddrinfo" and os._exit(3))
socket.create_connection(("publisher.invalid", 80))
"""


@pytest.mark.parametrize("host", OUTSIDE)
def test_another_host_is_refused_before_it_is_looked_up_or_reached(host):
    real = Mock()
    with pytest.raises(OutsideHost):
        loopback_only.look_up(real)(host, 80)
    with pytest.raises(OutsideHost):
        loopback_only.reach(real)(Mock(family=socket.AF_INET), (host, 80))
    real.assert_not_called()


def test_the_guard_stands_in_this_process_and_lets_loopback_through(monkeypatch):
    seen = Mock(wraps=loopback_only.check)
    monkeypatch.setattr(loopback_only, "check", seen)
    with serving({"file": b"text"}) as server:
        seen.reset_mock()
        assert requests.get(f"{server.url}/file", timeout=30).content == b"text"
    assert [call.args for call in seen.call_args_list] == [("127.0.0.1",)] * 2  # look-up and connection


@pytest.mark.parametrize("path", [{}, {"PYTHONPATH": "elsewhere"}])
def test_the_guard_stands_in_a_subprocess_and_in_its_own(path):
    parent = f"import subprocess, sys; sys.exit(subprocess.call([sys.executable, '-c', {CHILD!r}]))"
    done = subprocess.run(
        [sys.executable, "-c", parent], env=os.environ | path, capture_output=True, text=True
    )
    assert done.returncode == 1 and "loopback only, not 'publisher.invalid'" in done.stderr
