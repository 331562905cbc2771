"""Record what a release promises, for `test_releases.py`. Do so once, with that release installed:

    python tests/releases/record.py tests/releases/NAME

`surface.json` lists what a program may use, and `folder.tar.xz` is a folder in which the release has run.
"""

import argparse
import dataclasses
import inspect
import json
import re
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path
from unittest import mock

import stablepop
from stablepop.cli import arguments
from stablepop.paths import ROOT


def names():
    """The public functions, classes and constants, each with its arguments or members."""
    found = {name: getattr(stablepop, name) for name in stablepop.__all__ if name != "demography"}
    for subject in stablepop.demography.__all__:
        module = getattr(stablepop.demography, subject)
        found |= {f"demography.{subject}.{name}": getattr(module, name) for name in module.__all__}
    described = {}
    for name, thing in found.items():
        described[name] = _arguments(thing)
        if inspect.isclass(thing):
            fields = (
                [each.name for each in dataclasses.fields(thing)] if dataclasses.is_dataclass(thing) else []
            )
            for member in (
                *fields,
                *(each for each in dir(thing) if not (each.startswith("_") or hasattr(tuple, each))),
            ):
                described[f"{name}.{member}"] = _arguments(getattr(thing, member, None))
            if issubclass(thing, tuple):  # A program may unpack it, so it cannot grow.
                described[f"len({name})"] = [str(len(thing._fields))]
    return described


def _arguments(thing):
    """As they are written: `ages`, `rule='un'`, `*`, `**settings`."""
    if not (inspect.isfunction(thing) or inspect.ismethod(thing) or inspect.isclass(thing)):
        return []
    words = []
    for each in inspect.signature(thing).parameters.values():
        if each.kind is each.KEYWORD_ONLY and not any(word.startswith("*") for word in words):
            words.append("*")
        words.append(re.sub(r" at 0x\w+", "", str(each.replace(annotation=each.empty))))
    return words


def flags():
    """Each command's flags and positional arguments, with how many words each takes."""
    with mock.patch.object(argparse.ArgumentParser, "parse_args", autospec=True) as parse:
        arguments.parse([])
    parser = parse.call_args.args[0]
    return {
        command: [
            f"{flag} {1 if action.nargs is None else action.nargs}"
            for action in own._actions
            for flag in action.option_strings or [action.dest]
        ]
        for command, own in {"": parser, **parser._subparsers._group_actions[0].choices}.items()
    }


def settings():
    """Each setting by its dotted name, with the types and values that it takes."""
    from stablepop.settings import schema

    found = {}

    def walk(name, rule):
        if not isinstance(rule, dict):
            return
        types = rule.get("type", [])
        values = [*rule.get("enum", []), *([rule["const"]] if "const" in rule else [])]
        found.setdefault(name, []).extend(
            [*([types] if isinstance(types, str) else types), *map(repr, values)]
        )
        for key, child in rule.get("properties", {}).items():
            walk(f"{name}.{key}".lstrip("."), child)
        for key in ("items", "additionalProperties"):
            walk(f"{name}.*", rule.get(key))
        for child in (*rule.get("anyOf", ()), *rule.get("oneOf", ())):
            walk(name, child)

    walk("", schema())
    return found


def tables():
    """Each table's keys, and its columns with their types."""
    from stablepop.settings import declarations

    return {
        name: [f"by {' '.join(table.keys)}", *(f"{key}: {each.type}" for key, each in table.columns.items())]
        for name, table in declarations.tables().items()
    }


def codes():
    from stablepop.settings import declarations

    return {"problems": list(declarations.problems()), "analyses": declarations.analyses()}


def paths(directory):
    """The published files of a build, by folder, and the entries of its manifest."""
    results, found = directory / "results", {}
    for path in sorted(results.rglob("*")):
        if path.is_file() and "intermediate" not in (relative := path.relative_to(results)).parts:
            found.setdefault(relative.parent.as_posix(), []).append(path.name)
    return found | {"manifest.json": list(stablepop.load(directory).manifest)}


def _record(target):
    def command(*words):
        subprocess.run([sys.executable, "-m", "stablepop", *words], cwd=directory, check=True)

    with tempfile.TemporaryDirectory() as scratch:
        directory = Path(scratch)
        command("init")
        config = directory / "config.yaml"
        whole = config.read_text(encoding="utf-8")
        small = whole.replace("analyses: [all]", "analyses: [cross, kin]").replace(
            "report: true", "report: false"
        )
        config.write_text(small, encoding="utf-8")
        command("run")
        _pack(directory, target / "folder.tar.xz")
        config.write_text(whole.replace("keep_builds: 5", "keep_builds: 0"), encoding="utf-8")
        command("run")
        parts = {part.__name__: part() for part in (names, flags, settings, tables, codes)}
        parts["paths"] = paths(directory)
    lines = {
        part: ",\n".join(f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
        for part, entries in parts.items()
    }
    text = ",\n".join(f'"{part}": {{\n{entries}\n}}' for part, entries in lines.items())
    (target / "surface.json").write_text(f"{{\n{text}\n}}\n", encoding="utf-8")


def _pack(directory, archive):
    """With its dates, by which Snakemake goes, and without the files that name this machine."""

    def anonymous(member):
        if member.name in ("./.snakemake/log", "./.snakemake/stablepop/run.owner"):
            return None
        if member.isfile():
            content = (directory / member.name).read_bytes()
            assert not any(bytes(place) in content for place in (directory, ROOT, Path(sys.prefix))), (
                member.name
            )
        return member.replace(uid=0, gid=0, uname="", gname="", deep=False)

    with tarfile.open(archive, "w:xz") as tar:
        tar.add(directory, ".", filter=anonymous)


if __name__ == "__main__":
    (folder := Path(sys.argv[1])).mkdir(parents=True, exist_ok=True)
    _record(folder)
