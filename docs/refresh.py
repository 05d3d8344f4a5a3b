"""Rewrite the generated parts of the docs, and the config schema. `--check` only compares."""

import json
import re
import sys
from pathlib import Path

import pandas as pd

import discussion_findings
import rules
from catastrophes.config.schema import json_schema
from catastrophes.report.tables import read_table
from catastrophes.run.verification import require_agreement
from markup import markdown

ROOT = Path(__file__).resolve().parents[1]
BLOCK = re.compile(r"(<!-- generated: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)


def table(name: str, folder: str = "results/published") -> pd.DataFrame:
    return read_table(ROOT / folder / f"{name}.csv")


def verdicts() -> str:
    claims = table("claims")
    claims["claim"] += "<br><sub>" + claims["criterion"] + "</sub>"
    return markdown(["Claim", "Verdict", "Evidence"], claims.iloc[:, :3].to_numpy())


def verification() -> str:
    return require_agreement(table("verification"))


def findings() -> str:
    counts = table("claims")["verdict"].value_counts()
    along = table("extinction_times").query("study == 'figure3b'")["tau_exact"].to_numpy()
    grid = table("ordering_map").query("grid == 'paper'")
    fits = table("exponents").query("study == 'figure3d' and model == 'lrc'")
    excess = fits["nu"] / fits["nu_asymptotic"] - 1
    bias = table("step_bias").query("model == 'les' and scheme == 'paper' and dt == 0.01").iloc[0]
    tally = ", ".join(f"{counts.get(v, 0)} {v}" for v in ("confirmed", "qualified", "contradicted"))
    return f"""Of {counts.sum()} claims checked: {tally}.

- The moment formulas hold, and so does the central result: along the diffusion limit the mean
  extinction time τ rises monotonically, from {along[0]:,.0f} to {along[-1]:,.0f}.
- Catastrophes are the greater risk in most of the paper's parameter space, not all of it: at
  {(grid["log10_ratio"] < 0).sum()} of the {len(grid)} points of Figure 3D (frequent catastrophes, \
small K) Gaussian noise kills sooner.
- Over the paper's range of K, the fitted exponent of τ against K is, for LRC,
  {excess.min():.0%} to {excess.max():.0%} above the asymptotic one.
- The paper's time step can overstate τ: by {bias["bias"]:.0%} for LES at \
λ = {bias["lambda_base"]:g}, K = {bias["K_base"]:g}."""


def bands() -> str:
    ours = table("hindcast_decades", "docs/validation").query("method == 'ours'")
    low, high = sorted(ours["inside_90"])
    return (
        f"On real series from two databases, the fits' 90% bands hold {low:.0%} and {high:.0%} of "
        "the counts two to four decades ahead."
    )


def _both_schemes(name: str, study: str, keys: list[str]) -> pd.DataFrame:
    exact, paper = (table(name, folder) for folder in ("results/published", "docs/paper-scheme"))
    both = exact.merge(paper, on=["study", "model", *keys], suffixes=("", "_paper"))
    return both[both["study"] == study]


def scheme_times() -> str:
    rows = []
    for study, panel, name, column in (
        ("figure3b", "3B", "α", "alpha"),
        ("figure3c", "3C", "K", "K_base"),
    ):
        cells = _both_schemes("extinction_times", study, ["alpha", "K_base"])
        for _, c in cells.iloc[[0, 3, 6, 9, 10] if panel == "3B" else [0, 9, 10, 19]].iterrows():
            simulated = [f"{c[f'tau{s}']:,.1f} ± {c[f'tau_se{s}']:,.1f}" for s in ("", "_paper")]
            where = [panel, c["model"].upper(), f"{name} = {c[column]:.5g}".replace("inf", "∞")]
            bias = f"{c['tau_paper'] / c['tau_exact'] - 1:+.0%}"
            rows.append([*where, f"{c['tau_exact']:,.1f}", *simulated, bias])
    return markdown(
        ["Panel", "Model", "Cell", "Exact τ", "Exact scheme", "Paper's scheme", "Its bias"], rows
    )


def scheme_exponents() -> str:
    rows = [
        [f"{lam:.3f}"]
        + [
            f"{c[f'nu{s}']:.3f} ± {c[f'nu_se{s}']:.3f}"
            for _, c in pair.iterrows()
            for s in ("", "_paper")
        ]
        for lam, pair in _both_schemes("exponents", "figure3d", ["lambda"]).groupby("lambda")
    ]
    return markdown(["λ", "LRC, exact", "LRC, paper's", "LES, exact", "LES, paper's"], rows)


def refreshed() -> dict[Path, str]:
    makers = (verdicts, verification, findings, bands, scheme_times, scheme_exponents)
    blocks = {maker.__name__: maker() for maker in (*makers, *discussion_findings.BLOCKS)}
    texts = {
        page: BLOCK.sub(lambda m: f"{m[1]}{blocks[m[2]]}\n{m[3]}", page.read_text(encoding="utf-8"))
        for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]
    }
    schema = json.dumps(json_schema(), indent=2, ensure_ascii=False) + "\n"
    return texts | {
        ROOT / "workflow/schemas/config.schema.json": schema,
        rules.PATH: rules.rule_graph(),
    }


if __name__ == "__main__":
    for path, text in refreshed().items():
        if "--check" not in sys.argv:
            path.write_text(text, encoding="utf-8")
        elif path.read_text(encoding="utf-8") != text:
            sys.exit(f"{path} is out of date; run `make docs`")
