"""The summary refuses stale outputs that Snakemake cannot see, and names the cure."""

import shlex
import shutil
import subprocess

import pytest

from runner import EXPONENTS, ROOT, SMALL, Workflow, due, study


def cure(printed):
    """The options that the refusal asks for."""
    (line,) = [line for line in printed.splitlines() if line.startswith("  --forcerun ")]
    return shlex.split(line)


def test_touch_passes_off_no_old_exponents(finished):
    old, other_seed = finished.text(EXPONENTS), SMALL | {"seed": 8}
    finished.run(other_seed, "--until", "table_extinction_times")
    assert "The risk within" not in finished.run(other_seed, "--touch")

    printed = finished.run(other_seed, succeeds=False)
    assert f"{EXPONENTS} was made from another extinction_times.csv" in printed
    assert not (finished.folder / "results/provenance.csv").exists()
    assert len(finished.simulated) == 3, "the shards of the risks, which --touch did not compute"

    assert "The risk within 9" in finished.run(other_seed, *cure(printed))
    assert not finished.simulated
    assert finished.text(EXPONENTS) != old
    assert "\nseed,8\n" in finished.text("results/provenance.csv")
    assert "Nothing to be done" in finished.run(other_seed)


def test_touching_sound_results_or_losing_their_metadata_costs_nothing(finished):
    finished.run(SMALL, "--touch", "--forceall")
    assert "Nothing to be done" in finished.run(SMALL)
    shutil.rmtree(finished.folder / ".snakemake")
    assert "Nothing to be done" in finished.run(SMALL)


def test_without_metadata_a_new_value_is_noticed_and_computes_only_its_own_shards(finished):
    shutil.rmtree(finished.folder / ".snakemake")
    edited = study(K=[100, 200, 300], horizons=9)
    printed = finished.run(edited, succeeds=False)
    assert "extinction_times.csv was made from another config" in printed
    finished.run(edited, *cure(printed))
    assert len(finished.simulated) == 2, "the lifetimes and the risks of the new K"
    assert finished.table("extinction_times")["K"].tolist() == [100, 200, 300]


def test_a_table_edited_by_hand_is_refused(finished):
    made = finished.text(EXPONENTS)
    (finished.folder / EXPONENTS).write_text(made.replace("reef", "atoll"))
    printed = finished.run(SMALL, succeeds=False)
    assert f"{EXPONENTS} has been changed since it was made" in printed
    assert due(finished.run(SMALL, *cure(printed))) == {"table_exponents", "summarise", "all"}
    assert finished.text(EXPONENTS) == made


@pytest.mark.deployment
@pytest.mark.parametrize("has_metadata", [True, False])
def test_a_folder_of_version_0_3_keeps_its_shards_and_tables(workflow, tmp_path, has_metadata):
    archive = subprocess.run(["git", "-C", ROOT, "archive", "218d213"], capture_output=True)
    if archive.returncode:
        pytest.skip("needs the project's git history")
    (release := tmp_path / "release").mkdir()
    subprocess.run(["tar", "x", "-C", release], input=archive.stdout, check=True)
    two = {"figures": [], "studies": SMALL["studies"] | study("atoll", K=50)["studies"]}
    Workflow(workflow.folder, release).run(two)
    old = workflow.text("results/tables/extinction_risk.csv").splitlines()

    options = []
    if not has_metadata:
        shutil.rmtree(workflow.folder / ".snakemake")
        options = cure(workflow.run(SMALL, succeeds=False))
    assert "Removed figures/study_atoll.png" in workflow.run(SMALL, *options)
    assert not workflow.simulated
    new = workflow.text("results/tables/extinction_risk.csv").splitlines()
    assert new == [line for line in old if not line.startswith("atoll,")]
