"""Turn the words after `catastrophes run` into a call of Snakemake.

Configs go around Snakemake's reader, which drops all but the last of a repeated option, knows
only UTF-8, and answers a mistake with a traceback.
"""

import json
import os
import re
import sys
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any, NoReturn

import yaml

from ..checks import InputError
from ..config.reading import overlaid, read_text, read_yaml
from ..files import HOME
from ..run.invocation import FILE_OPTIONS, LAYERS, VALUE_OPTIONS

PROFILES = HOME / "workflow/profiles"
CHOOSES_CORES = re.compile(r"-[cje].*|--(cores|jobs|executor)(=.*)?")
PROFILE_OPTIONS = ("--profile", "--workflow-profile")
TAKE_YAML = (*PROFILE_OPTIONS, "--report-metadata")


def sort_words(words: Sequence[str]) -> tuple[list[str], list[str], list[str]]:
    """The config files, the `key=value` entries, and what is left for Snakemake."""
    files, entries, targets, rest = [], [], [], []
    option, taken = "", 0
    for word in words:
        flag, equals, attached = word.partition("=")
        if word.startswith("-"):
            if option in (*FILE_OPTIONS, *VALUE_OPTIONS) and not taken:
                break
            option, taken = flag, 0
            if flag not in (*FILE_OPTIONS, *VALUE_OPTIONS):
                rest += [flag, attached] if equals and flag in PROFILE_OPTIONS else [word]
                taken = bool(equals)
                continue
            if not equals:
                continue
            word = attached
        is_yaml = word.lower().endswith((".yaml", ".yml")) and (taken or option not in TAKE_YAML)
        if option in VALUE_OPTIONS and "=" in word:
            entries.append(word)
        elif is_yaml or (option in FILE_OPTIONS and (not taken or _is_config(word))):
            files.append(word)
        elif option in (*FILE_OPTIONS, *VALUE_OPTIONS):
            if not taken:
                raise InputError(option, f"{word!r} should be key=value, as in {option} seed=2")
            targets.append(word)
        else:
            rest.append(word)
        taken += 1
    if option in (*FILE_OPTIONS, *VALUE_OPTIONS) and not taken:
        raise InputError(option, "needs a value after it")
    return files, entries, targets + rest


def _is_config(word: str) -> bool:
    """After a first config file come further ones, or targets."""
    return Path(word).is_file() and not {"results", "figures"} & set(Path(word).parts[-4:-1])


def overrides(entries: Sequence[str]) -> dict[str, Any]:
    """`a.b=1` is short for `a={b: 1}`."""
    merged: dict[str, Any] = {}
    for entry in entries:
        key, _, text = entry.partition("=")
        *blocks, last = key.split(".")
        layer = read_text(f"{last}: {text}", f"--config {key}", blocks)
        for block in reversed(blocks):
            layer = {block: layer}
        merged = overlaid(merged, layer)
    return merged


def _leaves_cores_open(options: Sequence[str]) -> bool:
    """Whether neither an option nor a profile chooses them. An option would beat a profile."""
    profiles = [name for flag, name in pairwise(options) if flag in PROFILE_OPTIONS]
    if "--profile" not in options and (usual := os.environ.get("SNAKEMAKE_PROFILE")):
        profiles.append(usual)
    return not any(map(CHOOSES_CORES.fullmatch, options)) and not any(map(_sets_cores, profiles))


def _sets_cores(profile: str) -> bool:
    # Slow to import, and most runs name no profile.
    from snakemake.cli import get_profile_dir  # type: ignore[import-untyped]

    if not (found := get_profile_dir(profile) or get_profile_dir(f"profiles/{profile}")):
        return False
    try:
        keys = [str(key) for key in yaml.safe_load(found[1].read_bytes())]
    except (OSError, TypeError, yaml.YAMLError):
        return False  # Snakemake will say what is wrong with it
    # Under a template's `?if`, they may be set too.
    return any(CHOOSES_CORES.fullmatch(f"--{key}") or key.startswith("?") for key in keys)


def snakemake_command(options: Sequence[str]) -> list[str]:
    options = list(options)
    for i in range(1, len(options)):
        packaged = PROFILES / options[i].removeprefix("workflow/profiles/")
        if (
            options[i - 1] in PROFILE_OPTIONS
            and not Path(options[i]).exists()
            and packaged.is_dir()
        ):
            options[i] = str(packaged)
    cores = ["--cores", "all"] if _leaves_cores_open(options) else []
    ours = ["--snakefile", str(HOME / "Snakefile"), "--workflow-profile", str(PROFILES / "default")]
    if not any(option.partition("=")[0] == "--logger" for option in options):
        ours = ["--logger", "catastrophes", *ours]  # not last, where it would take the targets
    return [sys.executable, "-m", "snakemake", *cores, *ours, *options]


def launch(words: Sequence[str], settings: dict[str, Any] | None = None) -> NoReturn:
    """Become Snakemake. `settings` lie over the config files, and under any --config."""
    files, entries, options = sort_words(words)
    for file in files:
        read_yaml(file)  # so that a mistake is told at once, under the name that was typed
    values = overlaid(settings or {}, overrides(entries))
    layers = {"files": [*map(os.path.abspath, files)], "overrides": values}
    os.environ[LAYERS] = json.dumps(layers)
    os.execv(sys.executable, snakemake_command(options))
