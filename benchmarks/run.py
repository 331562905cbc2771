"""Time stablepop, and print Markdown tables of what was measured. Run it on a quiet machine.

python benchmarks/run.py [matpopmod] [bundled] [full] [tenfold] [--wpp2019 FOLDER] [--locations 237]
"""

import argparse
import os
import platform
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np
from generate import YEARS, generate

import stablepop
from stablepop.demography import leslie

PARTS = ("matpopmod", "bundled", "full", "tenfold")
TABLES_ONLY = ("--analyses", "none", "--no-report")


class Measured(NamedTuple):
    seconds: float
    megabytes: float
    """Of the largest process."""
    reading: float
    """Seconds in `fetch` and `clean`."""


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


def run(label: str, directory: Path, *arguments: object) -> Measured:
    command = [sys.executable, "-m", "stablepop", "run", "--cores", "2", "--directory", directory, *arguments]
    start = time.perf_counter()
    with subprocess.Popen(
        list(map(str, command)), stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    ) as child:
        assert child.stdout
        lines = child.stdout.readlines()
        _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit("".join(lines))
    reading = next((float(line.split()[0]) for line in lines if line.endswith(" clean done\n")), 0)
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    measured = Measured(time.perf_counter() - start, megabytes, reading)
    jobs = sum(line.endswith(" done\n") for line in lines)
    print(f"| {label} | {jobs} | {measured.seconds:.1f} | {reading:.1f} | {megabytes:.0f} |", flush=True)
    return measured


def workflow(parts: list[str], scratch: Path, locations: int, all_analyses: bool) -> None:
    print("\n| Run on two cores | Jobs | Seconds | Of them reading | Peak MB |\n|---|---|---|---|---|")
    notes = []
    if "bundled" in parts:
        run("Bundled data, core tables", scratch / "tables", *TABLES_ONLY)
        run("Bundled data, core tables and report", scratch / "core", "--analyses", "none")
        run("Bundled data, the default run", scratch / "default")
        run("The same with nothing to do", scratch / "default")
        size = (scratch / "default/results/report.html").stat().st_size
        notes.append(f"The default report has {size / 1e6:.1f} MB.")
    if "full" in parts or "tenfold" in parts:
        data, label = scratch / "data", f"Generated, {locations * len(YEARS):,} populations"
        generate(data, locations)
        full = run(f"{label}, core tables", scratch / "full", data, *TABLES_ONLY)
        run("The same with nothing to do", scratch / "full", data, *TABLES_ONLY)
        generate(data, locations, revised=locations // 2)
        revised = run("The same with one country revised", scratch / "full", data, *TABLES_ONLY)
        notes.append(f"One revised country takes {revised.seconds / full.seconds:.0%} of the full build.")
        if all_analyses:
            run(f"{label}, all analyses and report", scratch / "all", data)
            size = (scratch / "all/results/report.html").stat().st_size
            notes.append(f"The full-size report has {size / 1e6:.1f} MB.")
    if "tenfold" in parts:
        generate(data, 10 * locations)
        label = f"Generated, {10 * locations * len(YEARS):,} populations, core tables"
        tenfold = run(label, scratch / "tenfold", data, *TABLES_ONLY)
        notes.append(f"Ten times the locations take {tenfold.seconds / full.seconds:.1f} times as long.")
    print("", *notes, sep="\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument(
        "parts",
        nargs="*",
        help=f"of {', '.join(PARTS)}; the last (35 GB of disk) only on request",
    )
    parser.add_argument(
        "--wpp2019", default="bundled", metavar="FOLDER", help="the UN's R-package tables, for matpopmod"
    )
    parser.add_argument("--locations", type=int, default=237, help="of the full-size data")
    parser.add_argument("--all-analyses", action="store_true", help="also run every analysis at full size")
    arguments = parser.parse_args()
    parts = arguments.parts or list(PARTS[:-1])
    if unknown := set(parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(unknown)}")
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    if set(parts) - {"matpopmod"}:
        with tempfile.TemporaryDirectory(prefix="stablepop-benchmark-") as scratch:
            workflow(parts, Path(scratch), arguments.locations, arguments.all_analyses)
    # Last, since a child's peak memory counts that of the process which started it.
    if "matpopmod" in parts:
        against_matpopmod(arguments.wpp2019)


if __name__ == "__main__":
    main()
