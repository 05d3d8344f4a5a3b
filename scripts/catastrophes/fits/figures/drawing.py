"""The entry point of the rule `plot_fit`."""

from collections.abc import Sequence

from matplotlib.figure import Figure

from ...dag import plans
from ...report import theme
from ..clock import Clock
from ..planned import Source
from ..stored import result_of, results_of
from . import comparisons, series


def figure(plan: str) -> Figure:
    return _drawn(*plans.read(plan))


def _drawn(kind: str, clock: Clock, sources: Sequence[Source]) -> Figure:
    """It draws from the series' results, and so needs no table."""
    source = sources[0]
    if kind == "overview":
        results = results_of(sources)
        if any(result.populations for result in results.values()):
            return comparisons.overview(results, clock)
    elif (result := result_of(source)).populations:
        if kind == "what_if":
            return comparisons.what_if(source.series, result.populations[0], clock)
        return series.draw(result, clock, title=f"{source.fit}: {source.series}")
    blank = theme.new_figure(0.5)  # planning could not know that a series would fail
    blank.text(0.5, 0.5, "There is no answer to draw; the status says why.", ha="center")
    return blank
