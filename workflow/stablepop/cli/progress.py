"""Turn Snakemake's log into a progress bar, or into one plain line per job where there is no terminal."""

import logging
import sys
import time
from pathlib import Path
from typing import Any

from tqdm import tqdm

from stablepop.addresses import censored

_SILENT_RULES = ("all", "result")
_INTERRUPTED = ("Terminating processes on user request", "Will exit after finishing currently running jobs")


class Progress(logging.Filter):
    """A filter, since Snakemake removes the handlers that it did not add."""

    def __init__(self, logger: logging.Logger, *, verbose: bool) -> None:
        super().__init__()
        self._logger, self._verbose = logger, verbose
        self._start = time.monotonic()
        self._names: dict[int, str] = {}
        self._running: dict[int, str] = {}
        self._bar: Any = None
        self.finished: list[str] = []
        self.failed: dict[str, list[Path]] = {}
        """The logs of each job that failed on its last attempt."""
        self.errors: list[str] = []
        self.built = False
        """Whether Snakemake set out to build, and not to do something else that it was asked."""
        self.interrupted = False

    def filter(self, record: logging.LogRecord) -> bool:
        if not self._verbose:
            for handler in self._logger.handlers:
                if handler.name == "DefaultStreamHandler":
                    handler.setLevel(logging.CRITICAL + 1)
        facts, event = vars(record), str(getattr(record, "event", ""))
        if facts.get("reason"):
            # It quotes the params of the run before, which an earlier release stored with their secrets.
            facts["reason"] = censored(str(facts["reason"]))
        self.built |= event == "workflow_started"
        self.interrupted |= str(record.msg).startswith(_INTERRUPTED)
        if event == "job_info" and facts["rule_name"] not in _SILENT_RULES:
            name = " ".join([facts["rule_name"], *map(str, dict(facts["wildcards"]).values())])
            self._names[facts["jobid"]] = self._running[facts["jobid"]] = name
            self._draw()
        elif event == "job_finished" and (name := self._running.pop(facts["job_id"], "")):
            self.finished.append(name)
            self.failed.pop(name, None)
            self._draw(name)
        elif event == "job_error":
            name = self._names.get(facts["jobid"], facts["rule_name"])
            self.failed[name] = [Path(log) for log in (*facts["log"], *(facts.get("aux_logs") or ()))]
        elif event == "progress" and self._bar is not None:
            self._bar.bar_format = "{desc:<28.28} {bar:30} {n}/{total} jobs, {elapsed}"
            self._bar.n, self._bar.total = facts["done"], facts["total"]
            self._bar.refresh()
        elif record.levelno >= logging.ERROR:
            self.errors.append(record.getMessage())
        return True

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()

    def _draw(self, finished: str = "") -> None:
        if self._verbose:
            return
        # The number of jobs is known only after `clean`, and `fetch` may draw bars of its own.
        preparing = finished in ("fetch", "clean") or {"fetch", "clean"} & {*self._running.values()}
        if sys.stderr.isatty() and not preparing:
            if self._bar is None:
                self._bar = tqdm(bar_format="{desc}", leave=False)
            self._bar.set_description_str(", ".join(self._running.values()))
        elif finished:
            print(f"{time.monotonic() - self._start:6.1f} s  {finished} done", file=sys.stderr)
