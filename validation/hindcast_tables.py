"""The hindcasts' tables, from the records of `scores`. Standard errors are between series."""

import math
from itertools import pairwise

import pandas as pd

from scores import OURS
from trials import SUPPORTED

EDGES = [0, 0.5, 0.8, 0.95, 1]  # of the bands of the chance of being seen again


def per(values: pd.Series, counts: pd.Series) -> tuple[float, float]:
    """A ratio of sums, and its standard error."""
    ratio = values.sum() / counts.sum()
    return ratio, (values - ratio * counts).std() / counts.mean() / math.sqrt(len(values))


def divisors(rows: pd.DataFrame) -> dict[str, pd.Series]:
    """What each score is per: a series, or a forecast count."""
    return {"brier": pd.Series(1, rows.index), "rps": rows["counts"], "density": rows["counts"]}


def comparable(scores: pd.DataFrame) -> pd.DataFrame:
    """The rows of the series that every method forecast."""
    ours = scores[(scores["method"] == OURS) & scores["brier"].notna()]
    return scores.merge(ours[["database", "series"]])


def methods(scores: pd.DataFrame) -> pd.DataFrame:
    """Each method's scores, and what ours gains on it: above 0 is in our favour."""
    table = []
    for (database, method), rows in comparable(scores).groupby(["database", "method"], sort=False):
        rows = rows.set_index("series")
        ours = scores[(scores["database"] == database) & (scores["method"] == OURS)]
        ours = ours.set_index("series").loc[rows.index]
        line = {"database": database, "method": method, "series": len(rows)}
        for name, counts in divisors(rows).items():
            gain = ours[name] - rows[name] if name == "density" else rows[name] - ours[name]
            line[name] = per(rows[name], counts)[0]
            line[f"{name}_gain"], line[f"{name}_gain_se"] = per(gain, counts)
        line["worst_density"] = rows["density"].min()
        line["inside_90"] = per(rows["inside"], rows["counts"])[0]
        table.append(line | {"mean_chance": rows["chance"].mean(), "fell": rows["fell"].mean()})
    return pd.DataFrame(table)


def statuses(scores: pd.DataFrame) -> pd.DataFrame:
    """Our forecasts, by whether the fit was `ok`. Series with zeros count in the first three."""
    table = []
    for database, ours in scores[scores["method"] == OURS].groupby("database", sort=False):
        for ok, rows in ours.groupby(ours["status"] == "ok"):
            line = {"database": database, "ok": ok, "series": len(rows)}
            line |= {"share": len(rows) / len(ours), "worst_density": rows["density"].min()}
            rows = rows.dropna(subset="brier")
            for name, counts in (divisors(rows) | {"inside": rows["counts"]}).items():
                if len(rows):
                    line[name], line[f"{name}_se"] = per(rows[name], counts)
            table.append(line)
    return pd.DataFrame(table)


def decades(scores: pd.DataFrame) -> pd.DataFrame:
    """Each method's 90% bands, 18 to 40 years ahead: the shares of counts in, below and above."""
    scores = scores.assign(inside=~(scores["below"] | scores["above"]))
    table = scores.groupby(["database", "method"], sort=False).agg(
        series=("inside", "size"),
        inside_90=("inside", "mean"),
        se=("inside", "sem"),
        below=("below", "mean"),
        above=("above", "mean"),
        rps=("rps", "mean"),
    )
    return table.reset_index()


def catastrophes(scores: pd.DataFrame) -> pd.DataFrame:
    """The mean risk with and without catastrophes, in all and where the counts support them."""
    ours = comparable(scores).query("method == @OURS")
    supported = (ours["catastrophes"] > SUPPORTED).rename("supported")
    groups = pd.concat([ours.assign(group="all"), ours[supported].assign(group="supported")])
    return (
        groups.groupby(["database", "group"], sort=False)
        .agg(series=("risk", "size"), risk=("risk", "mean"), ignoring=("risk_ignoring", "mean"))
        .reset_index()
    )


def seen_again(zeros: pd.DataFrame) -> pd.DataFrame:
    """By the forecast chance, by the run of zeros, and in all."""
    labels = [f"chance {low} to {high}" for low, high in pairwise(EDGES)]
    bands = pd.cut(zeros["chance"], EDGES, labels=labels, include_lowest=True)
    zeros = zeros.assign(brier=(zeros["chance"] - zeros["seen"]) ** 2)
    groups = [
        zeros.assign(group=bands).sort_values("chance"),
        zeros.assign(group="zeros in a row: " + zeros["zeros"].astype(str)),
        zeros.assign(group="all"),
    ]
    return (
        pd.concat(groups)
        .groupby("group", sort=False)
        .agg(
            cases=("seen", "size"),
            chance=("chance", "mean"),
            seen=("seen", "mean"),
            se=("seen", "sem"),
            brier=("brier", "mean"),
        )
        .reset_index()
    )
