"""Merge config files and validate the result."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from ..checks import InputError
from .reading import overlaid, read_yaml
from .schema import STUDY_TAGS, Config


def load_config(files: Iterable[str | Path], overrides: Mapping[str, Any] | None = None) -> Config:
    """The first file, overlaid by each later one and then by `overrides`."""
    merged: dict[str, Any] = {}
    for layer in [*map(read_yaml, files), overrides or {}]:
        merged = overlaid(merged, layer)
    try:
        return Config.model_validate(merged)
    except ValidationError as error:
        raise first_mistake(error) from None


def first_mistake(error: ValidationError) -> InputError:
    detail = error.errors()[0]
    path = [str(part) for part in detail["loc"] if isinstance(part, str) and part not in STUDY_TAGS]
    cause = detail.get("ctx", {}).get("error")
    if isinstance(cause, InputError):
        return InputError(".".join([*path, cause.key]), cause.cause)
    if detail["type"] == "missing":
        cause = "missing"
    return InputError(".".join(path), str(cause or f"{detail['input']!r}: {detail['msg'].lower()}"))
