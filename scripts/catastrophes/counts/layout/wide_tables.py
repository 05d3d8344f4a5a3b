"""Recognise the headings that are times, which make a table wide."""

import re

from ..options import Options
from ..values.cells import MONTH, folded
from ..values.dates import QUARTER
from ..values.durations import DECADE, duration
from ..values.numbers import is_number_or_date
from ..values.times import FOOTNOTE
from .vocabulary import COUNT, TIME, bare_name

DATED = re.compile(
    r"(?:x|y|yr|year)?[ _]?((?:1[5-9]|20)\d\d(?:[-/–]\d+){0,2}|\d\d?[-/.]\d\d?[-/.]\d{2,4})(?:\.0)?"
)
"""A year, season or date, perhaps with the letter that R puts before it, as in X1990."""
FEWEST_TIMES = 3
"""With fewer headings that are times, a table is not guessed to be wide."""
COUNT_IN_YEAR = re.compile(rf"(?:{COUNT.pattern})[ _.]?(?P<year>(?:1[5-9]|20)\d\d)")
LETTERED = re.compile(r"[a-z][-_ .]?\d+")
"""D1 and T1 may be a well and a transect, as well as a day and a time."""


def time_headings(names: list[str], options: Options) -> dict[int, str]:
    """The columns of a wide table, and the time of each; none in a long table."""
    if options.time or options.count or options.layout == "long":
        return {}
    texts = [FOOTNOTE.sub("", folded(name)) for name in names]
    found = {  # with any footnote put back, so that the account can tell of it
        i: time[1] + folded(names[i]).removeprefix(text)
        for i, text in enumerate(texts)
        if (time := DATED.fullmatch(text))
    }
    worded = {i: said for i, text in enumerate(texts) if (said := _worded_time(names[i], text))}
    if options.layout == "wide":
        return {i: name for i, name in enumerate(names) if is_number_or_date(name)} | worded | found

    starts_at_zero = any(re.fullmatch(r"\D+0+", texts[i]) for i in worded)  # no well is called D0
    if not starts_at_zero:
        worded = {i: time for i, time in worded.items() if not LETTERED.fullmatch(texts[i])}
    has_time_column = any(TIME.fullmatch(bare_name(name)) for name in names)
    if not has_time_column:
        found = worded | found
    if len(found) < FEWEST_TIMES:
        return {}
    first = min(found)  # from there on a heading that is not quite a time is a fault, not a note
    return {i: n for i, n in enumerate(names) if i > first and re.match(r"\d{4}", n)} | found


def _worded_time(name: str, text: str) -> str | None:
    """The time in a heading such as Day0, 06:00, Jan-19 or count_2019."""
    if found := COUNT_IN_YEAR.fullmatch(text):
        return found["year"]
    is_date = (MONTH.search(text) or ":" in text) and is_number_or_date(text)
    is_duration = duration(text) and not DECADE.fullmatch(text)
    return name if is_date or is_duration or QUARTER.fullmatch(text) else None
