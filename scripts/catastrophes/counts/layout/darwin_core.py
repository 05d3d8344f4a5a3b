"""The columns of a Darwin Core table of occurrences, as GBIF and OBIS export them."""

from typing import NamedTuple

from .table import Table
from .vocabulary import bare_name

TELLTALES = {"occurrenceid", "occurrencestatus", "gbifid", "basisofrecord", "eventdate"}
COUNTS = ("individualcount", "organismquantity")


class DarwinColumns(NamedTuple):
    """Each is empty where the table does not settle it."""

    time: list[int]
    counts: list[int]
    series: list[int]
    """Of the taxon and of the place."""


def darwin_columns(table: Table) -> DarwinColumns:
    places = {bare_name(name): i for i, name in enumerate(table.names)}
    if not (TELLTALES & set(places) and set(COUNTS) & set(places)):
        return DarwinColumns([], [], [])

    def fullest(*terms: str) -> list[int]:
        sizes = {places[term]: len(table.filled(places[term])) for term in terms if term in places}
        return [max(sizes, key=sizes.__getitem__)] if any(sizes.values()) else []

    year, month, day = fullest("year"), fullest("month"), fullest("day")
    parts = [*year, *month, *day] if year and month else year
    count = fullest(COUNTS[0]) or fullest(COUNTS[1])
    series = fullest("species", "scientificname") + fullest("locality", "locationid")
    return DarwinColumns(fullest("eventdate") or parts, count, series)
