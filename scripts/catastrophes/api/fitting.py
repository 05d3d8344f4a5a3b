"""`fit` and `log_likelihood`. As in `api`, each imports what it needs when called."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import checks
from ..checks import InputError, checked
from ..models import Model, as_population

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

    from ..fits.clock import Clock
    from ..inference.posterior import Posterior


def _table(data: Any, columns: list[str] | None = None) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(data, columns=columns)


def log_likelihood(
    model: Model,
    times: ArrayLike,
    counts: ArrayLike,
    error: float,
    *,
    detection_limit: float | None = None,
) -> float:
    """The log density of the logarithms of the counts after the first, given the first.

    A count is X·e^ε, with ε normal of s.d. `error`. NaN is a missing count, and zero one below
    `detection_limit`: by default half the smallest positive count.
    """
    from ..inference.filter import likelihood
    from ..inference.series import make_series

    if not isinstance(model, Model):
        raise InputError("model", f"{model!r} is not an LRC, an LES or a Population")
    error = checked("error", error, checks.positive)
    if detection_limit is not None:
        detection_limit = checked("detection_limit", detection_limit, checks.positive)
    series = make_series(times, counts, detection_limit=detection_limit)
    if series.leading_zeros or not len(series.counts):
        raise InputError("counts", "must start above zero: the likelihood is given the first count")
    return likelihood.log_likelihood(as_population(model), series, error)


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """The answers of `fit`. Intervals hold 95%, and times are in the unit of the counts'."""

    posterior: "Posterior"

    def __repr__(self) -> str:
        models = ", ".join(f"{name} {p:.2f}" for name, p in self.posterior.probabilities.items())
        if change := self.posterior.trend_change:
            models += f"; the trend changed around {change.time:g}"
        return f"<Fit to {len(self.posterior.series.counts)} counts ({self.status}) {models}>"

    @property
    def status(self) -> str:
        """Either "ok", or what to know before trusting the fit."""
        return self.posterior.status

    @property
    def models(self) -> "pd.DataFrame":
        return _table(self.posterior.probabilities.items(), ["model", "probability"])

    @property
    def parameters(self) -> "pd.DataFrame":
        columns = ["model", "parameter", "median", "low", "high", "echoes_prior"]
        return _table(self.posterior.parameters(), columns)

    @cached_property
    def history(self) -> "pd.DataFrame":
        """By count: the true size, the chance of a catastrophe since the last, and a residual."""
        from ..inference.smoothing import history

        table = _table(vars(history(self.posterior)))
        return table if len(self.posterior.series.labels) > 1 else table.drop(columns="replicate")

    def risk(
        self,
        horizon: ArrayLike,
        threshold: float,
        replicate: object = None,
        *,
        what_if: Mapping[str, float] | None = None,
    ) -> "pd.DataFrame":
        """The chance of falling to `threshold` within each horizon of the last count.

        Where a changing trend is likely, it also gives the trend, and the risk if that goes on.
        `what_if` is one action, made of some of lambda_times, K_times, growth_plus, release and
        harvest. The risk is then that under the action, with its `gain` over doing nothing.
        `attrs["notes"]` has sentences on what to know of this answer, beside `status`.
        """
        from ..fits import rows
        from ..inference.forecast.actions import read_action

        if what_if is None:
            found = rows.risks(self.posterior, horizon, threshold, replicate)
        else:
            actions = {"": read_action(what_if)}
            found = rows.effects(self.posterior, horizon, threshold, replicate, actions)
        table = _table(found).drop(columns=["action", "note"], errors="ignore")
        table.attrs["notes"] = self._notes(found, float(threshold), replicate)
        return table

    def _notes(self, risks: list[dict[str, Any]], threshold: float, replicate: object) -> list[str]:
        from ..fits import rows
        from ..fits.findings import Findings
        from ..fits.records import Described
        from ..fits.text import doubts, phrases, sentences
        from ..inference.forecast.start import unit_of

        series, clock = self.posterior.series, self._clock
        counted = series.units == unit_of(self.posterior, replicate)
        past = rows.from_columns({"time": series.times[counted], "count": series.counts[counted]})
        ordered = sorted(risks, key=lambda row: row["horizon"])
        own = Findings(history=[*past], risk=[row | {"threshold": threshold} for row in ordered])
        lacks_demographic = doubts.lacks_demographic(self.posterior.settings)
        notes = [risks[0].get("note", ""), *sentences.trend(own, clock)]
        if phrases.is_there_already(own.risk[0]):
            notes.insert(0, sentences.already_there(own.risk[0], clock))
        about = Described("", clock, series.sampled, lacks_demographic)
        return [*filter(None, notes), *(text for _, text in doubts.of_risk(own, about))]

    @property
    def _clock(self) -> "Clock":
        from ..counts import Timescale
        from ..counts.timescales import CALENDAR
        from ..fits.clock import clock_of

        series, timescale = self.posterior.series, Timescale()
        if CALENDAR[0] < series.times.min() and series.times.max() < CALENDAR[1]:
            timescale = Timescale("year", "year")
        elif self.posterior.settings.generation_time:
            timescale = Timescale("year")
        return clock_of(timescale, [series])

    def decline(
        self, generation_time: float | None = None, replicate: object = None
    ) -> "pd.DataFrame":
        """Red List criterion A: the true size's change over the past and the future period.

        That is the longer of 10 years and three generations, by default of the fit's own. A
        `change` of −0.4 is a fall by 40%, and `p30` the chance of a fall by 30% or more. Times must
        be in years. `attrs["notes"]` says if the counts cover less than the period.
        """
        from ..fits.red_list import decline

        if generation_time is None:
            generation_time = self.posterior.settings.generation_time
        if generation_time is None:
            raise InputError("generation_time", "missing; give it in years, here or to `fit`")
        periods = decline(self.posterior, generation_time, replicate)
        table = _table([vars(period) for period in periods]).drop(columns="note")
        table.attrs["notes"] = [period.note for period in periods if period.note]
        return table

    def forecast(
        self, later_times: ArrayLike, draws: int = 2000, replicate: object = None
    ) -> NDArray[np.float64]:
        """[draw, time]: counts as they would be observed."""
        from ..inference.forecast.outlook import forecast

        return forecast(self.posterior, later_times, draws, replicate)

    def plot(self, threshold: float | None = None, horizon: float | None = None) -> "Figure":
        """The path and forecast, the risk if given a threshold, residuals and posteriors.

        By default it looks half as far ahead as the counts reach back.
        """
        from ..fits import rows
        from ..fits.figures import series
        from ..report import theme

        past = self.history
        past = past if "replicate" in past else past.assign(replicate="")
        horizon = np.ptp(past["time"]) / 2 or past["time"].max() if horizon is None else horizon
        horizon = checked("horizon", horizon, checks.positive)
        future = _table(rows.forecast(self.posterior, horizon, threshold))
        densities = _table(rows.densities(self.posterior))
        with theme.applied():
            return series.draw(past, future, densities, self._clock, title="")


def fit(
    times: ArrayLike,
    counts: ArrayLike,
    seed: int = 0,
    *,
    se: ArrayLike | None = None,
    generation_time: float | None = None,
    models: Sequence[str] | None = None,
    defaults: str | None = None,
    priors: Mapping[str, Any] | None = None,
    counting: str | None = None,
    demographic: float | str | None = None,
    replicates: bool | ArrayLike = False,
    inoculum: float | str | None = None,
    detection_limit: float | None = None,
) -> Fit:
    """Fit several kinds of growth, each without and with catastrophes, and average them.

    `se` is each count's standard error, in the counts' unit, and NaN where it is unknown.
    `generation_time` says that times are in years, as dates are, and sets the priors' pace.
    `defaults` is "learnt" (from wild populations) or "broad", and `priors` replaces single ones,
    as in {"error": 0.1, "K": {"median": 300, "log_sd": 0.5}}.
    `counting` is "index", "sample" or "census"; by default the counts say which.
    `demographic` is the variance from single births and deaths, or "fitted".
    `replicates` labels each count with its series, for series that share their parameters.
    `inoculum` is their size at time 0, or "fitted"; with it, `replicates=True` says that each
    count is of another host.
    """
    from ..inference.sampling.averaging import infer
    from ..inference.settings import Settings
    from .timescales import timescale_of

    if replicates is True and inoculum is None:
        raise InputError("replicates", "give each count's series, or an inoculum for all hosts")
    labels = None if isinstance(replicates, bool) else replicates
    chosen: Any = models
    settings = Settings(
        models=chosen,
        priors=priors or {},
        replicates=replicates is not False,
        inoculum=inoculum,
        detection_limit=detection_limit,
        seed=seed,
        generation_time=generation_time,
        year=1.0 if generation_time else timescale_of(times).year,
        counting=counting,
        demographic=demographic,
        defaults=defaults,
    )
    return Fit(infer(times, counts, settings, labels, se))
