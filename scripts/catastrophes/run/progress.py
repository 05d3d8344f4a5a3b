"""What a run prints: what it will replace, how far it is, and its answers."""

import logging
import os
import sys
import threading
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ..dag.jobs import Job
from . import housekeeping, invocation

LOG_SECONDS = 15
CHATTER = ("workflow_started", "resources_info", "job_started", "job_finished", "progress")
LISTINGS = ("run_info", "job_info", "group_info")  # what a dry run is for
SMALL_TALK = (
    *("Select jobs", "Execute ", "Building DAG", "Using shell", "Conda environments", "host: "),
    *("Complete log", "Elapsed time", "Cannot restore", "Restored previous", "--keep-incomplete"),
    *("Activating conda", "Assuming unrestricted"),
)


class Meter:
    """The share of the predicted work that is done."""

    def __init__(self, jobs: Sequence[Job], queued: bool) -> None:
        self.total, self.queued = sum(job.seconds for job in jobs), queued
        self.running: dict[int, tuple[Job, float]] = {}
        self.predicted = self.spent = self.reached = 0.0

    def start(self, number: int, job: Job) -> None:
        self.running[number] = job, time.monotonic()

    def finish(self, number: int) -> None:
        if number in self.running:
            job, began = self.running.pop(number)
            self.predicted += job.seconds
            self.spent += time.monotonic() - began

    def share(self) -> float:
        """A running job counts by its time so far; where jobs wait in a queue, by its files."""
        done, pace = self.predicted, (self.spent + 5) / (self.predicted + 5)
        for job, began in list(self.running.values()):
            if self.queued:
                part = sum(map(os.path.exists, job.outputs)) / len(job.outputs)
            else:
                part = (time.monotonic() - began) / pace / job.seconds
            done += min(part, 0.95) * job.seconds
        self.reached = max(self.reached, min(done / self.total, 1))
        return self.reached


class Console(logging.Handler):
    """Listens to Snakemake's log. Its log file and its logger plugins still get every line."""

    def __init__(
        self, root: str, jobs: Sequence[Job], whole: bool, queued: bool, dry: bool
    ) -> None:
        super().__init__()
        self.root, self.whole, self.queued, self.dry = root, whole, queued, dry
        self.jobs = {job.name: job for job in jobs}
        self.meter: Meter | None = None
        self.bar: Any = None
        self.shows_progress = self.succeeded = False
        self.over = threading.Event()
        self.ticker = threading.Thread(target=self._tick, daemon=True)

    def passes(self, record: logging.LogRecord) -> bool:
        """The filter of Snakemake's own console."""
        event = str(getattr(record, "event", ""))
        if event in CHATTER or str(record.msg).startswith(SMALL_TALK):
            return False
        if event in LISTINGS:
            return self.dry
        if self.bar:
            self.bar.clear()
        return True

    def emit(self, record: logging.LogRecord) -> None:
        event, facts = str(getattr(record, "event", "")), record.__dict__
        if event == "run_info" and "stats" in facts and not self.meter:
            self._begin([job for name, job in self.jobs.items() if name in facts["stats"]])
        elif event == "job_info" and self.meter and facts["rule_name"] in self.jobs:
            self.meter.start(facts["jobid"], self.jobs[facts["rule_name"]])
        elif event == "job_finished" and self.meter:
            self.meter.finish(facts["job_id"])
        elif event == "progress":
            self.succeeded = facts["done"] == facts["total"]
        elif str(record.msg).startswith("Nothing to be done"):
            self.succeeded = True

    def _begin(self, jobs: list[Job]) -> None:
        self.meter = Meter(jobs, self.queued)
        if not jobs:
            return
        for line in housekeeping.replacements(self.root, list(self.jobs.values()), jobs):
            print(line, file=sys.stderr)
        shards = sum(len(job.outputs) for job in jobs if not job.inputs)
        minutes = self.meter.total / 60
        cost = f"{minutes:.1f} CPU minutes" if minutes > 1 else f"{60 * minutes:.0f} CPU seconds"
        print(f"To do: {shards:,} shards, then tables and figures: about {cost}.", file=sys.stderr)
        if self.shows_progress and not self.dry:
            self.ticker.start()

    def _tick(self) -> None:
        from tqdm import tqdm

        assert self.meter
        layout, began = "{percentage:3.0f}% {bar} {elapsed} so far, {remaining} left", time.time()
        if sys.stderr.isatty():
            self.bar = tqdm(total=1, bar_format=layout, smoothing=0, leave=False, miniters=0)
        while not self.over.wait(0.25 if self.bar else LOG_SECONDS):
            if self.bar:
                self.bar.update(self.meter.share() - self.bar.n)
            else:
                plain, spent = layout.replace(" {bar}", " done:"), time.time() - began
                line = tqdm.format_meter(self.meter.share(), 1, spent, bar_format=plain)
                print(line, file=sys.stderr, flush=True)
        if self.bar:
            self.bar.close()

    def close(self) -> None:
        """Snakemake has no hook for a run with nothing to do, but always closes its log."""
        if not self.over.is_set():
            self.over.set()
            if self.ticker.is_alive():
                self.ticker.join()
            answers = Path(self.root, "results/answers.txt")
            if self.succeeded and self.whole and not self.dry and answers.exists():
                page = answers.with_name("summary.html")
                print(f"\n{answers.read_text(encoding='utf-8')}\nOpen {page}", file=sys.stderr)
        super().close()


def follow(workflow: invocation.Workflow, root: str, jobs: Sequence[Job], whole: bool) -> None:
    settings, logger = workflow.output_settings, workflow.logger_manager.logger
    quiet = {level.name for level in settings.quiet or ()}
    if "ALL" in quiet:
        return
    root = os.path.abspath(root) if workflow.overwrite_workdir else root
    console = Console(root, jobs, whole, invocation.on_cluster(workflow), settings.dryrun)
    for handler in logger.handlers:
        if handler.name == "DefaultStreamHandler" and not (
            settings.verbose or settings.printshellcmds
        ):
            handler.addFilter(console.passes)
            console.shows_progress = "PROGRESS" not in quiet
    logger.addHandler(console)
