"""A plan is all that one table or figure depends on, as a JSON file named by its content.

Modification times cannot tell whether an output fits today's config: outputs are committed,
and `.snakemake/` may be gone. So a finished job leaves a receipt for its plan and its outputs.
Where the receipt does not match, the plan is written afresh, and Snakemake sees a newer input.
"""

import json
import time
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from .. import files


@dataclass(frozen=True)
class Plan:
    name: str
    root: str  # the folder that holds results/ and figures/
    outputs: list[str]
    code: str  # fingerprint of the sources that build the outputs
    tables: dict[str, str]  # the tables read, by name
    settings: dict[str, Any]

    @cached_property
    def fields(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    @cached_property
    def id(self) -> str:
        return files.digest(json.dumps(self.fields).encode())

    @property
    def path(self) -> str:
        return str(Path(self.root, "results/plans", f"{self.name}-{self.id}.json"))

    @property
    def receipt(self) -> Path:
        return Path(self.root, "results/plans", f"{self.name}.receipt")

    @cached_property
    def shards(self) -> list[str]:
        return list(dict.fromkeys(_shards(self.settings)))

    @property
    def shard_paths(self) -> list[str]:
        return [shard_path(self.root, name) for name in self.shards]

    def _proof(self) -> str:
        return json.dumps({"plan": self.id, "outputs": {p: checksum(p) for p in self.outputs}})

    def sign(self) -> None:
        files.write_text(self.receipt, self._proof())

    def publish(self) -> None:
        """Write the plan unless its outputs are provably up to date."""
        if not (
            Path(self.path).exists()
            and self.receipt.exists()
            and self.receipt.read_bytes() == self._proof().encode()
        ):  # the time stamp gets past Snakemake's checksum of small inputs
            files.write_text(self.path, json.dumps({"written": time.time(), "plan": self.fields}))

    @classmethod
    def read(cls, path: str | Path) -> "Plan":
        return cls(**json.loads(Path(path).read_bytes())["plan"])


def shard_path(root: str, name: str) -> str:
    return str(Path(root, "results/shards", f"{name}.npz"))


def checksum(path: str | Path) -> str | None:
    return files.digest(Path(path).read_bytes()) if Path(path).exists() else None


def _shards(settings: object) -> Iterator[str]:
    """The names under every `shards` key."""
    if isinstance(settings, dict):
        yield from settings.get("shards", [])
        settings = list(settings.values())
    if isinstance(settings, list):
        for item in settings:
            yield from _shards(item)
