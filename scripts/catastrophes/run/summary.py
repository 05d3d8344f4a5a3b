"""The page to read first, the run's closing lines, and its provenance."""

import base64
import csv
import io
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

import jinja2
from markupsafe import Markup, escape

from ..dag import plans
from ..equation_studies import summary as equations
from ..files import guarded
from ..fits.text import section as fits
from ..paper import summary as paper
from ..report.sections import Listing, Section, lines
from ..report.tables import by_stem
from ..studies import summary as studies
from . import reproduction
from .provenance import provenance
from .tasks import Run

MAX_ROWS = 300
MAX_CLOSING_SECTIONS = 4
PIXELS_PER_REM = 26.5  # so that a figure of the paper's full width fills the page's


def _caption(text: str) -> Markup:
    """Titles and panel letters are marked as in the report's reStructuredText."""
    return Markup(re.sub(r"\*\*(.+?)\*\*", r"<b>\1</b>", str(escape(" ".join(text.split())))))


def _figure(path: str, caption: str) -> dict[str, object]:
    """All at one scale, so that a narrow figure stays narrow."""
    png = Path(path).read_bytes()
    pixels = int.from_bytes(png[16:20], "big")  # the width, in its header
    data, rem = base64.b64encode(png).decode(), round(pixels / PIXELS_PER_REM, 1)
    return {"data": data, "rem": rem, "caption": _caption(caption)}


def _closing(section: Section) -> str:
    doubts = [f"Doubt: {doubt}" for doubt in section.doubts]
    sentences = [*section.answers, *doubts, *section.reading]
    return f"{section.title}\n" + "".join(f"  {sentence}\n" for sentence in sentences)


def _sections(
    run: Run, paths: Mapping[str, str], own: Sequence[str], figures: Sequence[str]
) -> list[Section]:
    """`paths` are the tables of the whole run, by name, and `own` those in the studies' folders."""
    of_the_paper = [name for name in figures if name in run.config["figures"]]
    sections = [paper.section(paths, of_the_paper)] if of_the_paper else []
    settings = {name: run.config["studies"][name] for name in run.user_studies}
    logistic = [name for name in settings if "equations" not in settings[name]]
    sections += studies.sections(paths, logistic)
    for name in (name for name in settings if name not in logistic):
        tables = by_stem(path for path in own if Path(path).parent.name == name)
        sections.append(equations.section(run.plan(name).path, tables, settings[name]["optimise"]))
    return [*sections, *fits.sections(plans.read(run.plan("run.fits").path))]


def summarise(run: Run, results: Sequence[str], captions: Mapping[str, str]) -> list[str]:
    """The page, the provenance and the closing lines. `captions` are by the paths of figures."""
    figures = {Path(path).stem: _figure(path, caption) for path, caption in captions.items()}
    own = [path for path in results if Path(path).parent.parent.name == "tables"]
    paths = by_stem(path for path in results if path not in own)
    sections = _sections(run, paths, own, list(figures))
    others = [name for name in figures if not any(name in part.figures for part in sections)]
    verified = Path(paths["verified"]).read_text(encoding="utf-8") if "verified" in paths else ""
    verified += reproduction.verdict(paths)

    facts = provenance(run.root, plans.read(run.plan("run.about").path))
    records = [Listing("Versions and config", ["Key", "Value"], [*facts.items()])]
    if times := lines(paths, "run_times"):
        records.append(Listing("CPU time", [*times[0]], [[*line.values()] for line in times]))
    template = Path(__file__).with_name("summary.html").read_text(encoding="utf-8")
    page = jinja2.Template(template, autoescape=True, undefined=jinja2.StrictUndefined).render(
        sections=sections,
        figures=figures,
        others=others,
        verified=verified,
        records=records,
        most=MAX_ROWS,
    )

    closing = [_closing(section) for section in sections[:MAX_CLOSING_SECTIONS]]
    if more := len(sections) - len(closing):
        closing.append(f"The page has {more} more.\n")
    csv.writer(table := io.StringIO(), lineterminator="\n").writerows(
        [("key", "value"), *zip(facts, map(guarded, facts.values()), strict=True)]
    )
    return [page, table.getvalue(), "".join(closing) + verified]
