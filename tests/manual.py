"""What docs/tables.md says that a table holds."""

import re

from runner import ROOT


def undescribed_columns(name, columns):
    """Those with no row among the shared columns, or under the table's own heading."""
    parts = re.split(r"^#+ (.*)\n", (ROOT / "docs/tables.md").read_text(), flags=re.MULTILINE)
    names = [name, "extinction_times"] if name == "step_bias" else [name]
    described = set()
    for heading, text in zip(parts[1::2], parts[2::2], strict=True):
        if heading == "Columns that tables share" or any(f"`{n}`" in heading for n in names):
            for first_cell in re.findall(r"^\| (`.*?) \|", text, re.MULTILINE):
                described |= set(re.findall(r"`(\w+)`", first_cell))
    kinds_as_documented = (re.sub(r"^(lambda|f)_(?!base$).+", r"\1_NAME", c) for c in columns)
    return set(kinds_as_documented) - described
