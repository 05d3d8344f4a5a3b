"""A receipt holds the checksums of what one job read and wrote.

Receipts never make a job run. By them the summary notices an edit by hand, and tells which files
it may delete.
"""

import json
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path

from .. import files
from .plans import FORMAT, folder

OUTDATED = "results/summary.outdated.html"


def _path(root: str, output: str) -> Path:
    return folder(root) / f"{files.digest(output.encode())}.receipt"


def write(root: str, inputs: Iterable[str], outputs: Sequence[str], is_removable: bool) -> None:
    """`is_removable`: whether the outputs go when the config no longer asks for them."""
    read, written = ({path: files.checksum(path) for path in paths} for paths in (inputs, outputs))
    receipt = {"format": FORMAT, "yours": is_removable, "inputs": read, "outputs": written}
    files.write_text(_path(root, outputs[0]), json.dumps(receipt))


def faults(root: str, paths: Iterable[str]) -> dict[str, str]:
    """What is wrong with each of these outputs that an edit by hand has reached."""
    checksum, found = cache(files.checksum), {}
    for path in paths:
        with suppress(OSError, ValueError):  # only a job's first output has the receipt
            receipt = json.loads(_path(root, path).read_bytes())
            for source, read in receipt["inputs"].items():
                if checksum(source) != read:
                    found[path] = f"was made from another {source}"
            for output, written in receipt["outputs"].items():
                if checksum(output) != written:
                    found[output] = "has been changed since it was made"
    return found


def retire(root: str, wanted: Collection[str]) -> Iterator[Path]:
    """Delete your tables and figures that are not wanted, unless edited. Shards can remake them."""
    places = [Path(root, place).resolve() for place in ("figures", "results")]
    for path in sorted(folder(root).glob("*.receipt")):
        receipt = {}
        with suppress(ValueError):
            receipt = json.loads(path.read_bytes())
        if not receipt.get("yours") or any(name in wanted for name in receipt["outputs"]):
            continue
        for name, made in receipt["outputs"].items():
            # The receipts in a copied folder may name the files of the original, which must stay.
            is_here = any(Path(name).resolve().is_relative_to(place) for place in places)
            if is_here and files.checksum(name) == made:
                Path(name).unlink()
                yield Path(name)
                if Path(name).parent.parent.name == "tables":  # a study's folder, once it is empty
                    with suppress(OSError):
                        Path(name).parent.rmdir()
        path.unlink()


def stamp_path(root: str | Path) -> Path:
    """The summary's receipt, which is there while all results are its own; see `run.freshness`."""
    return folder(str(root)) / "stamp"


def set_old_summary_aside(root: str | Path) -> None:
    """Before a job's work: should the run fail or stop early, it must not pass for that run's."""
    if not stamp_path(root).exists():
        with suppress(FileNotFoundError):  # there was none, or another job came first
            Path(root, "results/summary.html").replace(Path(root, OUTDATED))
        for name in ("answers.txt", "provenance.csv"):
            Path(root, "results", name).unlink(missing_ok=True)
