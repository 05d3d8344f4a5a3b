"""Packing saves time and must change nothing else."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from catastrophes import files
from catastrophes.config.loading import load_config
from catastrophes.dag import records
from catastrophes.dag.jobs import Job, Packing, plan_jobs, shard_jobs
from catastrophes.run.pipeline import Pipeline
from catastrophes.run.progress import Meter
from runner import ROOT, study


@pytest.fixture(scope="module")
def pipeline(tmp_path_factory):
    overlay = {"studies": study()["studies"], "output": str(tmp_path_factory.mktemp("run"))}
    return Pipeline(load_config([ROOT / "config/config.yaml"], overlay))


@given(
    st.builds(Packing, st.integers(1, 200), st.floats(1, 99), st.integers(20, 400), st.booleans())
)
def test_every_file_has_one_job_and_none_waits_for_itself(pipeline, packing):
    plans, orders = pipeline.plans, pipeline.requests.orders
    batches = list(shard_jobs(pipeline.config.output, orders.values(), plans.values(), packing))
    assert max(len(job.outputs) for job in batches) <= packing.most_shards
    jobs = [*batches, *plan_jobs(plans, orders, packing)]
    assert len({job.name for job in jobs}) == len(jobs)
    wanted = [*orders, *(path for plan in plans.values() for path in plan.outputs)]
    assert sorted(path for job in jobs for path in job.outputs) == sorted(wanted)
    made = {plan.path for plan in plans.values()}
    while jobs:
        ready = [job for job in jobs if made.issuperset(job.inputs)]
        assert ready
        made.update(path for job in ready for path in job.outputs)
        jobs = [job for job in jobs if job not in ready]


def test_plans_arrive_as_they_were_sent(pipeline):
    for plan in pipeline.plans.values():
        assert records.decode(records.encode(plan)).id == plan.id


def test_a_short_batch_asks_for_a_few_minutes():
    short, long = (Job("", "simulate", [], [], [], "", seconds) for seconds in (3, 54))
    assert (short.minutes(1), long.minutes(1), long.minutes(3)) == (3, 6, 24)


def test_progress_is_weighted_by_cost():
    jobs = [Job("", "simulate", [], [], ["none"], "", seconds) for seconds in (89.7, 9.7)]
    meter, shares = Meter(jobs, queued=True), []
    for number, job in enumerate(jobs):
        meter.start(number, job)
        shares.append(meter.share())
        meter.finish(number)
    assert [*shares, meter.share()] == pytest.approx([0, 0.9, 1])


def test_no_table_depends_on_plotting_code(pipeline):
    for plan in pipeline.plans.values():
        sources = files.sources_of(plan.builder.partition(":")[0], "dag.build")
        assert ("report/theme.py" in sources) == (plan.kind == "figure"), plan.name
