"""Refuse every host but loopback, before any name is looked up or any connection is made."""

import ipaddress
import os
import socket
import subprocess
from functools import cache, wraps
from pathlib import Path

FOLDER = str(Path(__file__).resolve().parent)


class OutsideHost(BaseException):
    """No `Exception`, so that no retry or fallback can take it for a server that is down."""


def check(host):
    name = os.fsdecode(host) if isinstance(host, bytes | bytearray) else host
    try:
        allowed = name is None or name == "localhost" or ipaddress.ip_address(name).is_loopback
    except ValueError:
        allowed = False
    if not allowed:
        raise OutsideHost(f"tests may reach loopback only, not {name!r}")


def look_up(real):
    @wraps(real)
    def guarded(host, *arguments, **options):
        check(host[0] if isinstance(host, tuple) else host)
        return real(host, *arguments, **options)

    return guarded


def reach(real):
    """An audit hook would come too late: `connect` looks a name up before it raises its event."""

    @wraps(real)
    def guarded(self, *arguments):
        if self.family in (socket.AF_INET, socket.AF_INET6) and isinstance(arguments[-1], tuple):
            check(arguments[-1][0])
        return real(self, *arguments)

    return guarded


def guarded_path(environment):
    others = [
        each for each in environment.get("PYTHONPATH", "").split(os.pathsep) if each not in ("", FOLDER)
    ]
    return os.pathsep.join([FOLDER, *others])


@cache
def install():
    for name in ("getaddrinfo", "gethostbyname", "gethostbyname_ex", "gethostbyaddr", "getnameinfo"):
        setattr(socket, name, look_up(getattr(socket, name)))
    for name in ("connect", "connect_ex", "sendto", "sendmsg"):
        if hasattr(socket.socket, name):
            setattr(socket.socket, name, reach(getattr(socket.socket, name)))

    # A proxy on loopback would pass a request on. Once one variable is set, the system's own are not read.
    if not os.environ.get("STABLEPOP_LOOPBACK"):
        for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
            del os.environ[name]
        os.environ.update(no_proxy="*", STABLEPOP_LOOPBACK="1")

    os.environ["PYTHONPATH"] = guarded_path(os.environ)
    start = subprocess.Popen.__init__

    @wraps(start)
    def start_guarded(self, *arguments, env=None, **options):
        given = os.environ if env is None else env
        start(self, *arguments, env={**given, "PYTHONPATH": guarded_path(given)}, **options)

    subprocess.Popen.__init__ = start_guarded
