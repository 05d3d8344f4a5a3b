"""Nothing stale passes for new, even where Snakemake's own records cannot see it."""

import shlex
import shutil
import subprocess
from functools import partial

import pandas as pd
import pytest

import catastrophes as c
from runner import EXPONENTS, ROOT, SMALL, Workflow, copy_checkout, due, study


def cure(printed):
    """The options that the refusal asks for."""
    (line,) = [line for line in printed.splitlines() if line.startswith("  --forcerun ")]
    return shlex.split(line)


def test_touch_passes_off_no_old_exponents(finished):
    old, other_seed = finished.text(EXPONENTS), SMALL | {"seed": 8}
    finished.run(other_seed, "--until", "table_extinction_times")
    assert "The risk within" not in finished.run(other_seed, "--touch")

    assert "The risk within 9" in finished.run(other_seed)
    assert len(finished.simulated) == 3, "the shards of the risks, which --touch did not compute"
    assert finished.text(EXPONENTS) != old
    assert "\nseed,8\n" in finished.text("results/provenance.csv")
    assert "Nothing to be done" in finished.run(other_seed)


def test_touching_sound_results_or_losing_their_metadata_costs_nothing(finished):
    finished.run(SMALL, "--touch", "--forceall")
    assert "Nothing to be done" in finished.run(SMALL)
    shutil.rmtree(finished.folder / ".snakemake")
    assert "Nothing to be done" in finished.run(SMALL)


@pytest.mark.parametrize("blindness", ["lost", "mtime", "touched"])
def test_a_new_value_is_noticed_and_computes_only_its_own_shards(finished, blindness):
    edited, options = study(K=[100, 200, 300], horizons=9, fit_points=3), []
    if blindness == "lost":
        shutil.rmtree(finished.folder / ".snakemake")
        assert "Nothing to be done" in finished.run(SMALL, "-n")
    elif blindness == "mtime":
        options = ["--rerun-triggers", "mtime"]
    else:
        finished.run(edited, "--touch")
    finished.run(edited, EXPONENTS, *options)
    assert len(finished.simulated) == 1, "the lifetimes of the new K"
    assert finished.table("extinction_times")["K"].tolist() == [100, 200, 300]
    assert finished.table("exponents")["fit_points"].item() == 3
    assert "Nothing to be done" in finished.run(edited, EXPONENTS)


def test_without_metadata_an_edited_rule_is_noticed(finished, tmp_path):
    shutil.rmtree(finished.folder / ".snakemake")
    finished.checkout = copy_checkout(tmp_path / "checkout")
    assert "Nothing to be done" in finished.run(SMALL, "-n")
    rules = finished.checkout / "workflow/rules/extinction.smk"
    rules.write_text(rules.read_text().replace('setting("fit_points")', "2"))
    assert "table_study_exponents" in due(finished.run(SMALL, "-n"))


def test_without_metadata_a_lost_shard_is_computed_again(finished):
    shutil.rmtree(finished.folder / ".snakemake")
    (shard := min(finished.shards())).unlink()
    finished.run(SMALL, "--until", "simulate")
    assert finished.simulated == {shard}


def test_a_copy_under_another_name_does_not_pass_for_another_config(finished):
    finished.run(SMALL | {"output": "first"}, "table_minimum_viable_K")
    shutil.copytree(finished.folder / "first", finished.folder / "second")
    stricter = study(K=[100, 200], horizons=9, target_risk=0.01) | {"output": "second"}
    finished.run(stricter, "table_minimum_viable_K")
    assert not finished.simulated
    assert ",risk,0.01," in finished.text("second/results/tables/minimum_viable_K.csv")


def test_results_from_a_backup_do_not_pass_for_the_last_runs(finished, tmp_path):
    shutil.copytree(finished.folder / "results", tmp_path / "backup")
    stricter = study(K=[100, 200], horizons=9, target_risk=0.01)
    finished.run(stricter, "table_minimum_viable_K")
    shutil.copytree(tmp_path / "backup", finished.folder / "results", dirs_exist_ok=True)
    finished.run(stricter, "table_minimum_viable_K")
    assert 0.01 in set(finished.table("minimum_viable_K")["target"])


def test_a_run_that_stops_early_marks_the_last_summary_as_outdated(finished):
    results, page = finished.folder / "results", finished.text("results/summary.html")
    finished.run(SMALL, EXPONENTS, "--force")
    assert finished.text("results/summary.html") == page, "the same config's summary stays"

    for looking in ("-n", "--summary"):
        finished.run(SMALL | {"seed": 8}, looking)
        assert finished.text("results/summary.html") == page

    finished.run(SMALL | {"seed": 8}, "--until", "simulate")
    assert {path.name for path in results.glob("summary*")} == {"summary.outdated.html"}
    assert finished.text("results/summary.outdated.html") == page
    assert not (results / "answers.txt").exists()
    finished.run(SMALL | {"seed": 8})
    assert {path.name for path in results.glob("summary*")} == {"summary.html"}


def test_the_answers_come_back_after_a_run_of_another_config_that_had_nothing_to_do(finished):
    stricter = study(K=[100, 200], horizons=9, target_risk=0.01)
    assert "Nothing to be done" in finished.run(stricter, EXPONENTS)
    printed = finished.run(SMALL)
    assert due(printed) == {"summarise", "all"}
    assert "The risk within 9" in printed


def test_a_table_edited_by_hand_is_refused(finished):
    made = finished.text(EXPONENTS)
    (finished.folder / EXPONENTS).write_text(made.replace("reef", "atoll"))
    printed = finished.run(SMALL, succeeds=False)
    assert f"{EXPONENTS} has been changed since it was made" in printed
    assert due(finished.run(SMALL, *cure(printed))) == {"table_exponents", "summarise", "all"}
    assert finished.text(EXPONENTS) == made


def test_an_edit_that_was_undone_does_not_live_on_in_what_was_made_from_it(finished):
    own = finished.folder / "results/tables/reef/exponents.csv"
    backup = shutil.copy2(own, finished.folder / "backup.csv")
    own.write_text(own.read_text().replace("reef", "atoll"))
    finished.run(SMALL, EXPONENTS)
    backup.replace(own)
    printed = finished.run(SMALL, succeeds=False)
    assert f"{EXPONENTS} was made from another results/tables/reef/exponents.csv" in printed
    finished.run(SMALL, *cure(printed))
    assert "atoll" not in finished.text(EXPONENTS)


@pytest.mark.deployment
@pytest.mark.parametrize(("commit", "has_metadata"), [("218d213", False), ("1a1f380", True)])
def test_a_folder_of_an_earlier_release_opens_and_keeps_its_numbers(
    workflow, tmp_path, commit, has_metadata
):
    archive = subprocess.run(["git", "-C", ROOT, "archive", commit], capture_output=True)
    if archive.returncode:
        pytest.skip("needs the project's git history")
    (release := tmp_path / "release").mkdir()
    subprocess.run(["tar", "x", "-C", release], input=archive.stdout, check=True)
    kinds = {"storm": {"lambda": 0.1, "f": 0.2}}
    mixed = {"r": 0.5, "K": [50, 80], "catastrophes": kinds, "harvest": 0, "trials": 300}
    kept = {"figures": [], "studies": SMALL["studies"] | {"shoal": mixed | {"horizons": 9}}}
    Workflow(workflow.folder, release).run(
        kept | {"studies": kept["studies"] | study("z")["studies"]}
    )
    as_text = partial(pd.read_csv, dtype=str, keep_default_na=False)
    old = {path: as_text(path) for path in workflow.folder.glob("results/tables/*.csv")}
    samples = c.read_samples(workflow.folder, "reef")
    assert len(samples) == 600

    if not has_metadata:
        shutil.rmtree(workflow.folder / ".snakemake")
    assert "Removed figures/study_z.png" in workflow.run(kept)
    assert len(old) == 11
    for path, table in old.items():  # a later release may add columns
        rows = table[table["study"] != "z"].to_numpy().tolist()
        assert as_text(path)[table.columns].to_numpy().tolist() == rows, path.name
    again = c.read_samples(workflow.folder, "reef")
    assert again["time"].tolist() == samples["time"].tolist()
