"""The keys `style` and `formats`, as a user meets them."""

import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import matplotlib as mpl
import pytest
from matplotlib.text import Text
from PIL import Image

from catastrophes.checks import InputError
from catastrophes.config.loading import load_config
from catastrophes.config.schema import FORMATS
from catastrophes.paper.figures import figure2
from catastrophes.report import style, theme
from catastrophes.run.pipeline import _is_as_published
from runner import ROOT, due

JOURNAL = "font.family: STIXGeneral\nfont.size: 10  # points\nfigure.figsize: 7, 5\n"


def configured(**keys):
    return load_config([ROOT / "config/config.yaml"], keys)


@pytest.fixture
def file(tmp_path):
    (path := tmp_path / "journal.mplstyle").write_text(JOURNAL)
    return path


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (b"\nfont.size 9", "line 2: 'font.size 9' should be `key: value`"),
        (b"font.size: 9\nfont.size: 8", "line 2: font.size is given twice"),
        (b"font.sise: 9", "line 1: 'font.sise' is no setting"),
        (b"font.size: big", "line 1: font.size: .*'big'"),
        (b"figure.figsize: 0, 3", "figure.figsize should be above 0"),
        (b"font.family: No Such Font", "no font named No Such Font"),
        (b"font.sans-serif: No Such Font", "no font named No Such Font"),
        (b"text.usetex: True", "text.usetex is not supported"),
        (b"\x89PNG", "not text"),
    ],
)
def test_a_bad_style_is_refused_with_its_cause(file, text, cause):
    file.write_bytes(text)
    with pytest.raises(InputError, match=f"^style: .*{cause}"):
        configured(style=str(file))


def test_without_matplotlib_the_file_and_its_lines_are_still_checked(file, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert configured(style=str(file)).style == str(file)
    with pytest.raises(InputError, match=r"^style: cannot read .*absent: No such file"):
        configured(style=str(file.with_name("absent")))
    file.write_text("font.size = 9")
    with pytest.raises(InputError, match="should be `key: value`"):
        configured(style=str(file))


def test_a_config_without_a_style_loads_no_matplotlib():
    code = (
        "import sys; from catastrophes.run.pipeline import load_config;"
        "load_config(['../config/config.yaml']); sys.exit('matplotlib' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT / "scripts").returncode == 0


def test_matplotlibs_own_styles_are_read_as_it_reads_them():
    paths = sorted(Path(mpl.get_data_path(), "stylelib").glob("*.mplstyle"))
    assert paths
    for path in paths:
        theirs = dict(mpl.rc_params_from_file(path, use_default_template=False))
        ours = style.read(str(path))
        assert ours == theirs | {"font.family": ours["font.family"]}, path


def test_formats_always_hold_the_png():
    assert configured().formats == ("png", "pdf")
    assert configured(formats="SVG").formats == ("png", "svg")
    assert configured(formats=["pdf", "png", "pdf"]).formats == ("png", "pdf")
    with pytest.raises(InputError, match=r"^formats: 'svgz' is unknown; did you mean 'svg'"):
        configured(formats=["svgz"])


def test_neither_key_stops_the_comparison_with_the_published_tables(file):
    assert _is_as_published(configured(style=str(file), formats=["svg"]))
    assert not _is_as_published(configured(seed=2))


def test_all_text_and_the_width_follow_the_style(file):
    tables = [ROOT / f"results/published/cumulants_{n}.csv" for n in ("over_time", "along_beta")]

    def drawn(path):
        with theme.applied(path):
            figure = figure2(*tables)
            return figure, [text for text in figure.findobj(Text) if text.get_text()]

    (plain, before), (styled, after) = drawn(""), drawn(str(file))
    assert (plain.get_figwidth(), styled.get_figwidth()) == (6.5, 7)
    assert {text.get_fontsize() for text in after} == {1.25 * t.get_fontsize() for t in before}
    assert {text.get_fontname() for text in after} == {"STIXGeneral"}


def test_every_format_has_the_same_bytes_each_time_and_mathematics_the_styles_font(file, tmp_path):
    def make():
        figure = theme.new_figure(1, 2)
        figure.add_subplot().set(xlabel=r"rate $\lambda K$", xticks=[], yticks=[])
        return figure

    for name in "ab":
        theme.draw(make, [str(tmp_path / f"{name}.{kind}") for kind in FORMATS], str(file))
    for kind in FORMATS:
        assert (tmp_path / f"a.{kind}").read_bytes() == (tmp_path / f"b.{kind}").read_bytes()
    svg = (tmp_path / "a.svg").read_text()
    assert "STIXGeneral-Italic" in svg
    assert "DejaVu" not in svg


def test_an_edit_to_the_style_redraws_the_figures(workflow):
    (file := workflow.folder / "a {journal}'s.mplstyle").write_text(JOURNAL)
    config = {"figures": ["figure1"], "style": file.name, "formats": ["svg"]}
    figures = workflow.folder / "figures"
    workflow.run(config)
    assert {path.name for path in figures.iterdir()} == {"figure1.png", "figure1.svg"}
    assert ElementTree.parse(figures / "figure1.svg").getroot().get("width") == "504pt"

    file.write_text("figure.figsize: 5, 5\nsavefig.dpi: 100")
    assert due(workflow.run(config, "-n")) == {"plot_figure1", "summarise", "all"}
    shutil.rmtree(workflow.folder / ".snakemake")
    workflow.run(config, "figures/figure1.png")
    assert not workflow.simulated
    with Image.open(figures / "figure1.png") as image:
        assert image.width == 500
