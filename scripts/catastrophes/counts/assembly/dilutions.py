"""Colonies on a plate follow the population only while the dilution stays the same."""

import re

import numpy as np

from ..arrays import Mask, by_series
from ..layout.vocabulary import MICROBES, words_in
from ..values.cells import MISSING, Cell, Fault, folded
from ..values.numbers import number
from ..wording import quoted
from .observations import Faults, Observations

CORRECTED = re.compile(
    r"\b(?:per|cfu|pfu|cells|copies) (?:100 )?(?:[μum]?l|[mk]?g|grams?|cm)\b|"
    r"\bper (?:gut|host|organ|animal|mouse|fly|worm|fish|larva|lung|spleen|leaf)\b|"
    r"\b(?:density|concentration|conc|titer|titre|corrected|undiluted|log|ln)\b"
)
"""In a heading's words, what shows that the dilution was allowed for: cfu ml, but not per 0 1 ml.
Anything else, such as per well, is taken for a count as it was seen."""
MOST_ON_A_PLATE = 3000
"""Colonies are counted where there are up to about 300; this is ten times that."""
REMEDY = (
    "multiply each count by its dilution factor (1,000 for three tenfold steps) and divide by the "
    "volume plated, in a column such as 'cfu_per_ml', and set `count` to that; or if the counts "
    "already allow for this, put 'per ml' in their heading"
)


def varying_dilutions(observed: Observations, used: Mask) -> Faults:
    """Where counts are too large for a plate, they may have been corrected, so it only warns."""
    if not observed.columns.dilutions:
        return {}
    entries, table = observed.entries, observed.table
    settings: dict[tuple[Cell, ...], int] = {}
    codes = [settings.setdefault(_setting(cells), len(settings)) for cells in entries.dilutions]
    setting = np.array(codes)[entries.dilution]
    headings = [words_in(table.with_unit(i).replace("/", " per ")) for i in observed.columns.counts]
    is_raw = np.array([not CORRECTED.search(" ".join(heading)) for heading in headings])
    used = used & is_raw[entries.column] & (observed.count > 0)  # 0 is 0 at any dilution
    summed = observed.options.combine == "sum"  # then all the series are one

    faults: Faults = {}
    for _, places in by_series(np.zeros_like(observed.series) if summed else observed.series, used):
        first, others = places[0], places[setting[places] != setting[places[0]]]
        if not len(others):
            continue
        series, line = int(observed.series[others[0]]), int(entries.line[others[0]])
        change = _change(observed, first, others[0])
        is_mostly_small = np.median(observed.count[places]) <= MOST_ON_A_PLATE
        if observed.count[places].max() <= MOST_ON_A_PLATE:
            cause = f"{change}, so the counts cannot be compared as they stand; {REMEDY}"
            faults[series] = Fault("count", cause).at(line)
        elif is_mostly_small or not MICROBES & set(headings[entries.column[first]]):
            text = f"The counts were read as they stand, though on line {line} {change}: {REMEDY}."
            observed.notes.warn(series, "dilution varies", text)
    return faults


def _setting(cells: tuple[Cell, ...]) -> tuple[Cell, ...]:
    """The same for 100, 100.0 and 1e2, and for all the ways of leaving a cell blank."""
    texts = ("" if text in MISSING else text for text in map(folded, cells))
    return tuple(text if (size := number(text, "point")) is None else size for text in texts)


def _change(observed: Observations, earlier: int, later: int) -> str:
    entries = observed.entries
    before, after = (entries.dilutions[entries.dilution[i]] for i in (earlier, later))
    place = next(i for i in range(len(before)) if _setting(before)[i] != _setting(after)[i])
    old, new = (quoted(own[place]) if folded(own[place]) else "blank" for own in (before, after))
    column = observed.table.quoted(observed.columns.dilutions[place])
    return f"{column} is {new}, but {old} on line {entries.line[earlier]}"
