"""The flags of a fit's status in words. Each says what was found, and what to do."""

from collections.abc import Callable, Iterable

from ...inference.diagnostics import HIDDEN_DECLINE
from ...report import words
from ...report.caveats import Caveat, as_status

MOST_NAMED = 4  # counts in one flag


def _named(counts: tuple[tuple[float, float, str | None], ...]) -> str:
    """Such as "46 at 2005 and 0 at 2011"."""
    names = [
        f"{count:.7g} at {time:.7g}" + ("" if replicate is None else f" in {replicate!r}")
        for count, time, replicate in counts[:MOST_NAMED]
    ]
    more = len(counts) - MOST_NAMED
    return words.listed([*names, f"{more} more"] if more > 0 else names)


TEXTS: dict[str, Callable[..., str]] = {
    HIDDEN_DECLINE: lambda: (
        "the counts fall, but your prior for the trend (mu, or else r) rules that out, so the risk "
        "may be far too low (give mu a prior that allows a decline)"
    ),
    "few counts": lambda number: (
        f"with {number}, the answer rests largely on the priors, so trust its interval rather than "
        "its mean"
    ),
    "taken for hosts": lambda: (
        "each count was taken to be of another host, though most times have only one, so if one "
        "population was followed, remove any repeated rows, or drop `replicates`"
    ),
    "bad counts": lambda *counts: (
        f"the fit largely ignores {_named(counts)} as unlike the rest, so check the records, and "
        "if they hold set the prior bad_count to 0"
    ),
    "too smooth": lambda: (
        "these look interpolated or modelled, which hides the ups and downs that a risk depends "
        "on, so fit the raw counts if you can"
    ),
    "jump": lambda *counts: (
        f"the step to {_named(counts)} is unlike any other, so check for a change of unit, method "
        "or area, and if there was one fit only the counts since"
    ),
    "wild swings": lambda factor: (
        f"counts typically change {factor:.2g}-fold from one to the next, so forecasts are vague "
        "(check that they are of one population, at one season)"
    ),
    "ended at zero": lambda gone, of: (
        (f"{gone} of the {of} populations" if of > 1 else "the population")
        + " may be gone already, or only have been missed, so search again before relying on the "
        "risk"
    ),
    "unconfirmed crash": lambda *counts: (
        f"only the count of {_named(counts)} shows it, so check that count, and see how the risk "
        "changes without it"
    ),
    "lone low count": lambda *counts: (
        f"{_named(counts)} may be a crash or a bad count, as the next is back up, so check the "
        "records, and compare the risk without it"
    ),
    "poor fit": lambda: (
        "the counts stray further than the models allow, so intervals are too narrow (try more "
        "models, or wider priors)"
    ),
    "cycles": lambda: (
        "the counts rise and fall in a pattern that no model here has, so the risk may be too high "
        "(if it is the seasons, fit one count a year)"
    ),
    "far from its prior": lambda *names: (
        f"{', '.join(names)} came out beyond anything expected, so check the units and the "
        "generation_time, or give a prior"
    ),
    "poor convergence": lambda *models: (
        f"the fit of {', '.join(models)} did not settle, so see whether another seed gives the "
        "same answer"
    ),
    "unused prior": lambda *names: (
        f"no chosen model has {' or '.join(names)}, so drop the prior or choose a model that uses "
        "it"
    ),
    "unused generation time": lambda: (
        "it does not pace the broad defaults, so if the priors should follow it, set defaults to "
        "learnt"
    ),
}


def worded(caveat: Caveat) -> Caveat:
    """A refusal, a failure and any flag in a shard of version 0.4 or before have their text."""
    return caveat if caveat.text else Caveat(caveat.code, TEXTS[caveat.code](*caveat.values))


def status(caveats: Iterable[Caveat]) -> str:
    return as_status([*map(worded, caveats)])
