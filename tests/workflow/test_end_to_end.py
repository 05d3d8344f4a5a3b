import json
import math
import re
import subprocess

import numpy as np
import pytest

from catastrophes import LRC, extinction_times
from runner import ROOT, TIMES, Workflow, copy_checkout, due, study

FIGURES = ["figure1", "figure2", "figure3", "supplementary1", "supplementary2", "audit"]
BAR = ("--logger", "catastrophes")
FEW_K = {"K": {"points": 2}}
SMALL_GRIDS = {
    "studies": {
        "figure3b": {"alpha": [1, 5]},
        "figure3c": FEW_K,
        "figure3d": FEW_K | {"lambda": [0.2, 0.4], "fit_points": 2},
        "supplementary1": {"x0": [1, 10]},
        "supplementary2b": {"lambda": [0.15, 0.19]},
        "supplementary2b_inset": FEW_K,
    },
    "panels": {
        "figure2": {"simulated_beta": 1},
        "figure3a": {"alpha": [1, 8]},
        "audit": {"dt": 0.01, "map_K": {"points": 3}, "map_lambda": {"points": 3}},
    },
}


def snapshot(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*")}


def test_the_whole_paper_and_its_report(workflow, tmp_path):
    """From a read-only checkout in a path with spaces, into another such path."""
    workflow.checkout = copy_checkout(tmp_path / "read only")
    subprocess.run(["chmod", "-R", "a-w", workflow.checkout], check=True)
    workflow.env["PYTHONDONTWRITEBYTECODE"] = "1"  # root ignores the permissions
    untouched = snapshot(workflow.checkout)
    config = (ROOT / "config/quick.yaml").read_text() + "\n".join(
        f"{key}: {json.dumps(value)}" for key, value in SMALL_GRIDS.items()
    )

    printed = workflow.run(config, *BAR)
    assert len(printed.splitlines()) < 40
    assert "Warning" not in printed
    assert snapshot(workflow.checkout) == untouched
    output = workflow.folder / "runs/quick"
    assert {p.name for p in (output / "figures").iterdir()} == {
        f"{name}.{kind}" for name in FIGURES for kind in ("png", "pdf")
    }
    committed = sorted((ROOT / "results/published").glob("*.csv"))
    assert sorted(p.name for p in output.glob("results/tables/*.csv")) == [
        p.name for p in committed
    ]
    for path in committed:
        header = (output / "results/tables" / path.name).read_text().splitlines()[0]
        assert header == path.read_text().splitlines()[0]
    assert "agree with theory" in (output / "results/verified.txt").read_text()
    assert not (workflow.folder / "results").exists()
    closing = printed[printed.index("The paper\n") :]
    assert closing.endswith(f"Open {output}/results/summary.html\n")
    again = workflow.run(config, *BAR)
    assert "Nothing to be done" in again
    assert again.endswith(closing)
    page = (output / "results/summary.html").read_text()
    assert page.count("data:image/png;base64,") == len(FIGURES)
    assert "<b>Figure 1.</b> One path" in page
    assert "<b>A</b> Catastrophes strike" in page
    widths = dict(
        zip(FIGURES, map(float, re.findall(r"width: ([\d.]+)rem\" alt", page)), strict=True)
    )
    assert widths["supplementary1"] < 0.6 * widths["figure3"]
    assert not re.search(r"(src|href)=.(?!data:|#)", page)

    workflow.run(config, "--report", "report.html")
    report = workflow.text("report.html")
    assert all(f"{name}.png" in report for name in FIGURES)
    assert all(
        name in report for name in ("summary.html", "claims.csv", "provenance.csv", "run_times.csv")
    )
    assert "Kolmogorov distances to the LES law" in report
    assert "<td>inconclusive</td>" in (output / "results/summary.html").read_text()
    assert not re.search(r"<(script|link)[^>]*(src|href)=.http", report)
    subprocess.run(["chmod", "-R", "u+w", workflow.checkout], check=True)


def test_a_run_in_a_clone_leaves_git_clean(tmp_path):
    clone = copy_checkout(tmp_path / "clone", "figures/published")
    (clone / ".gitignore").write_text((ROOT / ".gitignore").read_text() + "overlay.yaml\n")
    git = ["git", "-C", clone]
    subprocess.run([*git, "init", "--quiet"], check=True)
    subprocess.run([*git, "add", "."], check=True)
    staged = subprocess.check_output([*git, "status", "--porcelain"], text=True)
    assert "results/published/paths.csv" in staged
    assert "figures/published/figure1.png" in staged

    printed = Workflow(clone, clone).run("seed: 2", "figures/figure1.pdf")
    assert due(printed) == {"grid", "simulate", "table_paths", "plot_figure1"}
    assert "replace" not in printed
    assert subprocess.check_output([*git, "status", "--porcelain"], text=True) == staged


def test_awkward_studies(workflow):
    studies = {
        "NA": {"r": 1, "K": [10, 1e9], "lambda": [0, 0.1], "f": 0.5, "x0": [1, 10], "horizons": 9},
        "2024": {"r": 1, "K": 1e4, "sigma": [0, 0.05, 1.5], "horizons": 9, "trials": 10},
    }
    printed = workflow.run({"figures": [], "studies": studies})
    assert "Warning: study NA: 1 of 8 cells" in printed.split("To do")[0]
    times = workflow.table("extinction_times").set_index(["study", "status"]).sort_index()
    assert (times.loc[(slice(None), "never_extinct"), "tau_exact"] == math.inf).all()
    assert (times.loc[(slice(None), "already_extinct"), "tau_exact"] == 0).all()
    over = times.xs("over_budget", level="status")
    assert over["tau"].isna().all()
    assert (over["log10_tau_exact"] > 30).all()

    risk = (
        workflow.table("extinction_risk").query("study == 'NA' and status == 'over_budget'").iloc[0]
    )
    assert risk["trials"] == 5000
    assert risk["risk_low"] <= risk["risk"] < risk["risk_high"] < 0.01
    assert math.isnan(risk["median"])
    assert "too_few_trials" in set(workflow.table("minimum_viable_K")["status"])
    assert (workflow.folder / "figures/study_2024.pdf").exists()

    page = workflow.text("results/summary.html").partition("About this run")[0]
    assert not re.search(r"\b(inf|nan|unreachable)\b", re.sub(r'src="[^"]*"', "", page))

    other = {"figures": [], "studies": {"récif-2_": studies["2024"]}}
    for options in (["--dry-run"], []):
        printed = workflow.run(other, *options)
        assert re.search(
            "Warning: a full run replaces the results in .* of 2024, NA, which", printed
        )
    assert not workflow.simulated
    assert {p.stem for p in (workflow.folder / "figures").iterdir()} == {"study_récif-2_"}


def test_the_paper_scheme_through_config_gives_the_librarys_numbers(workflow):
    workflow.run(study(), TIMES, "--config", "scheme=paper", "studies={reef: {K: 1e2}}", "seed=3")
    times = extinction_times(LRC(1, 100, 0.2, 0.1), 300, seed=3, scheme="paper")
    row = workflow.table("extinction_times").squeeze()
    assert (row["tau"], row["tau_se"]) == pytest.approx(
        (times.mean(), times.std(ddof=1) / np.sqrt(300))
    )


def test_a_wrong_kernel_fails_the_run(workflow, tmp_path):
    workflow.checkout = copy_checkout(tmp_path / "checkout")
    workflow.env["CATASTROPHES_CACHE"] = str(tmp_path / "cache")
    rules = workflow.checkout / "scripts/catastrophes/simulation/kernels/rules.py"
    rules.write_text(rules.read_text().replace("1 / p.lam", "1.1 / p.lam"))
    printed = workflow.run(study(trials=5000), "results/verified.txt", succeeds=False)
    assert "simulation and theory disagree beyond chance" in printed
    z = workflow.table("verification").groupby("quantity")["z"]
    assert z.min()["tau"] > 5
    assert z.min()["risk"] < -5


def test_a_mistake_stops_the_run_before_any_job(workflow):
    printed = workflow.run(study(f=2), succeeds=False)
    assert printed.splitlines()[-1].startswith("Config error: studies.reef.f: 2 must be between")
    assert "Traceback" not in printed
    assert not (workflow.folder / "results").exists()


def test_a_repeated_option_is_refused_by_plain_snakemake(workflow):
    printed = workflow.run(study(), "-n", "--config", "seed=1", "--config", "dt=1", succeeds=False)
    assert printed.splitlines()[-1].startswith("Config error: --config: given twice")


def test_a_missing_library_names_the_remedy(workflow, tmp_path):
    (tmp_path / "scipy.py").write_text("raise ModuleNotFoundError(name='scipy')")
    workflow.env["PYTHONPATH"] = str(tmp_path)
    last = workflow.run(study(), "-n", succeeds=False).splitlines()[-1]
    assert re.match("Error: planning a run needs scipy.*envs/driver.yaml", last)


def test_a_logger_plugin_gets_every_job(workflow, tmp_path):
    (package := tmp_path / "snakemake_logger_plugin_tally").mkdir()
    (package / "__init__.py").write_text("""
from snakemake_interface_logger_plugins.base import LogHandlerBase

class LogHandler(LogHandlerBase):
    writes_to_stream = writes_to_file = needs_rulegraph = False
    has_filter = has_formatter = True

    def emit(self, record):
        print(f"tally {getattr(record, 'event', '')}")  # one write, so that no other line splits it
""")
    workflow.env["PYTHONPATH"] = str(tmp_path)
    printed = workflow.run(study(K=100), TIMES, "--logger", "tally")
    assert printed.count("tally job_info") == printed.count("tally job_finished") == 4
