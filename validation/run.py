"""Run the protocols of docs/validation.md, or those named as arguments, and write their tables.

`truth.py` simulates the series, and each protocol's module says what it asks. Real series are
scored by `hindcast.py` instead.
"""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

import calibration
import censuses
import crashes
import declines
import sites
import verdicts
from trials import Protocol, records_of

TABLES = Path(__file__).parents[1] / "docs/validation"


@dataclass(frozen=True)
class Validation:
    protocol: Protocol
    seeds: int
    tables: dict[str, Callable[[pd.DataFrame], pd.DataFrame]]  # by the name of the file


VALIDATIONS = {
    "calibration": Validation(
        calibration.protocol,
        seeds=320,
        tables={
            "coverage": calibration.coverage_table,
            "reliability": calibration.reliability_table,
            "cost": calibration.cost_table,
        },
    ),
    "declines": Validation(declines.protocol, 40, {"declines": declines.table}),
    "verdicts": Validation(verdicts.protocol, 30, {"verdicts": verdicts.table}),
    "sites": Validation(sites.protocol, 40, {"sites": sites.table}),
    "false_alarms": Validation(
        crashes.false_alarms, 40, {"false_alarms": crashes.false_alarm_table}
    ),
    "detection": Validation(crashes.detection, 16, {"detection": crashes.detection_table}),
    "wrong_models": Validation(
        crashes.wrong_models, 30, {"wrong_models": crashes.wrong_model_table}
    ),
    "censuses": Validation(censuses.protocol, 40, {"censuses": censuses.table}),
}


def run(validation: Validation) -> None:
    records = records_of(validation.protocol, range(validation.seeds))
    for name, summarise in validation.tables.items():
        table = summarise(records)
        table.to_csv(TABLES / f"{name}.csv", float_format="%.3g")
        print(table.to_string(float_format="%.3g"), end="\n\n", flush=True)


if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(VALIDATIONS):
        sys.exit(f"no protocol {unknown.pop()!r}; choose from {', '.join(VALIDATIONS)}")
    TABLES.mkdir(exist_ok=True)
    for name in sys.argv[1:] or VALIDATIONS:
        run(VALIDATIONS[name])
