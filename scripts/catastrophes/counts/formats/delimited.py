"""The rows of delimited text."""

import csv
import re
from collections.abc import Iterator

from ...checks import InputError
from ..values.cells import Row
from .archives import MAX_BYTES
from .source import Multiline

LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")
COMMENT = re.compile(r"\s*#+(\s|$)")  # '#3' may be the name of a site
UNQUOTED = re.compile(r'gbifID\t[^"\n]*\n')  # GBIF writes quotes as they come


def rows(
    text: str, separator: str, quote: str, multiline: list[Multiline], strict: bool = True
) -> Iterator[Row]:
    """The rows that hold something, without comments. Those of several lines are also listed.

    `quote` is the mark that may enclose a cell; empty if none does.
    """
    done = 0  # the last line of the last row

    def lines() -> Iterator[str]:
        for before, found in enumerate(LINE.finditer(text)):
            line = found[0]
            if "#" in line and before == done and (comment := COMMENT.match(line)):
                # numpy writes its header as a comment, right above the numbers
                heads = not begun and text[found.end() : found.end() + 1].isdigit()
                line = line[comment.end() :] if heads else "\n"
            yield line.replace("\t", " ").strip() + "\n" if separator == " " else line

    begun = False
    if separator == "\t" and UNQUOTED.match(text):
        quote = ""
    # The default is too small for a cell such as a polygon, and cannot be set for one reader alone.
    csv.field_size_limit(max(csv.field_size_limit(), MAX_BYTES))
    reader = csv.reader(
        lines(), delimiter=separator, quotechar=quote or None, skipinitialspace=True, strict=strict
    )
    try:
        for cells in reader:
            start, done = done + 1, reader.line_num
            if done > start:
                multiline.append((start, done, list(cells)))
            if "".join(cells).strip():
                begun = True
                yield start, list(cells)
    except csv.Error:
        if strict:
            cause = 'a quoted cell does not end at a separator; write a quote inside one as ""'
            raise InputError("counts", f"line {done + 1}: {cause}") from None
