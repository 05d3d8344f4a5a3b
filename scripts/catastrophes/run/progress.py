"""Keep a run of several hundred jobs to a screenful."""

import logging
from pathlib import Path

from .pipeline import Pipeline
from .resources import seconds

CHATTER = ("job_info", "job_started", "job_finished", "group_info")
STEPS = 20


class Summary(logging.Filter):
    """Passes errors, warnings and every twentieth of the progress."""

    reached = 0

    def filter(self, record: logging.LogRecord) -> bool:
        event = str(getattr(record, "event", ""))
        if event == "progress":
            step = STEPS * record.__dict__["done"] // record.__dict__["total"]
            passed, self.reached = step > self.reached, step
            return bool(passed)
        return event not in CHATTER and not str(record.msg).startswith("Select jobs")


def forecast(pipeline: Pipeline) -> str:
    """Worth saying, as the longest shards go first and the first per cent are the slowest."""
    missing = [shard for path, shard in pipeline.requests.shards.items() if not Path(path).exists()]
    minutes = sum(map(seconds, missing)) / 60
    return (
        f"The config lacks {len(missing)} shards: about {minutes:.1f} CPU minutes, longest first."
    )


def summarise(logger: logging.Logger) -> None:
    """Filter the console only: Snakemake's log file keeps every line."""
    for handler in logger.handlers:
        if not isinstance(handler, logging.FileHandler):
            handler.addFilter(Summary())
