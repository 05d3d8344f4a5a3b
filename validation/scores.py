"""The hindcasts' scores of one real series, by the protocol of docs/hindcasts.md."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

import catastrophes as c
from catastrophes.inference.forecast import counts as later_counts
from catastrophes.inference.forecast import futures
from catastrophes.inference.models.growth import twins
from peers import fit_peers
from trials import Record

Part = tuple[np.ndarray, np.ndarray]  # times and counts

OURS, PLAIN = "ours", "ours without catastrophes"
FEWEST = 15  # counts that are fitted
HELD_OUT = 10  # the most counts that are forecast in the ten-year scores
PATHS = 4000  # in a forecast
FALL = 5  # the Brier score is of a fall by this factor
RISK_YEARS = 20  # of the risks that are compared with and without catastrophes
CELL_POINTS = 16  # over which a whole count's density is averaged
BEFORE_A_ZERO, AFTER_A_ZERO = 10, 5  # the counts that a case of zeros needs
RUNS = (1, 3)  # the zeros in a row after which a return is forecast
NEAREST, FARTHEST = 18, 40  # years from the last fitted count, in a long-range forecast


def is_whole(counts: np.ndarray) -> bool:
    return bool((counts % 1 == 0).all())


def cell_points(counts: np.ndarray, whole: bool) -> np.ndarray:
    """[count, point]: the ln counts over which a density is averaged. n stands for n ± ½."""
    if not whole:
        return np.log(counts)[:, None]
    low, high = np.log(counts - 0.5)[:, None], np.log(counts + 0.5)[:, None]
    return low + (high - low) * (np.arange(CELL_POINTS) + 0.5) / CELL_POINTS


def ranked_probability(forecasts: np.ndarray, outcomes: np.ndarray) -> np.ndarray:
    """For each time: the continuous ranked probability score of [path, time]."""
    ranked = np.sort(forecasts, axis=0)
    levels = (np.arange(len(ranked))[:, None] + 0.5) / len(ranked)
    return 2 * ((ranked - outcomes) * ((ranked > outcomes) - levels)).mean(axis=0)


def of_forecasts(forecasts: np.ndarray, past: np.ndarray, later: np.ndarray) -> Record:
    """The scores of [path, time] of counts.

    `chance` is the forecast's of a fall, `rps` is the ranked probability score, and `inside` is
    the number of later counts within the 90% band. A zero has no logarithm, so it stands for half
    an individual, or half the least count if that is less.
    """
    floor, zero = past[-1] / FALL, min(past.min(), 1) / 2
    chance, fell = (forecasts.min(axis=1) <= floor).mean(), later.min() <= floor
    logs = np.log(np.where(forecasts > 0, forecasts, zero))
    low, high = np.quantile(forecasts, [0.05, 0.95], axis=0)
    return {
        "chance": chance,
        "fell": fell,
        "brier": (chance - fell) ** 2,
        "rps": ranked_probability(logs, np.log(later)).sum(),
        "inside": ((low <= later) & (later <= high)).sum(),
    }


def split(times: np.ndarray, counts: np.ndarray) -> tuple[Part, Part]:
    """The part that is fitted, and the part that is forecast."""
    fitted = max(FEWEST, len(counts) - HELD_OUT)
    return (times[:fitted], counts[:fitted]), (times[fitted:], counts[fitted:])


def peer_records(times: np.ndarray, counts: np.ndarray) -> Iterator[Record]:
    """For a series without zeros. `rps`, `inside` and `density` are sums over `counts`."""
    (past_times, past), (later_times, later) = split(times, counts)
    whole = is_whole(counts)
    for method, peer in fit_peers(past_times, np.log(past)).items():
        forecasts = np.exp(peer.forecast(later_times, PATHS, np.random.default_rng(0)))
        density = peer.log_density(later_times, np.log(later), cell_points(later, whole)).sum()
        record = {"method": method, "counts": len(later), "density": density}
        yield record | of_forecasts(forecasts.round() if whole else forecasts, past, later)


def our_records(times: np.ndarray, counts: np.ndarray, **options: Any) -> Iterator[Record]:
    """The same, and what the fit says. A series with zeros gets only a density."""
    (past_times, past), (later_times, later) = split(times, counts)
    posterior = c.fit(past_times, past, **options).posterior
    facts = {"counts": len(later), "status": posterior.status, "zeros": not counts.all()}
    if not posterior.usable:
        yield facts | {"method": OURS}
        return
    facts["catastrophes"] = posterior.catastrophe_probability
    if not facts["zeros"]:
        (risk,) = futures.risk(posterior, RISK_YEARS, past[-1] / FALL)
        facts |= {"risk": risk.mean, "risk_ignoring": risk.without_catastrophes}
    plain = replace(posterior.settings, models=twins(posterior.settings.models))
    for method, fit in (OURS, posterior), (PLAIN, replace(posterior, settings=plain)):
        density = later_counts.log_predictive(fit, later_times, later).sum()
        record = facts | {"method": method, "density": density}
        if not facts["zeros"]:
            record |= of_forecasts(later_counts.forecast(fit, later_times, PATHS), past, later)
        yield record


def long_range_records(times: np.ndarray, counts: np.ndarray) -> Iterator[Record]:
    """Where the last count within FARTHEST years lies in a forecast from the first FEWEST."""
    past_times, past = times[:FEWEST], counts[:FEWEST]
    last = np.flatnonzero(times <= past_times[-1] + FARTHEST)[-1]
    years = times[last] - past_times[-1]
    if years < NEAREST or not counts.all():
        return
    fit = c.fit(past_times, past)
    if not fit.posterior.usable:
        return
    forecasts = {OURS: fit.forecast(times[[last]], PATHS)}
    for method, peer in fit_peers(past_times, np.log(past)).items():
        sizes = np.exp(peer.forecast(times[[last]], PATHS, np.random.default_rng(0)))
        forecasts[method] = sizes.round() if is_whole(counts) else sizes
    for method, forecast in forecasts.items():
        low, high = np.quantile(forecast, [0.05, 0.95])
        yield {
            "method": method,
            "years": years,
            "below": counts[last] < low,
            "above": counts[last] > high,
            "rps": of_forecasts(forecast, past, counts[[last]])["rps"],
        }


def zero_records(times: np.ndarray, counts: np.ndarray) -> Iterator[Record]:
    """At the first zero, and at the first third zero in a row: will it be seen again?"""
    for run in RUNS:
        for end in range(BEFORE_A_ZERO + 1, len(counts) - AFTER_A_ZERO + 1):
            if counts[end - run - 1] > 0 and not counts[end - run : end].any():
                fit, later = c.fit(times[:end], counts[:end]), slice(end, end + AFTER_A_ZERO)
                if fit.posterior.usable:
                    chance = fit.forecast(times[later], PATHS).any(axis=1).mean()
                    yield {"zeros": run, "chance": chance, "seen": counts[later].any()}
                    break
