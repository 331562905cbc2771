"""`manifest.json`: what a build was made of."""

import json
import platform
from datetime import UTC, datetime
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from stablepop.addresses import each_text
from stablepop.errors import InputError
from stablepop.settings import Settings

FORMAT_VERSION = 1
"""Raised when a reader of the present layout of `results/` would misread the new one."""

_PACKAGES = ("stablepop", "snakemake", "numpy", "scipy", "pandas", "pyarrow", "matplotlib", "seaborn")


def new_manifest(settings: Settings, **facts: Any) -> dict[str, Any]:
    return {
        "format_version": FORMAT_VERSION,
        "created": datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ"),
        "versions": _versions(),
        "settings": each_text(dict(settings), str),
        **each_text(facts, str),
    }


@cache
def _versions() -> dict[str, str]:
    return {"python": platform.python_version(), **{name: metadata.version(name) for name in _PACKAGES}}


def read_manifest(folder: Path) -> dict[str, Any]:
    path = folder / "manifest.json"
    try:
        manifest = json.loads(path.read_bytes())
        version = int(manifest["format_version"])
    except (OSError, ValueError, KeyError, TypeError):
        raise InputError(
            "not a manifest of stablepop", file=path, remedy="Run `stablepop run` again."
        ) from None
    if version > FORMAT_VERSION:
        raise InputError(
            f"has format version {version}, and this stablepop reads up to version {FORMAT_VERSION}",
            file=path,
            remedy="Upgrade stablepop.",
        )
    return manifest
