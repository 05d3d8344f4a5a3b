"""Run the protocols of docs/validation.md, or those named as arguments, and write their tables."""

import sys
from pathlib import Path

import protocols as p

TABLES = Path(__file__).parents[1] / "docs/validation"
PROTOCOLS = {
    "calibration": (
        p.calibration,
        320,
        {"coverage": p.coverage_table, "reliability": p.reliability_table, "cost": p.cost_table},
    ),
    "false_alarms": (p.false_alarms, 40, {"false_alarms": p.false_alarm_table}),
    "detection": (p.detection, 16, {"detection": p.detection_table}),
    "wrong_models": (p.wrong_models, 30, {"wrong_models": p.wrong_model_table}),
    "declines": (p.declines, 40, {"declines": p.decline_table}),
    "censuses": (p.censuses, 40, {"censuses": p.census_table}),
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(PROTOCOLS):
        sys.exit(f"no protocol {unknown.pop()!r}; choose from {', '.join(PROTOCOLS)}")
    TABLES.mkdir(exist_ok=True)
    for name in sys.argv[1:] or PROTOCOLS:
        protocol, seeds, tables = PROTOCOLS[name]
        records = p.records_of(protocol, range(seeds))
        for title, summarise in tables.items():
            table = summarise(records)
            table.to_csv(TABLES / f"{title}.csv", float_format="%.3g")
            print(table.to_string(float_format="%.3g"), end="\n\n", flush=True)
