import re
import shlex

import pytest
import yaml
from snakemake.cli import get_argument_parser, parse_args

from catastrophes import InputError
from catastrophes.cli import run as command
from catastrophes.config.loading import load_config
from catastrophes.report.tables import read_table
from runner import ROOT, study
from runner import catastrophes as call


def test_init_writes_a_valid_starter_and_never_overwrites(tmp_path):
    assert call(tmp_path, "init").returncode == 0
    call(tmp_path, "init", "two words.yaml")
    outputs = [
        load_config([ROOT / "config/config.yaml", tmp_path / name]).output
        for name in ("study.yaml", "two words.yaml")
    ]
    assert outputs == ["runs/study", "runs/two_words"]
    (tmp_path / "study.yaml").write_text("mine")
    assert "study.yaml exists" in call(tmp_path, "init").stderr
    assert (tmp_path / "study.yaml").read_text() == "mine"


@pytest.mark.parametrize("arguments", [["--help"], ["run", "--help"], ["init", "--help"]])
def test_help(tmp_path, arguments):
    assert call(tmp_path, *arguments).stdout.startswith("usage: catastrophes")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--configfile=none.yaml", "none.yaml: No such file"),
        ("bent.yaml", "bent.yaml: line 3: mapping values are not allowed"),
        ("--config seed", "--config: 'seed' should be key=value"),
        ("--configfile -n", "--configfile: needs a value"),
        ("--config 'seed=[1'", "--config seed: line 1: "),
        (
            "a.yaml --config K=200",
            "K: belongs to a study, as in --config 'studies={reef: {K: 200}}'",
        ),
    ],
)
def test_a_mistake_gets_one_line(tmp_path, words, message):
    (tmp_path / "a.yaml").write_text(yaml.safe_dump(study()))
    (tmp_path / "bent.yaml").write_text("seed: 1\ndt: 2\n budget: 3\n")
    result = call(tmp_path, "run", *shlex.split(words))
    assert result.stderr.splitlines()[-1].startswith(f"Config error: {message}")
    assert result.returncode
    assert "Traceback" not in result.stderr


@pytest.mark.parametrize(
    ("words", "files", "entries", "rest"),
    [
        ("a.yaml -n b.yml", "a.yaml b.yml", "", "-n"),
        ("--configfile a.yaml -n --configfile=b", "a.yaml b", "", "-n"),
        ("-c 2 --configfile a.yaml b.yaml prune", "a.yaml b.yaml", "", "prune -c 2"),
        ("--config x=1 y=2 -n -C z=3 --config=w=4", "", "x=1 y=2 z=3 w=4", "-n"),
        ("--config a.yaml x=1", "a.yaml", "x=1", ""),
        ("--profile p.yaml a.yaml", "a.yaml", "", "--profile p.yaml"),
        ("--profile=slurm a.yaml", "a.yaml", "", "--profile slurm"),
        ("--set-resources simulate:mem_mb=9", "", "", "--set-resources simulate:mem_mb=9"),
    ],
)
def test_words_are_sorted(words, files, entries, rest):
    assert command.sort_words(words.split()) == (files.split(), entries.split(), rest.split())


def test_dotted_keys_nest():
    given = command.overrides(["studies.a.K=[1, 2]", "studies={a: {f: null}}", "seed=010"])
    assert given == {"studies": {"a": {"K": ["1", "2"], "f": None}}, "seed": "010"}
    with pytest.raises(InputError, match=r"^studies\.a\.f: .*decimal"):
        command.overrides(["studies.a.f=[0,05]"])


@pytest.mark.parametrize("encoding", ["utf-16", "cp1252"])
def test_every_layer_counts_in_any_encoding(tmp_path, encoding):
    text = yaml.safe_dump(study("récif"), allow_unicode=True)
    (tmp_path / "a.yaml").write_text(text, encoding=encoding)
    (tmp_path / "b.yaml").write_text("output: elsewhere")
    words = "-n --configfile a.yaml --configfile b.yaml"
    words += " --config trial_scale=2 --config studies.récif.K=50"
    result = call(tmp_path, "run", *words.split())
    assert "elsewhere/figures/study_récif.png" in result.stdout
    planned = "".join(path.read_text() for path in tmp_path.glob("elsewhere/results/plans/*.txt"))
    assert len(set(re.findall(r"\w+-0-600\.npz", planned))) == 5


def test_run_passes_options_on():
    assert command.snakemake_command(["-n"])[3:5] == ["--cores", "all"]
    parsed = get_argument_parser().parse_args(command.snakemake_command(["prune"])[3:])
    assert (parsed.targets, parsed.logger) == (["prune"], ["catastrophes"])
    assert "catastrophes" not in command.snakemake_command(["--logger", "mine"])
    assert "all" not in command.snakemake_command(["-c1"])
    assert command.snakemake_command(["--profile", "slurm"])[-1] == str(command.PROFILES / "slurm")


@pytest.mark.parametrize("how", ["--profile", "--workflow-profile", "SNAKEMAKE_PROFILE"])
@pytest.mark.parametrize(
    ("profile", "cores"),
    [("cores: 3", "3"), ("jobs: 3", None), ("executor: touch", None), ("retries: 1", "all")],
)
def test_run_leaves_the_cores_to_a_profile_that_chooses(tmp_path, monkeypatch, how, profile, cores):
    (tmp_path / "config.yaml").write_text(profile)
    options = [how, str(tmp_path)]
    if how == "SNAKEMAKE_PROFILE":
        monkeypatch.setenv(*options)
        options = []
    words = command.snakemake_command(options)[3:]
    assert ("all" in words) == (cores == "all")
    if cores == "3":
        assert parse_args(words)[1].cores == 3


@pytest.mark.parametrize("name", ["slurm", "generic", "workflow/profiles/slurm", "mine"])
def test_run_finds_a_workflow_profile_where_snakemake_does(tmp_path, monkeypatch, name):
    (tmp_path / "profiles/mine").mkdir(parents=True)
    (tmp_path / "profiles/mine/config.yaml").write_text("cores: 3")
    monkeypatch.chdir(tmp_path)
    assert "--cores" not in command.snakemake_command(["--workflow-profile", name])


def _without_numbers(text):
    """Their last digits may differ between CPUs."""
    return re.sub(r"\d[\d,]*(\.\d+)?", "N", text)


@pytest.mark.deployment
def test_the_tutorial(tmp_path, monkeypatch):
    """Runs its commands and its Python, and holds its tables to what they give."""
    page = (ROOT / "docs/tutorial.md").read_text()
    (tmp_path / "config").symlink_to(ROOT / "config")
    commands = re.findall(r"^catastrophes (.*)", page, re.MULTILINE)
    assert commands
    printed = ""
    for line in commands:
        result = call(tmp_path, *shlex.split(line, comments=True))
        assert result.returncode == 0, result.stderr
        printed += result.stdout + result.stderr
    for path in re.findall(r"`(runs/[^`]+\.\w+)`", page):
        assert (tmp_path / path).exists()

    shown = re.findall(r"`(runs/\S+csv)`[^|]*\n((?:\|.*\n)+)", page)
    assert len(shown) == 3
    for path, text in shown:
        header, _, *lines = [
            [c.strip() for c in line.strip("|").split("|")] for line in text.splitlines()
        ]
        rows = read_table(tmp_path / path).query("study == 'island_birds'")[header]
        rounded = rows.map(
            lambda v: v if isinstance(v, str) else "" if v != v else f"{float(f'{v:.3g}'):g}"
        )
        assert all(line in rounded.to_numpy().tolist() for line in lines)

    tables = tmp_path / "runs/simulated_birds/results/tables"
    fitted = read_table(tables / "fit_parameters.csv").query("model == 'logistic+catastrophes'")
    given = {row[1]: row[2:] for row in fitted[["parameter", "median", "low", "high"]].itertuples()}
    risks = read_table(tables / "fit_risk.csv")[["horizon", "risk", "risk_low", "risk_high"]]
    given |= {f"risk within {row[1]:g}": row[2:] for row in risks.itertuples()}
    lines = re.findall(r"^\| ([a-zK][\w ]*) \| ([\d. |]+) \|$", page, re.MULTILINE)
    assert len(lines) == 8
    for name, numbers in lines:
        truth, *estimate = map(float, numbers.split("|"))
        assert estimate[0] == pytest.approx(given[name][0], rel=0.1)
        assert estimate[1:] == pytest.approx(given[name][1:], rel=0.35, abs=0.003)  # tails vary
        assert given[name][1] < truth < given[name][2]

    quoted = " ".join(re.findall(r"^> (.*)", page, re.MULTILINE))
    for passage in re.split(r"…|(?<=\.) ", quoted):
        assert _without_numbers(passage.strip()) in _without_numbers(printed)

    monkeypatch.chdir(tmp_path)
    (code,) = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    exec(code, {})
