"""Frozen dataclasses as JSON, so that what planning hands to a job arrives with its type."""

import json
from dataclasses import fields
from importlib import import_module
from typing import Any


def resolve(reference: str) -> Any:
    """What `module:name` stands for in this library."""
    module, _, name = reference.partition(":")
    return getattr(import_module(f"..{module}", __package__), name)


def encode(record: object) -> str:
    def tagged(item: Any) -> dict[str, Any]:
        tag = f"{type(item).__module__.partition('.')[2]}:{type(item).__name__}"
        return {"@": tag} | {field.name: getattr(item, field.name) for field in fields(item)}

    return json.dumps(record, default=tagged)


def decode(text: str | bytes) -> Any:
    def frozen(value: Any) -> Any:
        return tuple(map(frozen, value)) if isinstance(value, list) else value

    def typed(block: dict[str, Any]) -> Any:
        block = {key: frozen(value) for key, value in block.items()}
        return resolve(block.pop("@"))(**block) if "@" in block else block

    return json.loads(text, object_hook=typed)
