"""From a fit's keys to the data of each posterior. The command checks its options with this too."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..checks import InputError
from ..config.fit import Fit, ModelKeys
from ..counts import Counts, Options, Timescale, read
from ..counts import Series as Counted
from ..inference.diagnostics import unusable, why_unusable
from ..inference.series import Series
from ..inference.settings import FITTED, Settings
from ..report.caveats import Caveat
from .clock import Clock, clock_of, with_generation_time
from .data import Data

SHARED = "all replicates"


@dataclass(frozen=True)
class Gathered:
    found: Counts
    timescale: Timescale
    settings: Settings
    data: Mapping[str, Data]

    def laid_out(self, name: str) -> Series | Caveat:
        """The series as its fit will see it, or why there can be none."""
        if name in self.found.faults:
            return unusable(str(self.found.faults[name]))
        try:
            series = self.data[name].laid_out()
        except InputError as error:
            return unusable(str(error))
        return why_unusable(series, self.settings) or series

    @property
    def names(self) -> list[str]:
        return sorted([*self.data, *self.found.faults])

    @cached_property
    def series(self) -> dict[str, Series | Caveat]:
        return {name: self.laid_out(name) for name in self.names}

    @cached_property
    def usable(self) -> dict[str, Series]:
        return {name: s for name, s in self.series.items() if isinstance(s, Series)}

    @property
    def clock(self) -> Clock:
        return clock_of(self.timescale, self.usable.values())


def gather(fit: Fit, seed: int) -> Gathered:
    """Raises InputError unless some series can be fitted."""
    keys = fit.model_dump(include=set(ModelKeys.model_fields), exclude_none=True)
    found = read(fit.counts, fit.options)
    timescale, year = with_generation_time(found.timescale, fit.generation_time)
    if fit.generation_time and year:
        keys["generation_time"] = fit.generation_time * year

    series = found.series
    repeats = fit.replicates and any(len(set(s.times)) < len(s.times) for s in series.values())
    if repeats or (fit.replicates and all(len(s.times) < 2 for s in series.values())):
        keys.setdefault("inoculum", FITTED)
    if "inoculum" in keys and timescale.calendar:
        raise InputError(
            "inoculum" if fit.inoculum else "replicates",
            "hosts start at time 0, but these times are years or dates; give the time since the "
            "start, or name the column that tells populations apart with `series`",
        )
    settings = Settings(**keys, year=year, seed=seed)
    if fit.replicates and not repeats and len(series) > 1:
        labels = [name for name, own in series.items() for _ in own.times]
        data = {SHARED: _data([*series.values()], labels, settings)}
    else:
        data = {name: _data([own], None, settings) for name, own in series.items()}

    gathered = _with_one_detection_limit(Gathered(found, timescale, settings, data), fit)
    _check_that_some_is_usable(gathered, fit.counts)
    return gathered


def _with_one_detection_limit(gathered: Gathered, fit: Fit) -> Gathered:
    """A small count anywhere in the file shows that a zero is smaller still.

    A file may also mix indices on different scales. So a series that came back from a zero, and
    has thus been near its own limit, heeds no count below 1.
    Only the series whose zeros this moves are told of it, so that the others keep their shards.
    """
    if gathered.settings.detection_limit:
        return gathered
    with_zeros = {
        name: series
        for name, own in gathered.data.items()
        if 0 in own.counts
        and isinstance(series := gathered.laid_out(name), Series)
        and series.has_zeros_below_limit
    }
    if not with_zeros:
        return gathered
    in_file, data = _smallest_count(gathered.found, fit.counts, fit.options), dict(gathered.data)
    for name, series in with_zeros.items():
        smallest = max(in_file, 1.0) if _came_back_from_zero(series) else in_file
        if smallest / 2 < series.detection_limit:
            settings = replace(gathered.settings, smallest_count=smallest)
            data[name] = replace(data[name], settings=settings.to_json())
    return replace(gathered, data=data)


def _came_back_from_zero(series: Series) -> bool:
    units = series.by_unit(series.counts)
    return not series.sampled and not all(np.trim_zeros(counts).all() for counts in units)


def _smallest_count(chosen: Counts, file: str, options: Options) -> float:
    """Above 0, in the series that `only` leaves out too: choosing one must not change its fit."""
    series = [*chosen.series.values()]
    if options.only and not options.combine:
        with suppress(InputError):  # the others need not be readable
            series += read(file, replace(options, only=())).series.values()
    return min(float(own.counts[own.counts > 0].min(initial=np.inf)) for own in series)


def _check_that_some_is_usable(gathered: Gathered, file: str) -> None:
    faults = []
    for name in gathered.names:  # one at a time, since the first usually settles it
        if isinstance(found := gathered.laid_out(name), Series):
            return
        faults.append(f"{name!r} is {found.flag}")
    raise InputError("counts", f"{file} has no series to fit; {faults[0]}")


def _data(parts: list[Counted], labels: list[str] | None, settings: Settings) -> Data:
    times = np.concatenate([part.times for part in parts]).tolist()
    counts = np.concatenate([part.counts for part in parts]).tolist()
    errors = [part.se for part in parts if part.se is not None]
    se = np.concatenate(errors).tolist() if errors else None
    return Data(times, counts, labels, settings.to_json(), se)
