"""Batches save time and must change nothing else."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from catastrophes import files
from catastrophes.config.loading import load_config
from catastrophes.dag import batches, records
from catastrophes.dag.plans import Order, Plan, Shards
from catastrophes.run import pruning
from catastrophes.run.pipeline import Pipeline
from catastrophes.run.tasks import Run, Task
from runner import ROOT, study
from snakemake_logger_plugin_catastrophes import Meter


@pytest.fixture(scope="module")
def pipeline(tmp_path_factory):
    overlay = {"studies": study()["studies"], "output": str(tmp_path_factory.mktemp("run"))}
    return Pipeline(load_config([ROOT / "config/config.yaml"], overlay))


@given(st.lists(st.floats(0.001, 30), min_size=1), st.floats(0, 60))
def test_batches_hold_every_shard_once_and_keep_to_their_size(costs, limit):
    orders = [Order(str(i), "simulate", None, cost, 0) for i, cost in enumerate(costs)]
    cut = list(batches.cut("reef", orders, limit))
    assert [order for batch in cut for order in batch.settings] == orders
    assert all(batch.seconds <= limit or len(batch.settings) == 1 for batch in cut)
    assert [batch.name for batch in cut] == [f"simulate.reef-{i + 1}" for i in range(len(cut))]


def test_a_shard_that_studies_share_is_in_one_batch_that_both_wait_for(pipeline):
    held = [order.path for batch in pipeline.batches for order in batch.settings]
    assert sorted(held) == sorted(pipeline.requests.orders)
    tasks = pipeline.tasks("now")
    assert {"simulate.figure3d-2", "simulate.reef-1"} < set(tasks["extinction_times"].needs)
    assert tasks["paths"].needs == ["simulate.figure1-1"]


def test_plans_arrive_as_they_were_sent(pipeline):
    for plan in pipeline.plans.values():
        assert records.decode(records.encode(plan)).path == plan.path


def test_a_short_batch_asks_for_a_few_minutes():
    short, long = (Task("", seconds, 0) for seconds in (3, 54))
    assert (short.minutes(1), long.minutes(1), long.minutes(3)) == (1, 5, 20)


def test_progress_is_weighted_by_cost():
    tasks = {
        "simulate.done-1": Task("", 500, 0, stage="simulate"),
        "simulate.reef-1": Task("", 300, 0, stage="simulate", seconds_left=89.5),
        "exponents": Task("", 9.5, 0),
    }
    meter = Meter(Run({}, ".", tasks), {"simulate": 1, "table_exponents": 1, "total": 2})
    shares = []
    for number, job in enumerate([("simulate", "reef-1"), ("table_exponents", None)]):
        meter.start(number, *job)
        shares.append(meter.share(queued=True))
        meter.finish(number)
    assert [*shares, meter.share(queued=True)] == pytest.approx([0, 0.9, 1])


def test_a_shard_that_needs_another_waits_for_that_batch_alone(tmp_path, monkeypatch):
    def plans(requests):
        with requests.under("fits.birds"):
            for name in "ab":
                first, second = (requests.shard_path(f"{kind}/{name}") for kind in "12")
                requests.order(Order(first, "fit", name, 8, 0))
                requests.order(Order(second, "answer", name, 8, 0, needs=[first]))
        return [Plan("fit_risk", {"b": Shards([second])})], []

    monkeypatch.setattr("catastrophes.fits.plan.plans", plans)
    config = load_config([ROOT / "config/config.yaml"], study() | {"output": str(tmp_path)})
    run = Run({}, str(tmp_path), Pipeline(config).tasks("now"))
    assert run.tasks["answer.birds-2"].needs == ["fit.birds-2"]
    assert run.tasks["fit_risk"].needs == ["answer.birds-2"]

    for name in ("1/a", "2/a", "2/gone"):
        files.write_text(tmp_path / f"results/shards/{name}.npz", "")
    assert [path.stem for path in pruning.unused(run).shards] == ["gone"]
    left = Pipeline(config).tasks("now")
    assert [left[f"answer.birds-{number}"].seconds_left for number in (1, 2)] == [0, 8]


def test_the_retry_of_a_forced_batch_keeps_what_the_first_attempt_computed(tmp_path):
    shard = tmp_path / "shard.npz"
    batch = Plan("simulate.reef-1", [Order(str(shard), "simulate", None, 0, 0)], root=str(tmp_path))
    survived = []
    for run in ("first", "first", "second"):
        shard.touch()
        batches.clear(batch, run)
        survived.append(shard.exists())
    assert survived == [False, True, False]
