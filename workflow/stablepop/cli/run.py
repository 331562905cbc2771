"""`stablepop run`: have Snakemake build what is out of date, and say how it went."""

import json
import logging
import os
import re
import shutil
import sys
import tempfile
import threading
from argparse import Namespace
from collections.abc import Iterator
from contextlib import chdir, contextmanager, redirect_stderr
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from io import StringIO
from pathlib import Path
from types import ModuleType
from typing import Any

from platformdirs import user_cache_path

from stablepop.addresses import censored, is_remote, source_names
from stablepop.build import job, lock, publishing, secrets
from stablepop.build.records import STATE, remove_broken_stages
from stablepop.cli.arguments import settings_of, unknown_option
from stablepop.cli.progress import Progress
from stablepop.errors import InputError, plural
from stablepop.manifest import read_manifest
from stablepop.paths import ROOT
from stablepop.settings import Settings
from stablepop.sources.files import can_write, expand


def main(arguments: Namespace) -> int:
    passed = _passed_on(arguments)
    directory = Path(arguments.directory).expanduser()
    settings, config = settings_of(arguments, directory)
    for source in source_names(settings):
        if not is_remote(source):
            expand(source if source == "bundled" else str(directory / source))
    try:
        directory.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot be the directory of a run: {error.strerror}", file=directory) from None
    if config and not arguments.config:
        print(f"Settings from {config}", file=sys.stderr)
    profile = _profile(arguments.profile)
    publishing.check_ours(directory / "results")
    with chdir(directory):
        if not arguments.dry_run:
            lock.hold()
            publishing.finish(Path("results"))
            remove_broken_stages(Path("results"))
        progress = _snakemake(arguments, settings, [*profile, *passed])
    if progress.built and not arguments.dry_run and (directory / "results" / "manifest.json").exists():
        print(_summary(directory / "results", progress.finished))
    return 0


@cache
def _snakemake_cli() -> ModuleType:
    with job.importing():
        cli = import_module("snakemake.cli")
        cli.get_argument_parser()  # which imports the plugins
    return cli


def _passed_on(arguments: Namespace) -> list[str]:
    """Snakemake's own arguments. A word among them that belongs to no option is one more source."""
    if not arguments.passed:
        return []
    parser = _snakemake_cli().get_argument_parser()
    with _complaints():
        known, unknown = parser.parse_known_args(arguments.passed)
    if unknown:
        raise unknown_option(unknown[0])
    if known.config or known.configfile:
        raise InputError("settings cannot be passed on to Snakemake", remedy="Use `--config FILE`.")
    arguments.sources += known.targets
    arguments.dry_run |= known.dryrun
    return [word for word in arguments.passed if word not in known.targets]


@contextmanager
def _complaints() -> Iterator[None]:
    """What Snakemake says of its arguments, without its pages of usage."""
    try:
        with redirect_stderr(StringIO()) as said:
            yield
    except (SystemExit, Exception) as error:
        found = re.search(r"(?i)error: (.*)", said.getvalue())
        raise InputError(censored(found[1] if found else str(error)), file="Snakemake") from None


def _profile(name: str | None) -> list[str]:
    if name is None:
        return []
    if Path(name).exists() and (name != "slurm" or any(Path(name).glob("*.yaml"))):
        return ["--profile", str(Path(name).absolute())]
    if name != "slurm":
        return ["--profile", name]
    if not find_spec("snakemake_executor_plugin_slurm"):
        raise InputError("the SLURM executor is not installed", remedy="Install the extra: stablepop[slurm].")
    if not shutil.which("sbatch"):
        raise InputError(
            "there is no `sbatch` here", remedy="Run `--profile slurm` on a cluster's login node."
        )
    return ["--profile", str(ROOT / "workflow" / "profiles" / "slurm")]


def _snakemake(arguments: Namespace, settings: Settings, passed: list[str]) -> Progress:
    """Run Snakemake in this process, and raise what made it fail."""
    cli = _snakemake_cli()
    from snakemake.utils import available_cpu_count

    logger = logging.getLogger("snakemake.logging")
    os.environ[job.RUN] = job.identity()
    STATE.mkdir(parents=True, exist_ok=True)
    _give_snakemake_a_cache()
    with tempfile.TemporaryDirectory(dir=STATE, prefix="settings-", ignore_cleanup_errors=True) as folder:
        # Windows lets Snakemake open the file only once it is closed.
        config = Path(folder, "settings.json").absolute()
        config.write_text(json.dumps(secrets.packed(settings)))
        argv = ["--snakefile", str(ROOT / "Snakefile"), "--configfile", str(config)]
        # Our own lock stands in for Snakemake's, which a killed run would leave behind.
        argv += ["--nolock", "--rerun-incomplete", "--scheduler", "greedy", "--max-inventory-time", "0"]
        # The digests cover the code by content; Snakemake would go by a script's date.
        argv += ["--rerun-triggers", "mtime", "params", "input"]
        argv += ["--cores", str(arguments.cores)] if arguments.cores else []
        argv += ["--dry-run"] if arguments.dry_run else []
        with _complaints():
            parser, parsed = cli.parse_args(argv + passed)
        if parsed.cores is None and parsed.jobs is None:
            parsed.cores = available_cpu_count()
        progress = Progress(
            logger, verbose=any([arguments.verbose, parsed.dryrun, parsed.lint, parsed.report])
        )
        logger.addFilter(progress)
        try:
            succeeded = cli.args_to_api(parsed, parser)
        finally:
            progress.close()
            # Snakemake's scheduler leaves a timer behind, which would hold up the exit for seconds.
            for thread in threading.enumerate():
                if isinstance(thread, threading.Timer):
                    thread.cancel()
    if not succeeded:
        raise _failure(progress)
    return progress


def _give_snakemake_a_cache() -> None:
    """It fails without one in the user's home, which on a cluster or in a container may be read-only."""
    if not can_write(user_cache_path("snakemake", "snakemake") / "snakemake" / "source-cache"):
        variable = "WIN_PD_OVERRIDE_LOCAL_APPDATA" if os.name == "nt" else "XDG_CACHE_HOME"
        os.environ[variable] = str((STATE / "cache").absolute())
        os.environ.setdefault("MPLCONFIGDIR", str((STATE / "cache" / "matplotlib").absolute()))


def _failure(progress: Progress) -> BaseException:
    kept = (
        "\nThe results of the last good build are untouched."
        if Path("results/manifest.json").exists()
        else ""
    )
    outcomes = {name: job.outcome(logs[0], progress.errors) for name, logs in progress.failed.items() if logs}
    for name, outcome in outcomes.items():
        status, reason = outcome or (0, "")
        if status == 2:
            return InputError(reason + kept)
        if status == 130:
            return KeyboardInterrupt()
        if status:
            if reason.startswith("Traceback"):
                log = progress.failed[name][0].absolute()
                reason = f"{reason.splitlines()[-1]}\nThis is a fault in stablepop; the details are in {log}"
            return job.Failure(f"the step {name} failed: {reason}{kept}")
    if progress.interrupted:
        return KeyboardInterrupt()
    if shutil.disk_usage(".").free < 2**20:
        return job.Failure(f"The disk is full: free some space and run again.{kept}")
    if unexplained := [name for name, outcome in outcomes.items() if outcome is None]:
        return job.Failure(
            f"the step {unexplained[0]} was ended from outside, perhaps for lack of memory or time. "
            f"Snakemake's log is in {Path('.snakemake/log').absolute()}{kept}"
        )
    return job.Failure("\n".join(dict.fromkeys(progress.errors)) + kept)


def _summary(results: Path, jobs: list[str]) -> str:
    rebuilt = "report" in jobs
    manifest: dict[str, Any] = read_manifest(results)
    counts, tables = manifest["counts"], manifest["tables"]
    lines = [] if rebuilt else [f"Nothing has changed since the build of {manifest['created']}."]
    lines.append(
        f"{plural(counts['computed'], 'population')} computed in {plural(counts['locations'], 'location')}, "
        f"{counts['flagged']:,} flagged, {counts['set_aside']:,} set aside."
    )
    if "fetch" not in jobs:  # which says so itself
        lines += dict.fromkeys(each["note"] for each in manifest["inputs"] if "note" in each)
    for name, missing in manifest["skipped_analyses"].items():
        lines.append(f"Skipped {name}: the input lacks {' and '.join(missing)}.")
    if ignored := manifest["ignored_files"]:
        lines.append(f"{plural(len(ignored), 'file')} not used; `stablepop check` says why.")

    def table(name: str) -> Path:
        return results / "tables" / f"{name}.{'parquet' if 'csv_skipped' in tables[name] else 'csv'}"

    if rebuilt and manifest["previous_build"]:
        lines.append(f"Changes:  {table('changes')} ({plural(tables['changes']['rows'], 'value')})")
    if tables["problems"]["rows"]:
        heading = "Problems:" if counts["flagged"] or counts["set_aside"] else "Notes:"
        lines.append(f"{heading:<10}{table('problems')}")
    lines.append(f"Tables:   {results / 'tables'}")
    if manifest["settings"]["report"]:
        lines.append(f"Report:   {results / 'report.html'}")
    return "\n".join(lines)
