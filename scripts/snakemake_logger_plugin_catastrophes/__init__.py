"""`--logger catastrophes`: a bar weighted by cost, then the answers.

Snakemake finds a plugin by its package's name, and imports it before any Snakefile. So this must
not import the library, or every clone would run the installed one's code.
"""

import logging
import sys
import threading
import time
from collections.abc import Callable, Mapping
from typing import Any

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent

LOG_SECONDS = 15
BAR_SECONDS = 0.25
JOB_SECONDS = 0.05  # for Snakemake to start one
UNMEASURED_SECONDS = 5  # the machine's pace is taken as predicted until this much has run
LAYOUT = "{percentage:3.0f}% {bar} {elapsed} so far, {remaining} left"

Job = tuple[str, ...]
"""A rule's name, and the values of its wildcards."""


class Meter:
    """The share of the predicted work that is done."""

    def __init__(self, seconds: Mapping[Job, float], jobs: int) -> None:
        """`seconds` are predicted for those of the jobs that the workflow knows the cost of."""
        self.seconds = seconds
        self.total = JOB_SECONDS * jobs + sum(seconds.values())
        self.running: dict[int, tuple[float, float]] = {}  # predicted seconds, and since when
        self.predicted = self.spent = self.reached = 0.0

    def start(self, number: int, job: Job) -> None:
        self.running[number] = JOB_SECONDS + self.seconds.get(job, 0), time.monotonic()

    def finish(self, number: int) -> None:
        if number in self.running:
            seconds, began = self.running.pop(number)
            self.predicted += seconds
            self.spent += time.monotonic() - began

    def share(self, queued: bool) -> float:
        """A running job counts by its time so far, unless it may be waiting in a queue."""
        done = self.predicted
        pace = (self.spent + UNMEASURED_SECONDS) / (self.predicted + UNMEASURED_SECONDS)
        for seconds, began in [] if queued else list(self.running.values()):
            done += min((time.monotonic() - began) / pace, 0.95 * seconds)
        self.reached = max(self.reached, min(done / self.total, 1))
        return self.reached


class LogHandler(LogHandlerBase):
    """Shows only warnings and errors, but for -n, -p, -q and --verbose. The log file gets all."""

    writes_to_stream = True
    writes_to_file = has_filter = has_formatter = needs_rulegraph = False

    def __post_init__(self) -> None:
        asked = self.common_settings
        self.as_usual = any((asked.dryrun, asked.printshellcmds, asked.verbose, asked.quiet))
        self.stream = sys.stdout if asked.stdout else sys.stderr
        self.seconds: Mapping[Job, float] | None = None  # which the rules fill in
        self.closing_lines: Callable[[], str] = str
        self.meter: Meter | None = None
        self.bar: Any = None
        self.queued = self.failed = False
        self.held: list[logging.LogRecord] = []  # until it is known whether jobs will run
        self.over = threading.Event()
        self.ticker = threading.Thread(target=self._tick, daemon=True)
        self.ticker.start()

    def emit(self, record: logging.LogRecord) -> None:
        event, facts = getattr(record, "event", None), record.__dict__
        if self.as_usual:
            self._show(record)
        elif "job_seconds" in facts:
            self.seconds, self.closing_lines = facts["job_seconds"], facts["closing_lines"]
        elif record.levelno >= logging.WARNING:
            self.failed |= record.levelno >= logging.ERROR
            self._show(record)
        elif event == LogEvent.RESOURCES_INFO:
            self.queued |= "nodes" in facts
        elif event == LogEvent.RUN_INFO and self.seconds is not None and not self.meter:
            self.held, self.meter = [], Meter(self.seconds, facts["stats"]["total"])
        elif event == LogEvent.JOB_INFO and self.meter:
            self.meter.start(facts["jobid"], (facts["rule_name"], *facts["wildcards"].values()))
        elif event == LogEvent.JOB_FINISHED and self.meter:
            self.meter.finish(facts["job_id"])
        elif event is None and not self.meter:
            self.held.append(record)

    def _show(self, record: logging.LogRecord) -> None:
        if self.bar:
            self.bar.clear()
        if text := self.format(record):
            print(text, file=self.stream, flush=True)

    def _release(self) -> None:
        held, self.held = self.held, []
        for record in held:
            self._show(record)

    def _tick(self) -> None:
        began = told = time.monotonic()
        while not self.over.wait(BAR_SECONDS):
            now = time.monotonic()
            if self.meter and sys.stderr.isatty():
                self._draw(self.meter.share(self.queued))
            elif now - told > LOG_SECONDS:
                told = now
                self._release()  # a slow start, as when conda builds environments
                if self.meter:
                    self._tell(self.meter.share(self.queued), now - began)

    def _draw(self, share: float) -> None:
        from tqdm import tqdm

        if not self.bar:
            self.bar = tqdm(total=1, bar_format=LAYOUT, smoothing=0, leave=False, miniters=0)
        self.bar.update(share - self.bar.n)

    def _tell(self, share: float, seconds: float) -> None:
        from tqdm import tqdm

        line = tqdm.format_meter(share, 1, seconds, bar_format=LAYOUT.replace(" {bar}", " done:"))
        print(line, file=sys.stderr, flush=True)

    def close(self) -> None:
        if not self.over.is_set():
            self.over.set()
            self.ticker.join()
            if self.bar:
                self.bar.close()
            if not self.failed:
                self._release()
                if answers := self.closing_lines():
                    print(answers, file=sys.stderr)
        super().close()
