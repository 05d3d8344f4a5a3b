"""Exactly what is needed reruns."""

import re

import pytest

from runner import EXPONENTS, TIMES, Workflow, copy_checkout, due, study


@pytest.fixture
def run(workflow, tmp_path):
    workflow.checkout = copy_checkout(tmp_path / "checkout")
    return workflow.run


def edit(workflow, module, old, new):
    path = workflow.checkout / "scripts/catastrophes" / module
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def test_editing_a_study(run, workflow):
    run(study(), EXPONENTS)
    first = workflow.text(TIMES), workflow.text(EXPONENTS)

    printed = run(study(K=[100, 200, 300, 400]), EXPONENTS)
    assert re.search(r"now: .*studies.reef.K: \[100.0, 200.0, 300.0, 400.0\]", printed)
    assert len(workflow.simulated) == 1
    assert workflow.table("exponents")["K_from"].item() == 300

    run(study("renamed", K=[100, 400]), EXPONENTS)
    assert not workflow.simulated
    rows = workflow.table("extinction_times")[["study", "K"]].to_numpy().tolist()
    assert rows == [["renamed", 100], ["renamed", 400]]

    run(study(), EXPONENTS)
    assert not workflow.simulated
    assert (workflow.text(TIMES), workflow.text(EXPONENTS)) == first

    respelled = "studies: {reef: {trials: 3e2, f: .10, lambda: '0.2', K: [4e2, 1.0e2, 2_00], r: 1}}"
    assert "Nothing to be done" in run(respelled + "\nfigures: []", EXPONENTS)

    built = (workflow.folder / TIMES).stat().st_mtime_ns
    printed = run(study(fit_points=3), EXPONENTS)
    assert re.search(
        "Params have changed.* before: .*fit_points=null.* now: .*fit_points=3", printed
    )
    assert not workflow.simulated
    assert (workflow.folder / TIMES).stat().st_mtime_ns == built
    assert workflow.table("exponents")["fit_points"].item() == 3

    kept = workflow.shards()
    (unused,) = re.findall(r"^  (results/shards/.*)", run(study(), "prune", "-n"), re.MULTILINE)
    assert workflow.shards() == kept
    assert "Pruned 1 shards" in run(study(), "prune")
    assert kept.items() - workflow.shards().items() == {
        (workflow.folder / unused, kept[workflow.folder / unused])
    }
    assert len(workflow.shards()) == 3
    assert "Nothing to be done" in run(study(fit_points=3), EXPONENTS)


def test_more_trials_reuse_full_shards(run, workflow, tmp_path):
    small_shards = {"shard_seconds": 1e-9}
    run(study(K=100, trials=2500) | small_shards, TIMES)
    run(study(K=100, trials=3500) | small_shards, TIMES)
    assert {path.stem.split("-", 1)[1] for path in workflow.simulated} == {"2048-3072", "3072-3500"}
    scratch = Workflow(tmp_path / "scratch")
    scratch.run(study(K=100, trials=3500), TIMES, cores=("--cores", "1"))
    assert len(scratch.simulated) == 1
    assert scratch.text() == workflow.text()


def test_a_new_seed_or_kernel_reruns_the_shards(run, workflow, tmp_path):
    workflow.env["CATASTROPHES_CACHE"] = str(tmp_path / "cache")
    means = set()
    for step in ("start", "seed", "helper"):
        if step == "helper":
            edit(workflow, "simulation/kernels/variates.py", "s0 + s3", "s0 ^ s3")
        run(study(K=100) | {"seed": int(step == "start")}, TIMES)
        assert len(workflow.simulated) == 1
        means.add(workflow.table("extinction_times")["tau"].item())
    assert len(means) == 3


def test_plotting_code_redraws_and_nothing_else(run, workflow):
    config, figure = {"figures": ["figure1"]}, workflow.folder / "figures/figure1.png"
    run(config, "figures/figure1.png")
    before = figure.read_bytes()
    edit(workflow, "report/theme.py", "#5b2a86", "#000000")
    built = (table := workflow.folder / "results/tables/paths.csv").stat().st_mtime_ns
    run(config, "figures/figure1.png")
    assert table.stat().st_mtime_ns == built
    assert not workflow.simulated
    assert figure.read_bytes() != before


def test_code_that_decides_numbers_reruns_them_and_wording_does_not(run, workflow, tmp_path):
    workflow.env["CATASTROPHES_CACHE"] = str(tmp_path / "cache")
    config, models = (
        study(K=100, demographic=0.5),
        workflow.checkout / "scripts/catastrophes/models.py",
    )
    run(config, TIMES)
    sound, source = workflow.text(), models.read_text()

    models.write_text(f"""{source}

_terms = individual_terms


def individual_terms(model):
    return {{name: 1.05 * value for name, value in _terms(model).items()}}
""")
    run(config, TIMES)
    assert len(workflow.simulated) == 1
    assert workflow.text() != sound

    models.write_text(source.replace('"""', '"""Reworded. ', 1) + "# A comment.\n")
    run(config, TIMES)
    assert not workflow.simulated
    assert workflow.text() == sound


def test_a_study_reruns_nothing_of_anothers(workflow):
    def both(**changes):
        return {
            "figures": [],
            "studies": study(K=100)["studies"] | study("atoll", **changes)["studies"],
        }

    workflow.run(both(K=50), "results/tables/atoll/extinction_times.csv")
    assert len(workflow.simulated) == 1
    workflow.run(both(K=50))
    before = workflow.snapshot()
    workflow.run(both(K=[50, 100]))  # which now shares a cell with the other
    changed = {str(path) for path, time in workflow.snapshot().items() if before.get(path) != time}
    assert any("study_atoll.png" in path for path in changed)
    assert [path for path in changed if "reef" in path.removeprefix(str(workflow.folder))] == []

    printed = workflow.run(both(K=[50, 100], target_risk=0.1), "-n")
    assert {rule for rule in due(printed) if "study" in rule} == {"table_study_remedies"}


def test_a_figure_simulates_only_its_own_cells(workflow):
    printed = workflow.run("seed: 2", "figures/supplementary1.pdf", "-n")
    assert re.findall(r"output: results/batches/(.*).json", printed) == [
        "simulate/supplementary1-1"
    ]
