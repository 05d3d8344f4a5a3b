import subprocess
import sys

import numpy as np
import pytest

import catastrophes as c
from runner import ROOT

MODEL = c.LRC(r=1, K=1e4, lam=0.1, f=0.01)


def test_seed_selects_the_numbers_and_spelling_does_not():
    times = c.extinction_times(MODEL, trials=100, seed=3)
    respelled = c.LRC("1", "10_000", 0.3 / 3, "1e-2")
    np.testing.assert_array_equal(
        times, c.extinction_times(respelled, trials=1e2, seed=np.int64(3))
    )
    assert not np.isin(times, c.extinction_times(MODEL, trials=100, seed=4)).any()


def test_known_outcomes_need_no_simulation():
    assert (c.extinction_times(c.LES(1, 100, 0), 5) == np.inf).all()
    assert (c.extinction_times(c.LRC(1, 100, 0, 0.5), 5, scheme="paper") == np.inf).all()
    assert (c.extinction_times(MODEL, 5, x0=1) == 0).all()


def test_a_horizon_makes_a_hopeless_cell_cheap():
    model = c.LES(1, 1e9, 0.3)
    with pytest.raises(c.InputError, match=r"^budget: "):
        c.extinction_times(model)
    assert np.isinf(c.extinction_times(model, 100, horizon=50)).all()


@pytest.mark.parametrize(
    ("key", "options"),
    [
        ("trials", {"trials": 0}),
        ("trials", {"trials": 2.5}),
        ("trials", {"trials": 1e9}),
        ("x0", {"x0": -1}),
        ("K", {"threshold": 1e4}),
        ("seed", {"seed": -1}),
        ("scheme", {"scheme": "euler"}),
        ("dt", {"dt": 0.01}),
        ("horizon", {"horizon": 0}),
        ("dt", {"scheme": "paper", "dt": 10}),
        ("dt", {"scheme": "paper", "x0": 1e7}),
    ],
)
def test_bad_arguments_are_named(key, options):
    with pytest.raises(c.InputError, match=f"^{key}: "):
        c.extinction_times(MODEL, **options)


def test_a_coarse_paper_step_warns():
    with pytest.warns(UserWarning, match="badly biased"):
        c.extinction_times(c.LRC(1, 100, 20, 0.5), 5, scheme="paper")


@pytest.mark.parametrize(
    ("work", "absent"),
    [
        ("import catastrophes.run.startup", {"numba", "llvmlite", "pandas", "matplotlib"}),
        (
            "import catastrophes.simulation.run, catastrophes.simulation.shards",
            {"numba", "scipy", "pydantic"},
        ),
    ],
)
def test_stages_import_only_what_they_need(work, absent):
    command = [sys.executable, "-c", f"{work}; import sys; print(*sys.modules)"]
    assert not absent & set(
        subprocess.check_output(command, cwd=ROOT / "scripts", text=True).split()
    )
