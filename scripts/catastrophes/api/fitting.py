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
    from ..inference import likelihood
    from ..inference.series import make_series

    if not isinstance(model, Model):
        raise InputError("model", f"{model!r} is not an LRC, an LES or a Population")
    error = checked("error", error, checks.positive)
    if detection_limit is not None:
        detection_limit = checked("detection_limit", detection_limit, checks.positive)
    series, dropped = make_series(times, counts, detection_limit=detection_limit)
    if dropped or not len(series.counts):
        raise InputError("counts", "must start above zero: the likelihood is given the first count")
    return likelihood.log_likelihood(as_population(model), series, error)


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """The answers of `fit`. Intervals hold 95%, and times are in the unit of the counts'."""

    posterior: "Posterior"

    def __repr__(self) -> str:
        models = ", ".join(f"{name} {p:.2f}" for name, p in self.posterior.probabilities.items())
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
        from ..inference.hindsight import history

        table = _table(vars(history(self.posterior)))
        return table if len(self.posterior.series.labels) > 1 else table.drop(columns="replicate")

    def risk(
        self, horizon: ArrayLike, threshold: float, replicate: object = None
    ) -> "pd.DataFrame":
        """The chance of falling to `threshold` within each horizon of the last count."""
        from ..inference.outlook import risk

        return _table(vars(risk(self.posterior, horizon, threshold, replicate)))

    def forecast(
        self, later_times: ArrayLike, draws: int = 2000, replicate: object = None
    ) -> NDArray[np.float64]:
        """[draw, time]: counts as they would be observed."""
        from ..inference.outlook import forecast

        return forecast(self.posterior, later_times, draws, replicate)

    def plot(self, threshold: float | None = None, horizon: float | None = None) -> "Figure":
        """The path and forecast, the risk if given a threshold, residuals and posteriors.

        By default it looks half as far ahead as the counts reach back.
        """
        from ..fits import figure, frames
        from ..report import theme

        past = self.history
        past = past if "replicate" in past else past.assign(replicate="")
        horizon = np.ptp(past["time"]) / 2 or past["time"].max() if horizon is None else horizon
        future = frames.forecast(
            self.posterior, checked("horizon", horizon, checks.positive), threshold
        )
        with theme.applied():
            return figure.draw(past, future, frames.densities(self.posterior), title="")


def fit(
    times: ArrayLike,
    counts: ArrayLike,
    seed: int = 0,
    *,
    models: Sequence[str] | None = None,
    priors: Mapping[str, Any] | None = None,
    replicates: bool | ArrayLike = False,
    inoculum: float | str | None = None,
    detection_limit: float | None = None,
    se: ArrayLike | None = None,
    generation_time: float | None = None,
    counting: str | None = None,
    demographic: float | str | None = None,
    defaults: str | None = None,
) -> Fit:
    """Fit exponential and logistic growth, without and with catastrophes, and average them.

    `priors` replaces defaults, as in {"error": 0.1, "K": {"median": 300, "log_sd": 0.5}}.
    `replicates` labels each count with its series, for series that share their parameters.
    `inoculum` is their size at time 0, or "fitted"; with it, `replicates=True` says that each
    count is of another host.
    """
    from ..inference.averaging import infer
    from ..inference.settings import Settings

    if replicates is True and inoculum is None:
        raise InputError("replicates", "give each count's series, or an inoculum for all hosts")
    labels = None if isinstance(replicates, bool) else replicates
    chosen: Any = models
    shared = replicates is not False
    settings = Settings(
        chosen,
        priors or {},
        shared,
        inoculum,
        detection_limit,
        seed,
        generation_time=generation_time,
        counting=counting,
        demographic=demographic,
        defaults=defaults,
    )
    return Fit(infer(times, counts, settings, labels, se))
