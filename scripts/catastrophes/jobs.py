"""What the scripts behind the rules have in common."""

import sys
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path


@contextmanager
def logged(log: str, *expected: type[Exception]) -> Iterator[list[str]]:
    """Run a job, and write the lines that it collects to its log.

    A failure also goes to standard error, which is all that is left when the disk is full.
    The `expected` ones carry a message for the user and need no traceback.
    """
    lines: list[str] = []
    began = time.perf_counter()
    try:
        yield lines
        lines.append(f"done in {time.perf_counter() - began:.2f} s")
    except Exception as error:
        lines.append(f"Error: {error}" if isinstance(error, expected) else traceback.format_exc())
        sys.exit(lines[-1])
    finally:
        with suppress(OSError):
            Path(log).write_text("\n".join([*lines, ""]), encoding="utf-8")
