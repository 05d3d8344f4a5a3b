import pytest
import yaml

from catastrophes import InputError
from catastrophes.config.loading import load_config
from catastrophes.dag import records
from catastrophes.run.pipeline import Pipeline
from runner import ROOT, study

DEFAULT = ROOT / "config/config.yaml"
CLEAN = """figures: []
studies:
  reef:
    r: 0.4
    K: [100, 1000, 10000]
    lambda: 0.1
    f: 0.02
"""


@pytest.fixture
def plan(tmp_path):
    def planned(overlay, **overrides):
        text = overlay if isinstance(overlay, str | bytes) else yaml.safe_dump(overlay)
        (tmp_path / "overlay.yaml").write_bytes(text.encode() if isinstance(text, str) else text)
        return Pipeline(load_config([DEFAULT, tmp_path / "overlay.yaml"], overrides))

    return planned


def ids(pipeline):
    return records.encode(pipeline.grids)


@pytest.mark.parametrize(
    "text",
    [
        *(
            CLEAN.replace("10000", spelling)
            for spelling in ("1e4", "1.0e4", "10_000", "'10000'", "010000")
        ),
        CLEAN.replace("lambda: 0.1", "lambda: [.1]"),
        CLEAN.replace("[100, 1000, 10000]", "[10000,100,1000]"),
        CLEAN.replace("[100, 1000, 10000]", "{from: 100, to: 1e4, points: 3, spacing: log}"),
        CLEAN.replace("[100, 1000, 10000]", "[1e4, {from: 100, to: 1000, points: 2}]"),
        CLEAN.replace("10000]", "{from: 100, to: 1e4, points: 3, spacing: log}]"),
        CLEAN.replace("    r: 0.4", "    <<: {r: 0.4, f: 0.9}"),
        CLEAN + "    compare: None\n    sigma: null\n",
        CLEAN.replace("\n", "\r\n"),
        "\ufeff" + CLEAN,
    ],
)
def test_spelling_does_not_matter(plan, text):
    assert ids(plan(text)) == ids(plan(CLEAN))


def test_a_value_does_matter(plan):
    assert ids(plan(CLEAN.replace("10000", "10001"))) != ids(plan(CLEAN))


def test_command_line_values_arrive_as_text(plan):
    given = plan(CLEAN, studies={"reef": {"K": "1e3", "f": "null", "sigma": "2", "lambda": "null"}})
    assert ids(given) == ids(
        plan({"figures": [], "studies": {"reef": {"r": 0.4, "K": 1000, "sigma": 2}}})
    )


def test_lists_and_ranges_override_each_other(plan):
    overlay = {
        "figure3c": {"K": [200, 300]},
        "supplementary1": {"x0": {"from": 2, "to": 4, "points": 3}},
    }
    studies = plan(
        {"figures": ["figure1"], "studies": overlay | {"figure3d": {"K": {"points": 5}}}}
    ).config.studies
    assert studies["figure3c"].K == (200, 300)
    assert studies["supplementary1"].x0 == (2, 3, 4)
    assert studies["figure3d"].K[::2] == (100, 1000, 10000)


BIG = {"from": 100, "to": 1000, "points": 1000}
MISTAKES = [
    (study(lamda=1), r"studies.reef.lamda: unknown key; did you mean 'lambda'"),
    (study(k=1), r"studies.reef.k: .* 'K'"),
    ({"sede": 1}, r"sede: .* 'seed'"),
    ({"figures": ["figure 3"]}, r"figures: 'figure 3' is unknown; did you mean 'figure3'"),
    (study(f=1.5), r"studies.reef.f: 1.5 must be between 0 and 1"),
    (study(**{"lambda": -0.1}), r"studies.reef.lambda: -0.1 must not be negative"),
    (study(r=float("nan")), r"studies.reef.r: '.nan' is not a"),
    (study(r=None), r"studies.reef.r: missing"),
    (study(f="0,2"), r"studies.reef.f: '0,2' has a comma"),
    (
        CLEAN.replace("lambda: 0.1", "lambda: [0,05]"),
        r"studies.reef.lambda: '0,05' looks like a decimal",
    ),
    (CLEAN.replace("10000]", "10,000]"), r"studies.reef.K: '10,000' looks like"),
    (
        CLEAN.replace("0.1", "{from: 0,1, to: 2, points: 3}"),
        r"studies.reef.lambda.1: .*decimal comma",
    ),
    (CLEAN + "    r: 2\n", r"studies.reef.r: given twice \(line 8\)"),
    (CLEAN + "    x0:\n", r"studies.reef.x0: has no value"),
    (study(K=[]), r"studies.reef.K: the grid has 0 values"),
    (study(K=[100, "1e2"]), r"studies.reef.K: 100 appears twice"),
    (study(K={"from": 1, "to": 9}), r"studies.reef.K.points: missing"),
    (study(K={"from": 0, "to": 9, "points": 3, "spacing": "log"}), r"studies.reef.K: log spacing"),
    (study(K=5, threshold=5), r"studies.reef.K: 5 must be above the threshold"),
    (study(fit_points=5), r"studies.reef.fit_points: 5 is more than the 3 values of K"),
    (study(sigma=1, compare="equal_mean"), r"studies.reef.sigma: 1 conflicts with f"),
    (study(sigma=1, f=None), r"studies.reef.f: missing.* needs `compare`"),
    (study(alpha=2), r"studies.reef.alpha: 2 needs"),
    (study("../reef"), r"studies: '../reef' is not safe as a file name"),
    (study("<b>reef</b>"), r"studies: .* is not safe"),
    (study("Figure3c"), r"studies: .* one file name"),
    ({"studies": {"reef": None}}, r"studies.reef: None should be a block"),
    ({"figures": []}, r"figures: \[\] leaves nothing to build"),
    (
        {"figures": "figure2", "panels": {"figure2": {"lambda": 0.2}}},
        r"panels.figure2.r: .*long-run growth",
    ),
    (
        study(**{"lambda": 100}) | {"scheme": "paper"},
        r"dt: lambda·dt = 100 × 0.01 = 1, .*studies.reef",
    ),
    (study(trials=1e9), r"studies.reef.trials: .* to 100,000,000"),
    (study() | {"trial_scale": 1e9}, r"trial_scale: .* to 100,000,000"),
    (study(K=BIG, r=BIG), r"studies.reef.r: the grids make 1,000,000 cells"),
    (study(K=BIG | {"points": 1e9}), r"studies.reef.K.points: "),
    (study(f=0.99999), r"studies: .*solver's limit"),
    (study(horizons=1e15, K=1e18, f=0.9), r"studies.reef.trials: .*the limit is"),
    ("a: [1\n", r".*overlay.yaml: lines 1 to 2: expected ',' or ']'"),
    (study(r=-0.1), r"studies.reef.r: -0.1 must be above 0 with a finite K; .*`K: inf`"),
    (study(K="inf", compare="equal_mean"), r"studies.reef.compare: .*a finite K"),
    (study(sigma=0.1) | {"scheme": "paper"}, r"scheme: .*LRC and LES models only.*studies.reef"),
    (study(catastrophes={"a": {"lambda": 1, "f": 0}}), r"studies.reef.lambda: conflicts with"),
    (study(catastrophes=[[1, 0]]), r"studies.reef.catastrophes: should name each kind"),
    (study(catastrophes={"a": {"f": 0}}), r"studies.reef.catastrophes.a.lambda: missing"),
    (study(catastrophes={"base": {}}), r"studies.reef.catastrophes: 'base' would clash"),
    (study(catastrophes={"=1+1": {}}), r"studies.reef.catastrophes: .* is not safe"),
    (study() | {"output": "~nobody-at-all/x"}, r"output: .* is in no user's home"),
    (study() | {"output": "$SCRATCH/x"}, r"output: \$SCRATCH is not expanded"),
]


@pytest.mark.parametrize(("overlay", "message"), MISTAKES, ids=[m[:40] for _, m in MISTAKES])
@pytest.mark.filterwarnings("ignore:study reef")
def test_a_mistake_gets_one_line(plan, overlay, message):
    with pytest.raises(InputError, match=f"^{message}") as error:
        plan(overlay)
    assert "\n" not in str(error.value)


@pytest.mark.parametrize("scheme", ["exact", "paper"])
@pytest.mark.filterwarnings("error")
def test_no_default_cell_is_over_budget(plan, scheme):
    grids = [grid.cells for grid in plan({"scheme": scheme}).grids if "." not in grid.name]
    rows = [row for grid in grids for row in grid.cells]
    assert {row.status for row in rows} == {"simulated", "already_extinct"}


def test_equal_cells_are_simulated_once(plan):
    twice = study() | {"studies": study("a")["studies"] | study("b")["studies"]}
    assert plan(twice).requests.orders == plan(study()).requests.orders


def test_a_tilde_is_the_home_folder(plan, monkeypatch):
    monkeypatch.setenv("HOME", "/somewhere")
    assert plan(study() | {"output": "~/pva"}).config.output == "/somewhere/pva"


@pytest.mark.parametrize("name", ["鳥", "बाघ", "นกเงือก", "e\u0301te\u0301"])
def test_names_in_any_script(plan, name):
    assert [grid.name for grid in plan(study(name)).grids] == [name, f"{name}.risks"]


def test_a_start_at_the_threshold_is_pointed_out(plan):
    with pytest.warns(UserWarning, match=r"x0 = 10 \(the default\) is not above the threshold"):
        plan(study(threshold=10))


def test_an_infinite_K_leaves_the_other_cells_alone(plan):
    before, after = (plan(study(K=K)).requests.orders.keys() for K in ([100], [100, "inf"]))
    assert len(after - before) == 1
    assert before < after
