"""Batches save time and must change nothing else."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from catastrophes import files
from catastrophes.config.loading import load_config
from catastrophes.dag import batches, plans, records
from catastrophes.dag.plans import Order, Plan, Shards
from catastrophes.run import pruning
from catastrophes.run.pipeline import Pipeline
from catastrophes.run.tasks import Cost, Run
from runner import ROOT, study
from snakemake_logger_plugin_catastrophes import JOB_SECONDS, Meter


def planned(folder, overlay):
    pipeline = Pipeline(
        load_config([ROOT / "config/config.yaml"], overlay | {"output": str(folder)})
    )
    return pipeline, Run({}, str(folder), *pipeline.store("now"))


@given(st.lists(st.floats(0.001, 30), min_size=1), st.floats(0, 60))
def test_batches_hold_every_shard_once_and_keep_to_their_size(costs, limit):
    orders = [Order(str(i), "simulate", None, cost, 0) for i, cost in enumerate(costs)]
    cut = batches.cut("reef", orders, limit)
    assert [order for batch in cut.values() for order in batch] == orders
    assert all(sum(o.seconds for o in batch) <= limit or len(batch) == 1 for batch in cut.values())
    assert list(cut) == [f"simulate/reef-{i + 1}" for i in range(len(cut))]


def test_a_grid_waits_for_its_own_batches_alone(tmp_path):
    pipeline, run = planned(tmp_path, {"studies": study()["studies"] | study("twin")["studies"]})
    assert {str(path) for path in run.shards()} == set(pipeline.requests.orders)
    assert run.plan("reef").needs == ["simulate/reef-1"]
    assert run.plan("twin").needs == ["simulate/twin-1"]
    assert "simulate/figure3d-2" in run.plan("figure3d").needs


def test_a_shard_that_two_studies_share_is_computed_once(workflow):
    costly = {"K": [100, 200, 300], "trials": 300_000}
    both = study(**costly)["studies"] | study("twin", **costly)["studies"]
    workflow.run({"figures": [], "studies": both}, "table_extinction_times")
    logs = "".join(path.read_text() for path in workflow.folder.glob("results/logs/simulate/*.log"))
    assert logs.count(".npz") == len(workflow.shards()) == 3
    listed = [json.loads(p.read_text()) for p in workflow.folder.glob("results/batches/*/*.json")]
    assert listed[0]["checksums"] == listed[1]["checksums"]


def test_plans_arrive_as_they_were_sent(tmp_path):
    pipeline, run = planned(tmp_path, {"studies": study()["studies"]})
    for grid in pipeline.grids:
        assert records.encode(plans.read(run.plan(grid.name).path)) == records.encode(grid.cells)


def test_a_short_batch_asks_for_a_few_minutes():
    short, long = (Cost(seconds) for seconds in (3, 54))
    assert (short.minutes(1), long.minutes(1), long.minutes(3)) == (1, 5, 20)


def test_progress_is_weighted_by_cost():
    seconds = {
        ("simulate", "reef", "1"): 90 - JOB_SECONDS,
        ("plot_study", "reef"): 10 - JOB_SECONDS,
    }
    meter, shares = Meter(seconds, jobs=2), []
    for number, job in enumerate(seconds):
        meter.start(number, job)
        shares.append(meter.share(queued=True))
        meter.finish(number)
    assert [*shares, meter.share(queued=True)] == pytest.approx([0, 0.9, 1])


def test_a_shard_that_needs_another_waits_for_that_batch_alone(tmp_path, monkeypatch):
    def of_fits(requests):
        answers = []
        for name in "ab":
            first, second = (requests.shard_path(f"{kind}/{name}") for kind in "12")
            requests.order(Order(first, "fit", name, 8, 0))
            requests.order(Order(second, "answer", name, 8, 0, needs=[first]))
            answers.append(Shards([second]))
        return [Plan("birds", answers)], [Plan("figures.fit_b", answers[1])]

    monkeypatch.setattr("catastrophes.fits.plan.plans", of_fits)
    _, run = planned(tmp_path, study())
    assert run.batches["answer/birds-2"].needs == ["fit/birds-2"]
    assert run.plan("figures.fit_b").needs == ["answer/birds-2"]

    for name in ("1/a", "2/a", "2/gone"):
        files.write_text(tmp_path / f"results/shards/{name}.npz", "")
    assert [path.stem for path in pruning.unused(run).shards] == ["gone"]
    left = planned(tmp_path, study())[1].batches
    assert [left[f"answer/birds-{number}"].computing.seconds_due for number in (1, 2)] == [0, 8]


def test_the_retry_of_a_forced_batch_keeps_what_the_first_attempt_computed(tmp_path):
    class Sound:
        check = write = staticmethod(lambda order: None)

    batch = [Order(str(tmp_path / name), "simulate", None, 0, 0) for name in "abc"]
    note = tmp_path / "reef-1.afresh"
    assert list(batches.compute(batch, Sound, note)) == []
    note.write_text("this run\n")
    first_attempt = batches.compute(batch, Sound, note)
    assert [next(first_attempt), next(first_attempt)] == [batch[0].path, batch[1].path]
    first_attempt.close()  # killed while it computes the second
    assert list(batches.compute(batch, Sound, note)) == [batch[1].path, batch[2].path]
