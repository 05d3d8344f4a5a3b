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


def test_a_fresh_seed_or_a_generator_gives_new_numbers():
    def draw(seed):
        return tuple(c.extinction_times(MODEL, 3, seed=seed))

    rng = np.random.default_rng(1)
    first = draw(rng)
    assert len({first, draw(rng), draw(None), draw(None), draw(0)}) == 5
    assert first == draw(np.random.default_rng(1)) == draw(np.random.SeedSequence(1))
    assert tuple(c.extinction_times(MODEL, 3)) == draw(0)


@pytest.mark.parametrize("model", [c.LRC(0.3, 1e3, 0.1, 0.2), c.LES(0.3, 1e3, 0.6)], ids=str)
def test_a_distant_horizon_is_no_obstacle(model):
    assert np.isfinite(c.extinction_times(model, 3, horizon=1e15)).all()
    np.testing.assert_array_equal(
        c.extinction_times(model, 3, horizon=np.inf), c.extinction_times(model, 3)
    )


def test_times_follow_the_solved_risk():
    model = c.Population(0.15, sigma=0.25, catastrophes=[(0.04, 0.3)])
    with pytest.raises(c.InputError, match=r"^horizon: "):
        c.extinction_times(model)
    for each in (model, c.LES(0.3, 1e3, 0.6)):
        share = (c.extinction_times(each, 50_000, horizon=100) <= 5).mean()
        risk = c.extinction_risk(each, 5)
        assert abs(share - risk) < 4 * (risk / 50_000) ** 0.5
    assert c.extinction_times(c.Population(-1), 2) == pytest.approx([np.log(10)] * 2)
    assert np.isinf(c.extinction_times(c.Population(-1), 2, horizon=1)).all()


def test_arrays_broadcast_and_single_numbers_stay_floats():
    model = c.LRC(np.array(0.3), np.float32(1000), 0.1, 0.2)
    times = c.mean_extinction_time(model, x0=[10, 100])
    assert times.tolist() == [c.mean_extinction_time(model, x0) for x0 in (10, 100)]
    risks = c.extinction_risk(model, [50, 20, 0], x0=[[10], [100]])
    assert risks.shape == (2, 3)
    assert type(single := c.extinction_risk(model, 20, 100)) is float
    assert risks[1, 1] == pytest.approx(single, rel=5e-3)
    assert c.extinction_risk(model, []).shape == (0,)


@pytest.mark.parametrize(
    ("key", "call"),
    [
        ("model", lambda: c.extinction_risk("lrc", 10)),
        ("horizon", lambda: c.extinction_risk(MODEL, [10, -1])),
        ("horizon", lambda: c.extinction_risk(MODEL, np.nan)),
        ("horizon", lambda: c.extinction_risk(MODEL, None)),
        ("x0", lambda: c.extinction_risk(MODEL, [1, 2], x0=[3, 4, 5])),
        ("horizon", lambda: c.minimum_viable_K(MODEL)),
        ("horizon", lambda: c.minimum_viable_K(MODEL, horizon=5, mean_time=5)),
        ("horizon", lambda: c.minimum_viable_K(MODEL, risk=0.1, mean_time=5)),
        ("risk", lambda: c.minimum_viable_K(MODEL, horizon=5, risk=1e-20)),
        ("x0", lambda: c.elasticities(MODEL, x0=1)),
        ("horizon", lambda: c.elasticities(c.Population(1, sigma=0.1))),
        ("horizon", lambda: c.elasticities(c.LES(1, 100, 0.01), horizon=5)),
        ("K", lambda: c.stationary_pdf(c.Population(1, sigma=0.1), 1)),
        ("f", lambda: c.stationary_cdf(c.Population(1, 9, 0, [(0.1, 0)]), 1)),
        ("model", lambda: c.stationary_cdf(c.Population(1, 9, 0.1, [(0.1, 0.5)]), 1)),
    ],
)
def test_bad_questions_are_named(key, call):
    with pytest.raises(c.InputError, match=f"^{key}: "):
        call()


def test_a_coarse_paper_step_warns():
    with pytest.warns(UserWarning, match="badly biased"):
        c.extinction_times(c.LRC(1, 100, 20, 0.5), 5, scheme="paper")


@pytest.mark.parametrize(
    ("work", "absent"),
    [
        (
            "import catastrophes.run.startup, catastrophes.run.pipeline",
            {"numba", "llvmlite", "pandas", "matplotlib"},
        ),
        (
            "from catastrophes.dag import batches, logs, shards",
            {"numba", "scipy", "pydantic"},
        ),
        ("import catastrophes.run.summary", {"pandas", "pydantic"}),
        (
            "import catastrophes.studies.figure, catastrophes.fits.figures.drawing",
            {"scipy", "pydantic"},
        ),
    ],
)
def test_stages_import_only_what_they_need(work, absent):
    command = [sys.executable, "-c", f"{work}; import sys; print(*sys.modules)"]
    assert not absent & set(
        subprocess.check_output(command, cwd=ROOT / "scripts", text=True).split()
    )
