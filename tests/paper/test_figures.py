"""What the paper's captions and text need a reader to find in its figures."""

import pytest

from catastrophes.config.loading import load_config
from catastrophes.dag.requests import Requests
from catastrophes.paper import figures
from catastrophes.report import theme
from catastrophes.report.tables import read_table
from catastrophes.sweeps import plan
from catastrophes.sweeps.tables import exact_columns
from runner import ROOT

PUBLISHED = ROOT / "results/published"


@pytest.fixture
def of_study(tmp_path):
    """The paths of one study's part of the published tables."""

    def part(study, name):
        rows = read_table(PUBLISHED / f"{name}.csv").query(f"study == '{study}'")
        rows.to_csv(path := tmp_path / f"{study}-{name}.csv", index=False)
        return path

    return lambda study, names=("extinction_times", "extinction_curves"): [
        part(study, name) for name in names
    ]


def legend_of(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


def ticks_in_sight(axis):
    low, high = axis.get_view_interval()
    return [tick for tick in axis.get_majorticklocs() if low <= tick <= high]


def test_figure_3_names_its_frames_and_its_marks(of_study):
    with theme.applied():
        *frames, _, b, c, d = figures.figure3(
            PUBLISHED / "stationary_histograms.csv",
            PUBLISHED / "cumulants_along_alpha.csv",
            of_study("figure3b"),
            of_study("figure3c"),
            *of_study("figure3d", ["exponents"]),
        ).axes
    numerals = [frame.texts[0].get_text().split()[0] for frame in frames]
    assert numerals == ["(i)", "(ii)", "(iii)", "(iv)", "(v)", "(vi)"]
    assert legend_of(frames[1]) == ["simulated", "exact"]
    assert legend_of(b) == legend_of(c) == ["LRC, simulated", "LES, simulated", "exact"]
    assert min(len(ticks_in_sight(axes.xaxis)) for axes in (frames[-1], d)) >= 5


def test_both_models_are_seen_at_the_threshold(of_study):
    with theme.applied():
        (axes,) = figures.supplementary1(of_study("supplementary1")).axes
    there = [line for line in axes.lines if [1, 0] in line.get_xydata().tolist()]
    (square,) = (line for line in there if line.get_marker() == "s")
    circle = max(line.get_markersize() for line in there if line.get_marker() == "o")
    assert circle > 1.5 * square.get_markersize()  # wider than its diagonal


def sweep_of_3b(**keys):
    overlay = {"figures": ["figure3"], "studies": {"figure3b": keys}}
    requests = Requests(load_config([ROOT / "config/config.yaml"], overlay))
    return next(plan.plans(requests, plan.sweep_studies(requests))).cells


def test_the_exact_curve_of_3b_nears_the_limit():
    sweep = sweep_of_3b()
    (curve,) = sweep.curves
    (limit,) = (cell.scenario for cell in sweep.cells if cell.scenario.model == "les")
    end = curve.scenario.at({"alpha": curve.values[-1]})
    assert 0.9 < exact_columns(end)["tau_exact"] / exact_columns(limit)["tau_exact"] < 1


def test_it_stops_before_its_solves_grow_slow():
    (curve,) = sweep_of_3b(alpha=[1, 5000], trials=2).curves
    assert curve.values[-3:] == [5000, 12_500, 40_000]
