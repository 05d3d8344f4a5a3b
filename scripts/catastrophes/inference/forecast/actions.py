"""What a manager might do. Checking it needs no numerical library."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass

from ... import checks
from ...checks import InputError, checked

KEYS: dict[str, Callable[[object], float]] = {
    "lambda_times": checks.non_negative,
    "K_times": checks.positive,
    "growth_plus": checks.signed,
    "release": checks.non_negative,
    "harvest": checks.signed,
}


@dataclass(frozen=True)
class Action:
    """Changes that start at the last count. The defaults change nothing."""

    lambda_times: float = 1.0
    K_times: float = 1.0
    growth_plus: float = 0.0  # growth per head and unit time, added at every size
    release: float = 0.0  # individuals added once
    harvest: float = 0.0  # individuals taken per unit time; below 0, released

    @property
    def changes(self) -> dict[str, float]:
        """The keys that differ from doing nothing."""
        nothing = asdict(Action())
        return {name: value for name, value in asdict(self).items() if value != nothing[name]}


def read_action(value: object, key: str = "what_if") -> Action:
    """From a mapping of some of KEYS. Errors name `key`."""
    if isinstance(value, Action):
        value = asdict(value)
    if not isinstance(value, Mapping):
        raise InputError(key, f"{value!r} should name changes, as in {{lambda_times: 0.5}}")
    for name in value:
        if name not in KEYS:
            raise InputError(key, f"{name!r} is unknown; choose from {', '.join(KEYS)}")
    return Action(**{name: checked(f"{key}.{name}", value[name], KEYS[name]) for name in value})
