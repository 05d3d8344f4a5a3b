"""A table's columns depend on what was asked, never on what was found. All counts are simulated."""

import numpy as np
import pandas as pd

import catastrophes as c
from runner import Workflow, study

WIGGLE = np.exp(0.04 * np.sin(np.arange(24) ** 2))
LEVEL = 500 * WIGGLE
TURNED = LEVEL * np.exp(-0.12 * abs(np.arange(24) - 12))
GONE = np.r_[LEVEL[:20], 0, 0, 0, 0]
MODELS = ["gompertz+catastrophes", "trend"]


def frames(counts):
    fit = c.fit(range(2000, 2024), counts, models=MODELS, generation_time=4)
    risks = fit.risk(10, 5), fit.risk(10, 5, what_if={"release": 5})
    return *risks, fit.decline(), fit.history, fit.models, fit.parameters


def test_the_frames_of_a_fit_have_the_same_columns_whatever_is_found():
    found = [frames(counts) for counts in (LEVEL, TURNED, GONE)]
    for namesakes in zip(*found, strict=True):
        assert len({tuple(frame.columns) for frame in namesakes}) == 1
    risks = pd.concat(own[0] for own in found)
    assert risks["trend_changed"].isna().tolist()[:2] == [True, False]
    assert risks["assumed_detection_limit"].notna().tolist() == [False, False, True]
    assert risks["falling"].dtype == bool


def headers(folder, counts, **population):
    workflow = Workflow(folder)
    pd.DataFrame({"year": range(2000, 2024), "count": counts}).to_csv(folder / "n.csv", index=False)
    fit = {"counts": "n.csv", "threshold": 5, "horizons": 10, "generation_time": 4}
    fit |= {"models": MODELS, "draw": [], "what_if": {"more": {"release": 5}}}
    asked = {"K": [100, 200], "horizons": 9, "generation_time": 4, "threshold": 2, "trials": 100}
    workflow.run(study(**asked, **population) | {"fits": {"birds": fit}})
    tables = folder.glob("results/tables/**/*.csv")
    return {path.relative_to(folder): path.read_text().partition("\n")[0] for path in tables}


def test_the_tables_of_a_run_have_the_same_columns_whatever_is_found(tmp_path):
    plain = headers(tmp_path / "plain", LEVEL, x0=50)
    assert {"fit_risk", "fit_decline", "extinction_risk"} <= {path.stem for path in plain}
    assert headers(tmp_path / "extinct", GONE, x0=1) == plain

    by_table = {path.stem: set(header.split(",")) for path, header in plain.items()}
    of_files = {"fit", "series", "replicate", "status", "action", "note"}
    by_table["fit_decline"] -= {"generation_time", "last_time", "last_count"}
    names = "risk", "what_if", "decline", "history", "models", "parameters"
    for name, frame in zip(names, frames(LEVEL), strict=True):
        assert set(frame.columns) == by_table[f"fit_{name}"] - of_files
