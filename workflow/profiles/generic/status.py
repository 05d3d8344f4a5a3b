#!/usr/bin/env python3
"""Print success, failed or running, for a job that submit.py named. Never waits."""

import sys
import time
from pathlib import Path

from schedulers import State, ask, cancel_commands, state_of

LAG = 60
"""Seconds for the outcome of a job that has ended to cross a shared file system."""


def status(job: str) -> str:
    number, _, name = job.partition(":")
    outcome, ended, unseen = Path(name), Path(f"{name}.ended"), Path(f"{name}.unseen")
    if outcome.exists() and (word := outcome.read_text().strip()) in ("success", "failed"):
        return word

    state, evidence = state_of(number)
    news = f"Job {number} {state.value} ({evidence})."
    if state is State.UNKNOWN:
        if not unseen.exists():
            unseen.touch()
            print(news, "Waiting for it.", file=sys.stderr)
        return "running"
    unseen.unlink(missing_ok=True)
    if state is State.LIVE:
        ended.unlink(missing_ok=True)
        return "running"
    if state is State.ENDED:
        if not ended.exists():  # not its mtime, which is by the file server's clock
            ended.write_text(str(time.time()))
        if time.time() - float(ended.read_text() or 0) < LAG:
            return "running"
    if state is State.STUCK:
        (cancel,) = cancel_commands([number])
        removed, _ = ask(cancel)
        news += " Removed it." if removed else f" Remove it with `{' '.join(cancel)}`."
    print(news, f"Its logs, if it started: {name}.*", file=sys.stderr)
    return "failed"


if __name__ == "__main__":
    print(status(sys.argv[1]))
