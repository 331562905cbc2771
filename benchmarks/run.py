"""Time stablepop beside its last release, and print Markdown tables. Run it on a quiet machine."""

import argparse
import os
import platform
import statistics
import subprocess
import sys
import tempfile
import threading
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from generate import YEARS, generate

import stablepop
from stablepop.demography import leslie
from stablepop.paths import RESOURCES, ROOT

RELEASE = "5dd2009"
PARTS = ("small", "bundled", "full", "all", "wpp2024", "matpopmod", "tenfold")
TABLES_ONLY = ("--analyses", "none", "--no-report")


class Version(NamedTuple):
    name: str
    python: Path
    code: Path | None = None
    """Its folder `workflow`, unless it is installed in that Python."""


class Measured(NamedTuple):
    seconds: float
    processor: float
    """Seconds, of all its processes."""
    megabytes: float
    """Of the largest process."""
    jobs: int


def release(given: Path | None, scratch: Path) -> Version:
    """As it is given, or else installed from this clone's history with its own pins."""
    if given:
        given = given.absolute()
        return (
            Version(RELEASE, Path(sys.executable), given / "workflow")
            if given.is_dir()
            else Version(RELEASE, given)
        )
    run = partial(subprocess.run, check=True, cwd=scratch)
    run(["git", "clone", "--quiet", "--no-checkout", ROOT, "source"])
    run(["git", "-C", "source", "checkout", "--quiet", RELEASE])
    run([sys.executable, "-m", "venv", "venv"])
    python = scratch / "venv/bin/python"
    run([python, "-m", "pip", "install", "--quiet", "--constraint", "source/constraints.txt", "./source"])
    return Version(RELEASE, python)


class Bench:
    """Runs the checkout and the release in turns, each in folders of its own, and prints a row for each."""

    def __init__(self, scratch: Path, released: Version) -> None:
        self.scratch = scratch
        self.versions = [Version("checkout", Path(sys.executable), ROOT / "workflow"), released]
        # A first run compiles the modules and lists the fonts, which a user waits for only once.
        for version in self.versions:
            self._run(version, "first", RESOURCES / "example.csv")
        print("\n| Run on two cores | Jobs | Seconds | Processor seconds | Largest process, MB | Share |")
        print("|---|--:|--:|--:|--:|--:|")

    def row(self, label: str, folder: str, *arguments: object, turns: int = 1, alone: bool = False) -> float:
        """The median turn of each version, with the release in brackets. Gives the checkout's seconds."""
        versions = self.versions[: 1 if alone else None]
        runs = [
            [self._run(each, f"{folder}{turn or ''}", *arguments) for each in versions]
            for turn in range(turns)
        ]
        ours, *theirs = (statistics.median_low(own) for own in zip(*runs, strict=True))
        cells = [
            f"{getattr(ours, name):.{digits}f}"
            + "".join(f" ({getattr(each, name):.{digits}f})" for each in theirs)
            for name, digits in (("jobs", 0), ("seconds", 1), ("processor", 1), ("megabytes", 0))
        ]
        share = "".join(f"{ours.seconds / each.seconds:.2f}" for each in theirs)
        print(f"| {' | '.join([label, *cells, share])} |", flush=True)
        return ours.seconds

    def page_size(self, folder: str) -> str:
        return f"{(self.scratch / 'checkout' / folder / 'results/report.html').stat().st_size / 1e6:.1f} MB"

    def _run(self, version: Version, folder: str, *arguments: object) -> Measured:
        directory = self.scratch / version.name / folder
        command = [
            version.python,
            "-m",
            "stablepop",
            "run",
            "--cores",
            2,
            "--directory",
            directory,
            *arguments,
        ]
        # The second refuses any host but this one.
        paths = [version.code, ROOT / "tests" / "loopback"]
        environment = os.environ | {
            "PYTHONPATH": os.pathsep.join(str(path) for path in paths if path),
            "PYTHONDONTWRITEBYTECODE": "",
            "PYTHONPYCACHEPREFIX": str(self.scratch / "bytecode"),
        }
        os.sync()  # The run before may still be writing.
        start = time.perf_counter()
        with subprocess.Popen(
            list(map(str, command)),
            env=environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        ) as child:
            assert child.stdout
            lines = child.stdout.readlines()
            _, status, usage = os.wait4(child.pid, 0)
        if status:
            sys.exit("".join(lines))
        return Measured(
            time.perf_counter() - start,
            usage.ru_utime + usage.ru_stime,
            usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10),
            sum(line.endswith(" done\n") for line in lines),
        )


def workflow(bench: Bench, parts: list[str], locations: int, turns: int) -> None:
    data, size, notes = bench.scratch / "data", f"{locations * len(YEARS):,} populations", []
    if "small" in parts:
        bench.row("A table of four populations", "small", RESOURCES / "example.csv", turns=turns)
    if "bundled" in parts:
        bench.row("The default run", "default", turns=turns)
        bench.row("The same with nothing to do", "default")
        notes.append(f"The default report has {bench.page_size('default')}.")
    if "wpp2024" in parts:
        generate(bench.scratch / "site", locations, grouped=True)
        with _serving(bench.scratch / "site") as address:
            (config := bench.scratch / "wpp2024.yaml").write_text(f"wpp2024:\n  base_url: {address}\n")
            label = f"`wpp2024`, {size} in five-year groups, all analyses and report"
            bench.row(label, "wpp2024", "wpp2024", "--config", config, alone=True)
        notes.append(f"The report of `wpp2024` has {bench.page_size('wpp2024')}.")
    if {"all", "full", "tenfold"} & {*parts}:
        generate(data, locations)
    if "all" in parts:
        bench.row(f"{size} by single ages, all analyses and report", "all", data)
        notes.append(f"The report by single ages has {bench.page_size('all')}.")
    if {"full", "tenfold"} & {*parts}:
        label = f"{size} by single ages, core tables"
        full = bench.row(label, "full", data, *TABLES_ONLY, alone="full" not in parts)
    if "full" in parts:
        own = pd.read_csv(RESOURCES / "example.csv", dtype={"age": str})
        own["location"] += " Highlands"
        for change, factor in (("added", 1), ("revised", 1.02)):
            own.assign(deaths=own["deaths"] * factor).to_csv(data / "own.csv", index=False)
            bench.row(f"The same with a small file {change}", "full", data, *TABLES_ONLY)
        generate(data, locations, revised=locations // 2)
        bench.row("The same with one country revised in every file", "full", data, *TABLES_ONLY, alone=True)
        (data / "own.csv").unlink()
    if "tenfold" in parts:
        generate(data, 10 * locations)
        tenfold = bench.row("Ten times the locations, core tables", "tenfold", data, *TABLES_ONLY, alone=True)
        notes.append(f"Ten times the locations take {tenfold / full:.1f} times as long.")
    print("", f"In brackets is release {RELEASE}, and the share is of its seconds.", *notes, sep="\n")


@contextmanager
def _serving(folder: Path) -> Iterator[str]:
    class Quiet(SimpleHTTPRequestHandler):
        def log_message(self, *_: object) -> None:
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Quiet, directory=folder)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


def against_matpopmod(source: str) -> None:
    import matpopmod

    times = []
    for _ in range(5):
        start = time.perf_counter()
        results = stablepop.analyse(source, years="1950-2019", analyses=[])
        times.append(time.perf_counter() - start)
    count = len(results.indicators)
    first_row, survival, observed = (
        column.to_numpy().reshape(count, -1)
        for column in (
            results.matrices["first_row"],
            results.matrices["survival"],
            results.age_structure["observed"],
        )
    )
    matrices = leslie.dense(leslie.Leslie(first_row, survival))

    start, theirs = time.perf_counter(), []
    with warnings.catch_warnings(action="ignore"):
        for matrix, shares in zip(matrices, observed, strict=True):
            births = np.zeros_like(matrix)
            births[0] = matrix[0]
            model = matpopmod.MPM(S=matrix - births, F=births)
            replacing = matpopmod.MPM(S=model.S, F=births / model.R0)
            distance = 50 * np.abs(shares - model.w).sum()
            # Both vectors come scaled so that v @ w = 1.
            equivalent, momentum = model.v @ shares, replacing.v @ shares
            theirs.append((model.lmbd, momentum, equivalent, distance, model.damping_ratio, model.T_R0))
    seconds = time.perf_counter() - start

    gap = np.abs(np.array(theirs)[:, :2] - results.indicators[["lambda", "momentum"]].to_numpy()).max()
    print(f"\n| {count:,} populations of {Path(source).name} | Seconds |\n|---|---|")
    print(f"| `stablepop.analyse`, from files to all core tables: median of 5 | {np.median(times):.2f} |")
    print(f"| The same, first call, with its imports | {times[0]:.2f} |")
    print(f"| matpopmod {matpopmod.__version__.strip()}, from ready-made matrices | {seconds:.1f} |")
    print(f"\nstablepop is {seconds / np.median(times):.0f} times faster.")
    print(f"The two differ by at most {gap:.0e} in λ and momentum.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("parts", nargs="*", help=f"of {', '.join(PARTS)}; the last (40 GB of disk) only on request")
    add(
        "--release",
        type=Path,
        metavar="PATH",
        help=f"a checkout of {RELEASE}, or a Python that has it installed",
    )
    add("--turns", type=int, default=3, help="of the two short runs")
    add("--locations", type=int, default=237, help="of the generated data")
    add("--wpp2019", default="bundled", metavar="FOLDER", help="the UN's R-package tables, for matpopmod")
    arguments = parser.parse_args()
    parts = arguments.parts or list(PARTS[:-1])
    if unknown := set(parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(unknown)}")
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    if set(parts) - {"matpopmod"}:
        with tempfile.TemporaryDirectory(prefix="stablepop-benchmark-") as scratch:
            bench = Bench(Path(scratch), release(arguments.release, Path(scratch)))
            workflow(bench, parts, arguments.locations, arguments.turns)
    # Last, since a child's peak memory counts that of the process which started it.
    if "matpopmod" in parts:
        against_matpopmod(arguments.wpp2019)


if __name__ == "__main__":
    main()
