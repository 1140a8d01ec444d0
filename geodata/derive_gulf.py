"""Write assets/presets/gulf.json: python -m geodata.derive_gulf noaa-incidents.csv"""

import json
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from geodata.bundled import ASSETS
from geodata.ports import Port, ports_in
from geodata.tables.area import FilterArea

Data = dict[str, Any]

INCIDENT_BOX = (-98, 24, -82, 30.5)
# A little further north, for Mobile.
PORT_BOX = (-98, 24, -82, 31)
# The index puts this one in the open sea, some 70 nm from the pass.
MISPLACED_PORT = "Southwest Pass"

# All the figures from here on are assumed.
SETTINGS: Data = {
    "levels": [
        {"name": "First response", "unit_cost": 100, "price": 20_000},
        {"name": "Bulk equipment", "unit_cost": 20, "price": 5_000},
    ],
    "fleet": {
        "name": "Supply ship",
        "capacity": 40,
        "speed_kn": 13,
        "dispatch_cost": 5_000,
        "cost_per_nm": 60,
        "unload_h_per_unit": 0.05,
        "ready_h": 2,
        "price": 2_500_000,
    },
    "ship_classes": [
        {
            "id": "fast",
            "name": "Fast boat",
            "capacity": 5,
            "speed_kn": 26,
            "dispatch_cost": 1_000,
            "cost_per_nm": 30,
            "ready_h": 0.5,
            "range_nm": 320,
            "price": 900_000,
        }
    ],
    "penalty": {"early_per_h": 0, "late_per_h": 0},
    "operations": {"restock_h": 168, "stay_h": 4, "give_up_h": 24},
    "finance": {"years": 10, "discount": 0.04, "upkeep": 0.05},
}
BUILD_COSTS = {"large": 3_000_000, "medium": 4_000_000, "small": 5_000_000}
OPEN_PORTS = ("Corpus Christi", "Galveston", "New Orleans", "Tampa")
SHIPS, STOCKS = {"standard": 1, "fast": 2}, [30, 150]
# Each with the least size in gallons from which it holds. An incident of unknown size has the least needs.
NEEDS = [
    (0, {"level": 1, "units": 4, "expected_h": 2, "latest_h": 8}),
    (1_000, {"level": 1, "units": 10, "expected_h": 2, "latest_h": 8}),
    (50_000, {"level": 1, "units": 20, "expected_h": 2, "latest_h": 8}),
    (1_000, {"level": 2, "units": 40, "expected_h": 12, "latest_h": 36}),
    (50_000, {"level": 2, "units": 150, "expected_h": 12, "latest_h": 36}),
]


def main(source: Path) -> None:
    ports = [port for port in ports_in(FilterArea.of_box(*PORT_BOX), BUILD_COSTS) if port.name != MISPLACED_PORT]
    reserves = [_reserve(number, port) for number, port in enumerate(sorted(ports, key=lambda port: port.lon), start=1)]
    incidents = list(_incidents(source))
    case = {
        "format": "memd-scenario",
        "version": 3,
        "name": "Gulf of Mexico, example network",
        "currency": "USD",
        "distance": {"mode": "sea"},
        **SETTINGS,
        "reserves": reserves,
        "incident_list": {
            "size_unit": "gallons",
            "needs": [{"when": f"size>={least}" if least else "", **demand} for least, demand in NEEDS],
        },
        "assumed": [*_assumed_settings(), *_assumed_in_rows(reserves, incidents)],
        "incidents": incidents,
    }
    lines = ",\n".join(f'  "{key}": {_written(value)}' for key, value in case.items())
    (ASSETS / "presets" / "gulf.json").write_text(f"{{\n{lines}\n}}\n", encoding="utf-8", newline="\n")
    print(f"{len(reserves)} ports and {len(incidents):,} incidents")


def _reserve(number: int, port: Port) -> Data:
    site = {"id": str(number), "name": port.name, "lon": port.lon, "lat": port.lat}
    network = {"status": "open", "ships": SHIPS, "stocks": STOCKS} if port.name in OPEN_PORTS else {}
    return {**site, "build_cost": BUILD_COSTS[port.size], **network}


def _incidents(source: Path) -> Iterator[Data]:
    record = pd.read_csv(source)
    record = record[FilterArea.of_box(*INCIDENT_BOX).holds(record[["lon", "lat"]].to_numpy())]
    record = record.assign(day=pd.to_datetime(record["open_date"], format="%d-%m-%Y"))
    for row in record.sort_values(["day", "id"]).to_dict("records"):
        incident = {"id": str(row["id"]), "time": f"{row['day']:%Y-%m-%d}"}
        incident |= {axis: round(row[axis], 4) for axis in ("lon", "lat")}
        known: Data = {}
        if pd.notna(row["threat"]):
            known["kind"] = row["threat"]
        if pd.notna(gallons := row["max_ptl_release_gallons"]):
            known["size"] = int(gallons) if gallons.is_integer() else gallons
        by_level = {demand["level"]: demand for least, demand in NEEDS if known.get("size", 0) >= least}
        yield {**incident, **known, "demands": list(by_level.values())}


def _assumed_settings() -> Iterator[Data]:
    sections = {
        **{f"levels.{number}": level for number, level in enumerate(SETTINGS["levels"], start=1)},
        **{f"ship_classes.{craft['id']}": craft for craft in SETTINGS["ship_classes"]},
        **{name: section for name, section in SETTINGS.items() if isinstance(section, dict)},
    }
    for name, section in sections.items():
        for field, value in section.items():
            if not isinstance(value, str):
                yield {"key": f"{name}.{field}", "value": value}


def _assumed_in_rows(reserves: list[Data], incidents: list[Data]) -> Iterator[Data]:
    figures = Counter(("reserves.build_cost", reserve["build_cost"]) for reserve in reserves)
    figures.update({(f"reserves.ships.{craft}", count): len(OPEN_PORTS) for craft, count in SHIPS.items()})
    figures.update({(f"reserves.stocks.{level}", units): len(OPEN_PORTS) for level, units in enumerate(STOCKS, 1)})
    for field in ("units", "expected_h", "latest_h"):
        figures.update((f"incidents.{field}", demand[field]) for each in incidents for demand in each["demands"])
    for (key, value), rows in sorted(figures.items()):
        yield {"key": key, "value": value, "rows": rows}


def _written(value: Any) -> str:
    """A list has one row on each line, with no spaces, which keeps the file small."""
    if not isinstance(value, list):
        return json.dumps(value)
    return "[\n" + ",\n".join("    " + json.dumps(row, separators=(",", ":")) for row in value) + "\n  ]"


if __name__ == "__main__":
    main(Path(sys.argv[1]))
