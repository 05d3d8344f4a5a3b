"""Batches save time and must change nothing else."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from catastrophes import files
from catastrophes.config.loading import load_config
from catastrophes.dag import batches, records
from catastrophes.dag.plans import Order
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
    orders = [Order(str(i), "simulate", "", None, cost, 0) for i, cost in enumerate(costs)]
    cut = list(batches.cut("reef", orders, limit))
    assert [order for batch in cut for order in batch.settings] == orders
    assert all(batch.seconds <= limit or len(batch.settings) == 1 for batch in cut)
    assert [batch.name for batch in cut] == [f"simulate.reef-{i + 1}" for i in range(len(cut))]


def test_a_shard_that_studies_share_is_in_one_batch_that_both_wait_for(pipeline):
    held = [path for batch in pipeline.batches for path in batch.shards]
    assert sorted(held) == sorted(pipeline.requests.orders)
    tasks = pipeline.publish()
    assert {"figure3d-2", "reef-1"} < set(tasks["extinction_times"].batches)
    assert tasks["paths"].batches == ["figure1-1"]


def test_plans_arrive_as_they_were_sent(pipeline):
    for plan in pipeline.plans.values():
        assert records.decode(records.encode(plan)).id == plan.id


def test_a_short_batch_asks_for_a_few_minutes():
    short, long = (Task("", seconds, 0, 0) for seconds in (3, 54))
    assert (short.minutes(1), long.minutes(1), long.minutes(3)) == (3, 6, 24)


def test_progress_is_weighted_by_cost():
    tasks = {
        "simulate.done-1": Task("", 500, 0, finished_at=1),
        "simulate.reef-1": Task("", 89.5, 0, finished_at=0),
        "exponents": Task("", 9.5, 0, finished_at=0),
    }
    meter = Meter(Run({}, ".", tasks), {"simulate": 1, "table_exponents": 1, "total": 2})
    shares = []
    for number, job in enumerate([("simulate", "reef-1"), ("table_exponents", None)]):
        meter.start(number, *job)
        shares.append(meter.share(queued=True))
        meter.finish(number)
    assert [*shares, meter.share(queued=True)] == pytest.approx([0, 0.9, 1])


def test_no_table_depends_on_plotting_code():
    rules = "".join(path.read_text() for path in (ROOT / "workflow/rules").iterdir())
    builders = re.findall(r'(\w+)(?: with)?:\n(?:    .*\n)*? +builder="([\w.]+):', rules)
    assert len(builders) == rules.count("builder=")
    for rule, module in builders:
        sources = files.sources_of(module, "dag.build")
        assert ("report/theme.py" in sources) == rule.startswith("plot_"), rule
