"""What the Snakefile needs to know: each rule's settings, code, triggers and resources.

Snakemake reads this module on every start, so nothing heavy is imported. Params are functions, which
are called only for the jobs of a run and whose text Snakemake never searches for wildcards.
"""

import hashlib
import math
import ntpath
import os
import re
import shlex
import sys
import uuid
from collections.abc import Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from stablepop import settings as settings_module
from stablepop.addresses import each_text, is_remote, publisher_of, source_names
from stablepop.build import digests, secrets
from stablepop.build.records import STATE, is_intact, is_other_build, read_record, remember_build, state_file
from stablepop.checksums import sha256
from stablepop.errors import InputError
from stablepop.paths import ROOT
from stablepop.settings import Settings
from stablepop.sources.files import deciding, expand

_FETCH_SETTINGS = ("sources", "checksums", "download")

_RECEIPTS = {"fetch": "fetch/inputs.json", "clean": "clean/index.json", "report": "report/published.json"}


def settings(config: Mapping[str, Any]) -> dict[str, Any]:
    """Snakemake's config over config/config.yaml, checked and completed."""
    try:
        shipped = ROOT / "config" / "config.yaml"
        given = {key: value for key, value in secrets.unpacked(config).items() if key != "pathvars"}
        complete = given.keys() >= settings_module.schema()["properties"].keys()
        base = {} if complete or not shipped.is_file() else settings_module.read(shipped)
        return settings_module.resolve(base | given, "config")
    except InputError as error:
        raise SystemExit(str(error)) from None


def params_of(step: str, settings: Settings) -> dict[str, Any]:
    """The params that every rule has: its step's name, settings and digest of code."""
    own = _settings_of(step, settings)
    return {"step": step, "settings": lambda _: own, "code": lambda _: digests.of_step(step)}


def analyses(names: Iterable[str], settings: Settings) -> dict[str, dict[str, Any]]:
    """Those of each analysis in a job that several share."""
    return {name: {"settings": _settings_of(name, settings), "code": digests.of_step(name)} for name in names}


def _settings_of(step: str, settings: Settings) -> dict[str, Any]:
    """Only what a step reads, so that no other setting reruns it."""
    if step == "fetch":
        own = {key: settings[key] for key in _FETCH_SETTINGS}
        for source in filter(publisher_of, source_names(settings)):
            own |= deciding(source, settings)
        own = secrets.packed(own)
    elif step == "clean":
        own = {**settings_module.for_stage(step, settings), "shards": settings["shards"]}
    elif step == "report":
        own = {key: value for key, value in settings.items() if key not in ("refresh", "download")}
    else:
        own = settings_module.for_stage(step, settings)
    return each_text(own, str)


def local_checksums(settings: Settings) -> str:
    """One digest of the names and content of all local inputs. Their dates play no part."""
    try:
        local = [source for source in source_names(settings) if not is_remote(source)]
        files = [file for source in local for file in expand(source)]
        with ThreadPoolExecutor(4) as pool:
            found = list(pool.map(lambda file: (file.name, sha256(file.path)), files))
    except (InputError, OSError):
        return "unreadable"  # The job runs, and says why.
    return hashlib.sha256(repr(found).encode()).hexdigest()


def map_checksum(settings: Settings) -> str:
    """So that a changed map draws the page again."""
    try:
        return sha256(Path(file).expanduser()) if (file := settings_module.map_file(settings)) else ""
    except (OSError, RuntimeError):
        return "unreadable"  # `check_map` says why.


def check_map(settings: Settings) -> None:
    """Before the first job, since the page is the last."""
    if file := settings_module.map_file(settings):
        from stablepop.report.page import geojson

        try:
            geojson.read(file)
        except InputError as error:
            raise SystemExit(str(error)) from None


def make_python_callable() -> None:
    """Snakemake starts a script with Python's path unquoted, so one with a space gets a launcher.

    On Windows it is called by its bare name instead, with its folder first on PATH.
    """
    if os.name == "nt" and re.search(r"[ &()^,;=]", sys.executable):
        folder, sys.executable = ntpath.split(sys.executable)
        os.environ["PATH"] = f"{folder};{os.environ['PATH']}"
    if os.name == "posix" and (quoted := shlex.quote(sys.executable)) != sys.executable:
        launcher = STATE / f"python-{hashlib.sha256(quoted.encode()).hexdigest()[:8]}"
        if not os.access(launcher, os.X_OK):
            STATE.mkdir(parents=True, exist_ok=True)
            launcher.write_text(f'#!/bin/sh\nexec {quoted} "$@"\n')
            launcher.chmod(0o755)
        sys.executable = str(launcher)


def make_triggers(results: Path) -> None:
    """Triggers lie with Snakemake's own records. When those are lost or describe another build, changed
    params would go unnoticed, so the triggers are new and everything is built again.
    """
    STATE.mkdir(parents=True, exist_ok=True)
    swapped = is_other_build(results)
    for step in (*_RECEIPTS, "life_table"):
        if not (path := state_file(step, results)).exists() or swapped:
            path.write_text(uuid.uuid4().hex)
    if swapped:
        remember_build(results)


def forget_incomplete(results: Path) -> None:
    """Snakemake knows only the receipt of an analyses' job, which has to go when one of its files has."""
    for rule in ("analyses", "across"):
        for receipt in (results / "intermediate" / rule).glob("[!.]*.json"):
            if not is_intact(receipt):
                receipt.unlink(missing_ok=True)


def trigger(step: str, results: Path, settings: Settings, *, check: bool) -> str:
    """A file that is rewritten when `step` has to ask its servers, or has lost a file that it made."""
    path = state_file(step, results)
    if check and step in _RECEIPTS:
        asks = step == "fetch" and settings["refresh"] and any(map(is_remote, source_names(settings)))
        if asks or not is_intact(results / "intermediate" / _RECEIPTS[step]):
            path.write_text(uuid.uuid4().hex)
    return str(path)


def shards(index: str) -> list[str]:
    """The shards that have populations."""
    return [name for name, shard in read_record(Path(index))["shards"].items() if shard["populations"]]


def shard_memory(wildcards: Any, input: Any, attempt: int) -> int:
    return attempt * (600 + math.ceil(_megabytes(input.populations) * 60))


def shard_minutes(wildcards: Any, input: Any, attempt: int) -> int:
    return attempt * (2 + math.ceil(_megabytes(input.populations) / 4))


def whole_batch_memory(wildcards: Any, attempt: int) -> int:
    """These steps stream, so their memory does not follow the input."""
    return attempt * 3000


def whole_batch_minutes(wildcards: Any, input: Any, attempt: int) -> int:
    listed = Path(input.inputs)
    size = sum(read_record(listed)["files"].values()) if listed.exists() else 0
    return attempt * (10 + math.ceil(size / 2e7))


def _megabytes(files: str | list[str]) -> float:
    paths = map(Path, [files] if isinstance(files, str) else files)
    return sum(path.stat().st_size for path in paths if path.exists()) / 1e6
