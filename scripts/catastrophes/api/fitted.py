"""`Fit`: a posterior that answers in data frames, with the results and words of the workflow."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import checks
from ..checks import InputError, checked

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

    from ..counts import Timescale
    from ..fits.clock import Clock
    from ..fits.fitted import Fitted
    from ..fits.questions import Questions
    from ..fits.results import Result
    from ..inference.posterior import Posterior
    from ..inference.smoothing import History

# A frame has all its columns whatever was found, with NaN where one does not apply.
_RISK = "horizon risk risk_low risk_high risk_without_catastrophes"
_GOING_ON = "risk_if_trend_goes_on risk_low_if_trend_goes_on risk_high_if_trend_goes_on"
RISK_COLUMNS = f"""
    {_RISK} last_time last_count risk_without_doubtful_counts {_GOING_ON}
    trend trend_low trend_high trend_changed trend_before falling probability_falling
    threshold threshold_share
    change_over_record assumed_detection_limit risk_if_zeros_below_threshold
""".split()
WHAT_IF_COLUMNS = f"""
    {_RISK} gain gain_low gain_high risk_without_action last_time last_count {_GOING_ON}
    gain_if_trend_goes_on gain_low_if_trend_goes_on gain_high_if_trend_goes_on
    risk_without_action_if_trend_goes_on threshold threshold_share
""".split()
_CHANGE = ["change", "change_low", "change_high", "p30", "p50", "p80"]
DECLINE_COLUMNS = [
    *("period", "years", *_CHANGE, "years_counted"),
    *(f"{column}_if_trend_goes_on" for column in _CHANGE),
    *("start", "end"),
]


def _table(
    data: Any, columns: list[str] | None = None, notes: Iterable[str] | None = None
) -> "pd.DataFrame":
    import pandas as pd

    table = pd.DataFrame(data, columns=columns)
    if notes is not None:
        table.attrs["notes"] = [note for note in notes if note]
    return table


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """What `fit` returns. Intervals hold 95%, and times are in the unit of the counts' times.

    Attributes
    ----------
    posterior : object
        The weighted draws. Its layout is not public.
    timescale : object
        The unit of the times, as `fit` judged it. Its layout is not public.

    Examples
    --------
    >>> import catastrophes as c
    >>> counts = [210, 190, 230, 205, 180, 215, 240, 200, 185, 220, 195, 225]  # simulated
    >>> c.fit(range(2010, 2022), counts, models=["gompertz"])
    <Fit to 12 counts (ok) gompertz 1.00>
    """

    posterior: "Posterior"
    timescale: "Timescale | None" = None

    def __repr__(self) -> str:
        models = ", ".join(f"{name} {p:.2f}" for name, p in self.posterior.probabilities.items())
        if change := self.posterior.trend_change:
            models += f"; the trend changed around {change.time:g}"
        return f"<Fit to {len(self.posterior.series.counts)} counts ({self.status}) {models}>"

    @property
    def status(self) -> str:
        """What to know before trusting the fit.

        Returns
        -------
        str
            "ok", or flags with their remedies, joined by semicolons.

        Examples
        --------
        >>> import catastrophes as c
        >>> c.fit([1, 2, 3, 4], [50, 61, 48, 55], models=["exponential"]).status
        'few counts: ...'
        """
        from ..counts import caveats_about_times
        from ..fits.text.flags import status

        about_times = caveats_about_times(self._timescale, self.posterior.series.times)
        return status([*self.posterior.caveats, *about_times])

    @property
    def models(self) -> "pd.DataFrame":
        """How probable each chosen model is, given the counts.

        Returns
        -------
        pandas.DataFrame
            With the columns `model` and `probability`.

        Examples
        --------
        >>> import catastrophes as c
        >>> fit = c.fit([1, 2, 3, 4], [50, 61, 48, 55], models=["exponential", "gompertz"])
        >>> fit.models["model"].tolist()
        ['exponential', 'gompertz']
        """
        return _table(self.posterior.probabilities.items(), ["model", "probability"])

    @property
    def parameters(self) -> "pd.DataFrame":
        """Each model's parameters. Rates are per unit of the times.

        Returns
        -------
        pandas.DataFrame
            By `model` and `parameter`: the `median`, the interval from `low` to `high`, and
            `echoes_prior`, which is true where the counts added next to nothing.

        Examples
        --------
        >>> import catastrophes as c
        >>> fit = c.fit([1, 2, 3, 4], [50, 61, 48, 55], models=["gompertz"])
        >>> fit.parameters["parameter"].tolist()[:2]
        ['return_rate', 'K']
        """
        columns = ["model", "parameter", "median", "low", "high", "echoes_prior"]
        return _table(self.posterior.parameters(), columns)

    @cached_property
    def history(self) -> "pd.DataFrame":
        """What lay behind each count.

        Returns
        -------
        pandas.DataFrame
            By `time` and `count`: the true `size` from `size_low` to `size_high`; `catastrophe`,
            the probability of one since the count before; `residual`, that of a lower count given
            the earlier ones; and `bad_count`, that the count says nothing of the population.

        Examples
        --------
        >>> import catastrophes as c
        >>> fit = c.fit([1, 2, 3, 4], [50, 61, 48, 55], models=["exponential"])
        >>> fit.history["size"].between(45, 65).tolist()
        [True, True, True, True]
        """
        table = _table(vars(self._history))
        return table if len(self.posterior.series.labels) > 1 else table.drop(columns="replicate")

    def risk(
        self,
        horizon: ArrayLike,
        threshold: float | str = "10%",
        replicate: object = None,
        *,
        what_if: Mapping[str, float] | None = None,
    ) -> "pd.DataFrame":
        """The chance of falling to a threshold within each horizon of the last count.

        Parameters
        ----------
        horizon : float or array_like
            Times after the last count.
        threshold : float or str, default "10%"
            A size in the unit of the counts, or a share of the present true size.
        replicate : optional
            The label of the series to ask about, if the fit has several.
        what_if : mapping, optional
            One action, made of some of `lambda_times`, `K_times`, `growth_plus`, `release` and
            `harvest`. The risk is then that under the action, with its `gain` over doing nothing.

        Returns
        -------
        pandas.DataFrame
            A row for each `horizon`, with the `risk` from `risk_low` to `risk_high`. The `trend`
            and `risk_if_trend_goes_on` are NaN unless the population is `falling` or has a recent
            trend. Whatever is found, it has the columns of the table `fit_risk`, or with `what_if`
            of `fit_what_if`, in another order and without `fit`, `series`, `replicate`, `status`,
            `action` and `note`. ``attrs["notes"]`` says in words what to know of this answer.

        Examples
        --------
        >>> import catastrophes as c
        >>> counts = [520, 480, 470, 410, 395, 350, 345, 300, 290, 255, 250, 220]  # simulated
        >>> risks = c.fit(range(2010, 2022), counts).risk([10, 100], threshold=20)
        >>> risks["risk_if_trend_goes_on"].round(1).tolist()
        [0.0, 1.0]
        """
        from ..fits import rows
        from ..fits.questions import Questions
        from ..fits.text import notes
        from ..inference.forecast.actions import read_action
        from ..inference.forecast.futures import read_horizons
        from ..inference.forecast.thresholds import read_threshold

        actions = [] if what_if is None else [("", read_action(what_if))]
        asked = checked("threshold", threshold, read_threshold)
        questions = Questions([asked], read_horizons(horizon).tolist(), actions=actions)
        result = self._answer(questions, replicate)
        (population,) = result.populations
        (at,) = population.thresholds
        found, columns = rows.risk_by_horizon(result, population, at), RISK_COLUMNS
        if at.what_ifs:
            found, columns = rows.effect_by_horizon(population, *at.what_ifs), WHAT_IF_COLUMNS
        shared = {"threshold": at.size, "threshold_share": at.share or np.nan, "falling": False}
        return _table([shared | row for row in found], columns, notes.of_risk(result, self._clock))

    def decline(
        self, generation_time: float | None = None, replicate: object = None
    ) -> "pd.DataFrame":
        """Red List criterion A: the change in the true size over the past and the next period.

        The period is the longer of 10 years and three generations, but at most 100 years ahead.
        Where the counts are shorter, their trend is extended back with its uncertainty.

        Parameters
        ----------
        generation_time : float, optional
            In years; by default the one given to `fit`. Times that have no known unit are taken
            for years.
        replicate : optional
            The label of the series to ask about, if the fit has several.

        Returns
        -------
        pandas.DataFrame
            A row for each `period`, past and future, with its `start`, `end`, `years` and
            `years_counted`. A `change` of −0.4 is a fall by 40%, and `p30`, `p50` and `p80` are
            the probabilities of a fall by at least so many per cent. For a falling population, the
            future has these also `_if_trend_goes_on`. A period that starts among counts of 0 has
            NaN. ``attrs["notes"]`` has the answer in words, with the plausible categories. It is
            no Red List assessment.

        Examples
        --------
        >>> import catastrophes as c
        >>> counts = [520, 480, 470, 410, 395, 350, 345, 300, 290, 255, 250, 220]  # simulated
        >>> past = c.fit(range(2010, 2022), counts).decline(generation_time=7).iloc[0]
        >>> print(past["years"], past["years_counted"], round(past["change"], 1))
        21.0 11.0 -0.8
        """
        from ..fits import rows
        from ..fits.text import notes

        questions = self._about_generations(generation_time)
        if questions.generation_years is None:
            raise InputError("generation_time", "missing; give it in years, here or to `fit`")
        result = self._answer(questions, replicate)
        if not (criterion := result.populations[0].criterion_A):
            raise InputError("counts", "hosts that are each counted once have no decline to follow")
        return _table(
            rows.periods(criterion), DECLINE_COLUMNS, notes.of_decline(result, self._clock)
        )

    def forecast(
        self, later_times: ArrayLike, draws: int = 2000, replicate: object = None
    ) -> NDArray[np.float64]:
        """Simulate counts to come, with the error of counting.

        Parameters
        ----------
        later_times : array_like
            Increasing times after the last count.
        draws : int, default 2000
            How many futures to simulate.
        replicate : optional
            The label of the series to ask about, if the fit has several.

        Returns
        -------
        numpy.ndarray
            Counts, with a row for each future and a column for each time.

        Examples
        --------
        >>> import catastrophes as c
        >>> fit = c.fit([1, 2, 3, 4], [50, 61, 48, 55], models=["exponential"])
        >>> fit.forecast([5, 6, 7], draws=100).shape
        (100, 3)
        """
        from ..inference.forecast.counts import forecast

        return forecast(self.posterior, later_times, draws, replicate)

    def plot(self, threshold: float | str | None = None, horizon: float | None = None) -> "Figure":
        """Draw the counts and the forecast, the risk, residuals and posteriors.

        If the fit has a generation time, the figure also shows Red List criterion A.

        Parameters
        ----------
        threshold : float or str, optional
            A size, or a share of the present size such as "10%". Without one, no risk is drawn.
        horizon : float, optional
            How far to look ahead; by default half as far as the counts reach back.

        Returns
        -------
        matplotlib.figure.Figure
            Of the first replicate, if the fit has several.

        Examples
        --------
        >>> import catastrophes as c
        >>> fit = c.fit([1, 2, 3, 4], [50, 61, 48, 55], models=["exponential"])
        >>> fit.plot(threshold=20, horizon=10).axes[1].get_ylabel()
        'risk of falling to 20'
        """
        from ..fits.answering import answer
        from ..fits.figures import series
        from ..inference.forecast.thresholds import read_threshold
        from ..report import theme

        history = self._history
        if horizon is None:
            horizon = np.ptp(history.time) / 2 or history.time.max()
        questions = replace(
            self._about_generations(None),
            thresholds=[]
            if threshold is None
            else [checked("threshold", threshold, read_threshold)],
            horizons=[checked("horizon", horizon, checks.positive)],
            is_drawn=True,
        )
        with theme.applied():
            return series.draw(answer(self._fitted, questions), self._clock, title="")

    @cached_property
    def _fitted(self) -> "Fitted":
        from ..fits.fitted import completed

        return completed(self.posterior)

    @property
    def _history(self) -> "History":
        if not self._fitted.history:
            raise InputError("counts", f"there is no fit to ask ({self.status})")
        return self._fitted.history

    @property
    def _timescale(self) -> "Timescale":
        from ..counts import judge_times

        return self.timescale or judge_times(self.posterior.series.times)

    @property
    def _clock(self) -> "Clock":
        from ..fits.clock import clock_of

        return clock_of(self._timescale, [self.posterior.series])

    def _about_generations(self, generation_time: float | None) -> "Questions":
        """Questions that hold this generation time, or else the fit's own, and nothing more."""
        from ..fits.clock import with_generation_time
        from ..fits.questions import Questions

        settings = self.posterior.settings
        if generation_time is not None:
            generation_time = checked("generation_time", generation_time, checks.positive)
        elif settings.generation_time:
            generation_time = checks.rounded(settings.generation_time / (settings.year or 1.0))
        year = with_generation_time(self._timescale, generation_time)[1]
        return Questions([], [], generation_time, year or 1.0)

    def _answer(self, questions: "Questions", replicate: object) -> "Result":
        from ..fits.answering import answer
        from ..inference.forecast.start import population_of

        population = population_of(self.posterior, replicate)
        return answer(self._fitted, questions, only=population)
