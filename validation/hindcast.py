"""Hindcasts by the protocol of docs/hindcasts.md: `python validation/hindcast.py COUNTS`.

Any file that `catastrophes.read_counts` reads unaided will do. Series with zeros or fewer than 16
counts cannot be scored, and are left out with a word.
"""

import argparse
import json
import math
import subprocess
import sys
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

import catastrophes as c
from catastrophes.cli.run import snakemake_command
from catastrophes.config.loading import load_config
from catastrophes.files import HOME
from catastrophes.fits import shards
from catastrophes.inference import outlook
from catastrophes.inference.posterior import Posterior, without_catastrophes
from catastrophes.report import theme
from catastrophes.report.tables import write_table
from catastrophes.run.pipeline import Pipeline
from hindcast_figure import hindcast_figure

FEWEST, HELD_OUT, DRAWS, FALL, YEARS = 15, 10, 4000, 5, 20
OURS = "all four models"


def split(table: pd.DataFrame) -> dict[str, tuple[pd.DataFrame, pd.DataFrame]]:
    parts = {}
    for name, rows in table.groupby("series"):
        if len(rows) <= FEWEST or not rows["count"].all():
            print(f"Left out {name!r}: it has zeros or too few counts.", file=sys.stderr)
            continue
        fitted = max(FEWEST, len(rows) - HELD_OUT)
        parts[str(name)] = rows[:fitted], rows[fitted:]
    return parts


def fit_in_workflow(past: pd.DataFrame, folder: Path) -> Iterator[tuple[str, Posterior]]:
    folder.mkdir(parents=True, exist_ok=True)
    past.to_csv(folder / "fitted.csv", index=False)
    fit = {"counts": str(folder / "fitted.csv"), "threshold": 1, "horizons": YEARS, "draw": []}
    config = {"figures": [], "output": str(folder), "fits": {"hindcast": fit}}
    (overlay := folder / "config.json").write_text(json.dumps(config))
    began = time.perf_counter()
    subprocess.run(snakemake_command(["--configfile", str(overlay)]), check=True)
    print(f"The workflow took {time.perf_counter() - began:.0f} s.")
    pipeline = Pipeline(load_config([HOME / "config/config.yaml", overlay]))
    for source in pipeline.plans["fit_models"].settings:
        if not source.shards:
            sys.exit(f"{source.series!r} is {source.fault}; take it out of the file.")
        yield source.series, shards.read(source.shards.paths[0])[0]


def dennis(past: pd.DataFrame, later: pd.DataFrame) -> tuple[float, float]:
    """The chance of the event, and the joint log density of the later log counts."""
    gaps, steps = np.diff(past["time"]), np.diff(np.log(past["count"]))
    mu = steps.sum() / gaps.sum()
    variance = ((steps - mu * gaps) ** 2 / gaps).sum() / (len(gaps) - 1)
    ahead = pd.concat([past.tail(1), later])
    gaps, steps = np.diff(ahead["time"]), np.diff(np.log(ahead["count"]))
    law = stats.norm(mu * gaps, np.sqrt(variance * gaps))
    paths = law.rvs((DRAWS, len(gaps)), random_state=0).cumsum(axis=1)
    return (paths.min(axis=1) <= -math.log(FALL)).mean(), law.logpdf(steps).sum()


def score(posterior: Posterior, past: pd.DataFrame, later: pd.DataFrame) -> Iterator[dict]:
    floor, settings = past["count"].iloc[-1] / FALL, posterior.settings
    plain = replace(settings, models=without_catastrophes(settings.models))
    fits = {
        "exponential with error": c.fit(
            past["time"], past["count"], settings.seed, models=["exponential"]
        ).posterior,
        "both without catastrophes": replace(posterior, settings=plain),
        OURS: posterior,
    }
    results = {"Dennis": dennis(past, later)} | {
        method: (
            (outlook.forecast(fit, later["time"], DRAWS).min(axis=1) <= floor).mean(),
            outlook.log_predictive(fit, later["time"], later["count"]).sum(),
        )
        for method, fit in fits.items()
    }
    risk = outlook.risk(posterior, YEARS, floor)
    facts = {"counts": len(later), "fell": later["count"].min() <= floor}
    facts |= {"catastrophes": posterior.catastrophe_probability, "status": posterior.status}
    facts |= {"risk": risk.risk[0], "risk_ignoring": risk.risk_without_catastrophes[0]}
    for method, (chance, density) in results.items():
        brier = (chance - facts["fell"]) ** 2
        yield facts | {"method": method, "chance": chance, "brier": brier, "density": density}


def compared(scores: pd.DataFrame) -> pd.DataFrame:
    """Each method's scores, and what all four models gain on it."""
    ours, rows = scores[scores["method"] == OURS].set_index("series"), []
    counts, root = ours["counts"], math.sqrt(len(ours))
    for method, part in scores.set_index("series").groupby("method", sort=False):
        lower, higher = part["brier"] - ours["brier"], ours["density"] - part["density"]
        gain = higher.sum() / counts.sum()
        row = {"method": method, "series": len(part), "brier": part["brier"].mean()}
        row |= {"brier_gain": lower.mean(), "brier_gain_se": lower.std() / root}
        row |= {"density": part["density"].sum() / counts.sum(), "density_gain": gain}
        row |= {"density_gain_se": (higher - gain * counts).std() / counts.mean() / root}
        rows.append(row | {"series_better": int((higher > 0).sum())})
    return pd.DataFrame(rows)


def summary(scores: pd.DataFrame) -> pd.DataFrame:
    supported = scores["catastrophes"] > 0.9
    groups = {"all": scores, "supported": scores[supported], "others": scores[~supported]}
    return pd.concat(
        compared(rows).assign(
            group=name,
            mean_risk=rows["risk"].mean(),
            mean_risk_ignoring=rows["risk_ignoring"].mean(),
            share_fell=rows["fell"].mean(),
        )
        for name, rows in groups.items()
        if len(rows)
    ).rename(columns={"series": "number"})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("counts", type=Path)
    parser.add_argument("--output", type=Path, default="runs/hindcast")
    args = parser.parse_args()
    try:
        parts = split(c.read_counts(args.counts))
    except c.InputError as error:
        sys.exit(f"Error: {error}")
    if len(parts) < 2:
        sys.exit(f"Error: {args.counts} needs two series or more that can be scored.")
    fits = fit_in_workflow(pd.concat(past for past, _ in parts.values()), args.output)
    scores = pd.DataFrame(
        {"series": name} | row for name, fit in fits for row in score(fit, *parts[name])
    )
    write_table(scores, args.output / "scores.csv")
    write_table(table := summary(scores), args.output / "hindcast.csv")
    theme.draw(lambda: hindcast_figure(scores, OURS), [str(args.output / "hindcast.png")])
    print(table.to_string(index=False, float_format="{:.3f}".format))


if __name__ == "__main__":
    main()
