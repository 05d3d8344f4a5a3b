"""Each check is given the committed tables, and then doctored ones."""

import numpy as np
import pandas as pd
import pytest

from catastrophes.paper.claims.verdicts import CLAIMS, judge
from catastrophes.report.tables import read_table
from catastrophes.run.verification import DisagreementError, require_agreement
from catastrophes.sweeps.exponents import fitted_slopes, largest_K
from manual import undescribed_columns
from runner import ROOT

PUBLISHED = ROOT / "results/published"
NAMES = (
    "verification",
    "extinction_times",
    "exponents",
    "cumulants_along_beta",
    "stationary_distance",
)


@pytest.fixture
def tables():
    return {name: read_table(PUBLISHED / f"{name}.csv") for name in NAMES}


def verdicts(tables):
    return judge(tables).set_index("id")["verdict"]


def scale(name, where, columns, factor):
    def doctor(tables):
        table = tables[name]
        rows = table.query(where)
        table.loc[rows.index, columns] = rows[columns].mul(rows.eval(factor), axis=0)

    return doctor


def set_tau(where, formula):
    def doctor(tables):
        table = tables["extinction_times"]
        rows = table.query(where)
        tau = rows.eval(formula)
        table.loc[rows.index, ["tau", "tau_se", "log10_tau_exact"]] = np.c_[
            tau, tau / 70, np.log10(tau)
        ]

    return doctor


def blank_one_cumulant(tables):
    rows = tables["verification"].query("model == 'lrc' and quantity == 'cumulant_2' and decisive")
    tables["verification"].loc[rows.index[0], "simulated"] = np.nan


def vary_a_huge_K(tables):
    scale("verification", "study == 'figure2b'", ["K"], "1e9 * f")(tables)


LAST_ALPHA = "study == 'figure3b' and model == 'lrc' and alpha > 400"
S1 = "study == 'supplementary1' and x0 > 1"
DOCTORED = [
    (
        "lrc_moments",
        scale("verification", "model == 'lrc' and quantity == 'cumulant_3'", ["simulated"], "1.1"),
        "contradicted",
    ),
    (
        "les_moments",
        scale("verification", "model == 'les' and quantity == 'cumulant_2'", ["simulated"], "1.1"),
        "contradicted",
    ),
    (
        "beta_mean",
        scale("verification", "study == 'figure2b' and f > 0.9", ["simulated"], "1.1"),
        "contradicted",
    ),
    (
        "beta_mean",
        scale("verification", "study == 'figure2b' and f > 0.9", ["simulated", "exact"], "1.1"),
        "contradicted",
    ),
    (
        "alpha_mean",
        scale("verification", "study == 'figure3b' and f > 0.8", ["simulated"], "1.2"),
        "contradicted",
    ),
    (
        "beta_plateau",
        scale("cumulants_along_beta", "beta < 1", ["cumulant_exact"], "beta"),
        "contradicted",
    ),
    (
        "beta_plateau",
        scale("cumulants_along_beta", "beta < 1", ["cumulant_exact"], "beta**0.1"),
        "qualified",
    ),
    (
        "beta_decay",
        scale("cumulants_along_beta", "beta > 1", ["cumulant_exact"], "beta"),
        "contradicted",
    ),
    (
        "alpha_law",
        scale("stationary_distance", "model == 'lrc'", ["distance_to_les"], "alpha / 10"),
        "contradicted",
    ),
    (
        "alpha_law",
        scale("stationary_distance", "8 < alpha < 9", ["distance_to_les"], "9"),
        "qualified",
    ),
    ("alpha_monotone", scale("extinction_times", "30 < alpha < 40", ["tau"], "0.3"), "qualified"),
    (
        "alpha_monotone",
        set_tau("study == 'figure3b' and model == 'lrc'", "1e7 / alpha"),
        "contradicted",
    ),
    ("alpha_magnitude", set_tau("study == 'figure3b' and model == 'les'", "K * 3"), "qualified"),
    ("alpha_magnitude", set_tau("study == 'figure3b' and model == 'les'", "K / 3"), "contradicted"),
    ("alpha_asymptote", set_tau("study == 'figure3b' and alpha > 400", "x0 * 1e4"), "confirmed"),
    ("alpha_asymptote", set_tau(LAST_ALPHA, "x0 * 1e3"), "contradicted"),
    ("alpha_asymptote", set_tau(LAST_ALPHA, "x0 * 1e5"), "inconclusive"),
    ("lrc_moments", blank_one_cumulant, "inconclusive"),
    ("beta_mean", vary_a_huge_K, "inconclusive"),
    ("riskier_equal_mean", set_tau("model == 'lrc'", "K * 1e9"), "contradicted"),
    (
        "power_law_K",
        scale("exponents", "nu > 0", ["nu", "nu_se"], "nu_asymptotic / nu"),
        "confirmed",
    ),
    ("power_law_K", scale("exponents", "nu > 0", ["nu"], "0.1"), "contradicted"),
    ("nu_smaller", scale("exponents", "model == 'lrc'", ["nu"], "3"), "contradicted"),
    (
        "nu_power_law",
        scale("exponents", "model == 'lrc' and 2 < sigma2 < 4", ["nu"], "2"),
        "qualified",
    ),
    ("nu_power_law", scale("exponents", "2 < sigma2 < 4", ["nu"], "2"), "contradicted"),
    ("x0_independence", set_tau(S1, "K"), "confirmed"),
    ("x0_independence", set_tau(S1, "x0"), "contradicted"),
    ("x0_independence", scale("extinction_times", S1, ["tau"], "2"), "inconclusive"),
    ("riskier_diffusion_limit", set_tau("model == 'les'", "K * 1e6"), "confirmed"),
    ("riskier_diffusion_limit", set_tau("model == 'lrc'", "K * 1e6"), "contradicted"),
    ("riskier_equal_mean", set_tau("model == 'lrc' and K < 200", "K"), "qualified"),
    (
        "riskier_equal_mean",
        scale("extinction_times", "tau > 0", ["tau_se"], "1000"),
        "inconclusive",
    ),
]


def test_every_claim_can_be_contradicted():
    assert {claim for claim, _, verdict in DOCTORED if verdict == "contradicted"} == set(CLAIMS)


def test_a_studys_risks_are_no_evidence_for_the_moments(tables):
    before = judge(tables)
    risks = tables["verification"].head(3).assign(quantity="risk", simulated=0.5, exact=0.5)
    tables["verification"] = pd.concat([tables["verification"], risks], ignore_index=True)
    assert judge(tables).equals(before)


@pytest.mark.parametrize(("claim", "doctor", "expected"), DOCTORED)
def test_doctored_tables_change_the_verdict(tables, claim, doctor, expected):
    assert verdicts(tables)[claim] != expected
    doctor(tables)
    assert verdicts(tables)[claim] == expected


def test_every_column_of_the_papers_tables_is_in_the_manual():
    paths = PUBLISHED.glob("*.csv")
    missing = {path.stem: undescribed_columns(path.stem, read_table(path)) for path in paths}
    assert missing.keys() > set(NAMES)
    assert not any(missing.values()), missing


def test_missing_tables_decide_nothing():
    assert set(verdicts({})) == {"inconclusive"}


def test_few_trials_decide_only_what_needs_no_simulation(tables):
    tables["extinction_times"]["effective_trials"] = tables["stationary_distance"]["trials"] = 10
    tables["verification"]["decisive"] = False
    found = verdicts(tables)
    assert list(found.index[found != "inconclusive"]) == ["beta_plateau", "beta_decay"]


def test_the_paper_schemes_bias_is_not_held_against_a_formula(tables):
    tables["verification"] = (
        tables["verification"].assign(scheme="paper").eval("simulated = 2 * exact")
    )
    assert verdicts(tables)["lrc_moments"] == "inconclusive"


@pytest.mark.parametrize(
    ("where", "factor", "message"),
    [
        ("study == 'figure3c' and model == 'lrc' and K > 1e4", "1.15", "figure3c lrc tau"),
        ("quantity == 'tau'", "1.015", "lean one way"),
        ("quantity == 'tau' and abs(z) < 2", "(simulated / exact)**1.4", "scatter too widely"),
    ],
)
def test_verification_fails_beyond_chance(tables, where, factor, message):
    assert "agree with theory" in require_agreement(tables["verification"])
    scale("verification", where, ["simulated"], factor)(tables)
    with pytest.raises(DisagreementError, match=message):
        require_agreement(tables["verification"])


def test_exponent_error_matches_the_scatter_of_refits(tables):
    cells = tables["extinction_times"].query("study == 'figure3c' and model == 'les'")
    noise = np.random.default_rng(1).normal(size=(200, len(cells))) * cells["tau_se"].to_numpy()
    fits = [
        fitted_slopes(largest_K(cells.assign(tau=cells["tau_exact"] + n).to_dict("records"), 5))
        for n in noise
    ]
    nu = np.array([fit["nu"] for fit in fits])
    assert nu.std() == pytest.approx(fits[0]["nu_se"], rel=0.2)
    slope = np.polyfit(np.log(cells["K"][-5:]), np.log(cells["tau_exact"][-5:]), 1)[0]
    assert fits[0]["nu_exact_fit"] == pytest.approx(slope, rel=1e-5)
    assert abs(nu.mean() - slope) < 4 * nu.std() / np.sqrt(len(nu))
