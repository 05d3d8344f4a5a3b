"""The tables of fits. Each only joins the rows that `rows.py` makes of the series' results."""

from collections.abc import Callable, Iterator, Sequence

from ..dag import plans
from ..report.tables import Rows
from . import rows
from .planned import Described
from .results import Result
from .stored import result_of

RISK = "risk risk_low risk_high"
RISKS = f"{RISK} risk_without_catastrophes"
GAIN = "risk_without_action gain gain_low gain_high"
CHANGE = "change change_low change_high p30 p50 p80"
LAST = "last_time last_count"


def _going_on(columns: str) -> str:
    return " ".join(f"{column}_if_trend_goes_on" for column in columns.split())


def _joined(fits: str, rows_of: Callable[[Result], Iterator[rows.Row]], *columns: str) -> Rows:
    """`fits` is the path of their plan. New columns go last, so that the old keep their places."""
    described: Sequence[Described] = plans.read(fits)
    named = [
        {"fit": source.fit, "series": source.series} | row
        for fit in described
        for source in fit.sources_in(rows_of.__name__)
        for row in rows_of(result_of(source))
    ]
    return Rows(named, ["fit", "series", *" ".join(columns).split()])


def models(fits: str) -> Rows:
    return _joined(fits, rows.models, "model probability status")


def parameters(fits: str) -> Rows:
    return _joined(fits, rows.parameters, "model parameter median low high echoes_prior")


def history(fits: str) -> Rows:
    columns = "replicate time count size size_low size_high catastrophe residual bad_count"
    return _joined(fits, rows.history, columns)


def risk(fits: str) -> Rows:
    return _joined(
        fits,
        rows.risk,
        f"replicate threshold horizon {RISKS} status {LAST} risk_if_trend_goes_on",
        "trend trend_low trend_high trend_changed trend_before",
        _going_on("risk_low risk_high"),
        "falling probability_falling threshold_share risk_without_doubtful_counts",
        "change_over_record assumed_detection_limit risk_if_zeros_below_threshold",
    )


def what_if(fits: str) -> Rows:
    columns = f"replicate threshold action horizon {RISKS} {GAIN} {LAST} note"
    return _joined(fits, rows.what_if, columns, _going_on(f"{RISK} {GAIN}"), "threshold_share")


def red_list(fits: str) -> Rows:
    return _joined(
        fits,
        rows.red_list,
        "replicate threshold generation_time category horizon risk_limit risk met",
        f"risk_low risk_high probability probability_met can_tell {LAST}",
        _going_on(f"{RISK} met probability probability_met"),
        "note",
    )


def decline(fits: str) -> Rows:
    columns = f"replicate generation_time period years {CHANGE} {LAST} note years_counted"
    return _joined(fits, rows.decline, columns, _going_on(CHANGE), "start end")


def trajectory(fits: str) -> Rows:
    return _joined(fits, rows.trajectory, "replicate time size size_low size_high counted")


def forecast(fits: str) -> Rows:
    return _joined(
        fits,
        rows.forecast,
        "replicate time size_low size_q25 size size_q75 size_high",
        f"threshold horizon {RISKS} {LAST}",
        _going_on("risk size"),
    )


def densities(fits: str) -> Rows:
    return _joined(fits, rows.densities, "parameter log value prior posterior support")
