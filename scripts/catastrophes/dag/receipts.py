"""What the jobs note of their outputs, for the summary to check and to tidy by.

A receipt holds the checksums of one job's outputs. The summary also leaves a *stamp*: the
fingerprint of the config and the code that it was made with.
"""

import json
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from .. import files
from .plans import FORMAT, folder

SUMMARY, OUTDATED = "results/summary.html", "results/summary.outdated.html"


def _path(root: str, output: str) -> Path:
    return folder(root) / f"{files.digest(output.encode())}.receipt"


def write(root: str, outputs: Sequence[str], yours: bool) -> None:
    """`yours`: whether the outputs go when the config no longer asks for them."""
    checksums = {path: files.checksum(path) for path in outputs}
    receipt = {"format": FORMAT, "yours": yours, "outputs": checksums}
    files.write_text(_path(root, outputs[0]), json.dumps(receipt))


def edited(root: str, paths: Iterable[str]) -> Iterator[str]:
    """Those of these outputs that are no longer as their job left them."""
    for path in paths:
        with suppress(OSError, ValueError):  # only a job's first output has the receipt
            made = json.loads(_path(root, path).read_bytes())["outputs"]
            yield from (output for output in made if files.checksum(output) != made[output])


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


def stamp_path(root: str) -> Path:
    return folder(root) / "summary.stamp"


def set_aside_other_summary(root: str, fingerprint: str) -> None:
    """Before a result is rewritten: should the run fail, the old summary must not pass for its."""
    if files.text_or_empty(stamp_path(root)) != fingerprint:
        with suppress(FileNotFoundError):  # there was none, or another job came first
            Path(root, SUMMARY).replace(Path(root, OUTDATED))
        for name in ("results/answers.txt", "results/provenance.csv"):
            Path(root, name).unlink(missing_ok=True)
        stamp_path(root).unlink(missing_ok=True)
