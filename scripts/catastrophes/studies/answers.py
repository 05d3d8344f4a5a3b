"""Studies' parts of the summary page."""

from collections.abc import Mapping, Sequence

from ..sections import Section


def sections(paths: Mapping[str, str], names: Sequence[str]) -> list[Section]:
    return [Section(name, [], [f"study_{name}"]) for name in names]
