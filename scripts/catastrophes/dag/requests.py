"""The shards that a config needs, gathered as its grids and fits are expanded."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from .. import checks
from ..checks import InputError
from ..config.schema import Config
from ..models import Model, public_name
from ..simulation.cell import Cell, EquationsCell, Measure
from ..simulation.equations.layout import INTEGRALS
from .cells import make_cell, seconds_per_trial, shard_starts
from .plans import Order, Shards
from .samples import ShardAsData
from .shards import Shard, code_digest

SIMULATION_KEYS = ("seed", "scheme", "trial_scale", "budget", "shard_seconds")
SHARD_SECONDS = 0.004  # to write one, however few its trials
MAX_SHARDS = 100_000
MAX_TIMED_SECONDS = 1e5
"""A cell of fixed duration has no exact value to fall back on, so beyond this it is refused."""


@dataclass
class Requests:
    config: Config
    orders: dict[str, Order[Any]] = field(default_factory=dict)  # by path

    @contextmanager
    def under(self, path: str) -> Iterator[None]:
        """A mistake is told under the name of this part of the config."""
        try:
            yield
        except InputError as error:
            key = public_name(error.key)
            if key in ("dt", "trial_scale", "scheme"):  # top-level keys
                raise InputError(key, f"{error.cause} (in {path})") from None
            raise InputError(f"{path}.{key}", error.cause) from None

    def order(self, order: Order[Any]) -> None:
        self.orders.setdefault(order.path, order)

    def keys(self, part: str, names: Iterable[str], simulated: bool = True) -> dict[str, Any]:
        """The given values of these keys of one part of the config, by their dotted paths.

        Simulations add the top-level keys that decide their shards.
        """
        section, name = part.split(".")
        block = self._values[section][name]
        general = SIMULATION_KEYS + ("dt",) * (self.config.scheme == "paper") if simulated else ()
        keys = {key: self._values[key] for key in general}
        keys |= {f"{part}.{key}": block[key] for key in names}
        return {key: value for key, value in keys.items() if value is not None}

    @cached_property
    def _values(self) -> dict[str, Any]:
        return self.config.model_dump(by_alias=True)

    def trials(self, count: int) -> int:
        """A configured count after `trial_scale`; a standard error needs two."""
        scaled = max(2, round(count * self.config.trial_scale))
        return checks.checked("trial_scale", scaled, checks.trial_count)

    def cell(self, measure: Measure, model: Model, x0: float, **options: Any) -> Cell:
        defaults: dict[str, Any] = {
            "scheme": self.config.scheme,
            "dt": self.config.dt,
            "seed": self.config.seed,
        }
        return make_cell(measure, model, x0=x0, **defaults | options)

    def request(self, cell: Cell, trials: int, slower: float = 1) -> Shards:
        """Schedule these trials, which may be known to be `slower` than their cell predicts."""
        seconds = trials * slower * seconds_per_trial(cell)
        if cell.duration and seconds > MAX_TIMED_SECONDS:
            raise InputError(
                "trials",
                f"{trials:,} paths of length {cell.duration:g} would take {seconds:.3g} CPU "
                f"seconds; the limit is {MAX_TIMED_SECONDS:g}",
            )
        starts = shard_starts(cell, trials, self.config.shard_seconds / slower)
        if len(self.orders) + len(starts) > MAX_SHARDS:
            raise InputError("trials", f"{trials:,} takes the run past {MAX_SHARDS:,} shards")
        shards = [Shard(cell, i, min(i + starts.step, trials), code_digest()) for i in starts]
        size = cell.points * (1 / 16 if cell.measure == "power_sums" else 8) / 1e6
        if isinstance(cell, EquationsCell):
            size *= INTEGRALS + len(cell.averages)
        paths = [self.shard_path(shard.name) for shard in shards]
        for path, shard in zip(paths, shards, strict=True):
            count = shard.stop - shard.start
            cost = SHARD_SECONDS + seconds * count / trials
            record = ShardAsData(shard.to_dict()) if isinstance(cell, EquationsCell) else shard
            self.order(Order(path, "simulate", record, cost, count * size))
        return Shards(paths)

    def shard_path(self, name: str) -> str:
        return str(Path(self.config.output, "results/shards", f"{name}.npz"))
