"""Made-up records of incidents, and their legs by great circle."""

import random
from datetime import datetime, timedelta

import numpy as np

from memd_core.replay.legs import Legs, SortieLegs
from memd_core.scenario import Scenario


def calm_legs(scenario, against=1.0):
    """By the haversine formula. The way back takes `against` times as long as the way out."""
    lon, lat = np.radians(scenario.incidents.positions).T
    legs = {}
    for row, reserve in enumerate(scenario.reserves):
        own_lon, own_lat = np.radians([reserve.lon, reserve.lat])
        chord = np.sin((lat - own_lat) / 2) ** 2 + np.cos(lat) * np.cos(own_lat) * np.sin((lon - own_lon) / 2) ** 2
        nm = 2 * np.arcsin(np.sqrt(chord)) * 6371.0088 / 1.852
        for index, each in enumerate(scenario.classes):
            legs[row, index] = Legs(nm / each.speed_kn, against * nm / each.speed_kn, 2 * nm)
    return SortieLegs(legs)


def random_record(seed, incidents=30):
    """Uses every key of a replay. Positions and times lie on coarse grids, so that ties are common."""
    draw = random.Random(seed)
    levels = draw.randint(1, 3)

    def position():
        return {"lon": 120 + 0.2 * draw.randint(0, 4), "lat": 38 + 0.2 * draw.randint(0, 4)}

    def craft():
        return {
            "capacity": draw.choice([2.5, 4, 8]),
            "speed_kn": draw.choice([12, 12, 30]),
            "dispatch_cost": 100,
            "cost_per_nm": 2,
            "ready_h": draw.choice([0, 0.5, 1]),
            "range_nm": draw.choice([None, None, 70]),
            "max_wind_kn": draw.choice([None, 20, 30]),
        }

    def demand():
        expected_h = draw.randint(0, 4)
        units = draw.choice([0, 1, 3, 4.5, 8, 20])
        latest_h = expected_h + draw.choice([1, 3, 8, 20])
        return {"level": draw.randint(1, levels), "units": units, "expected_h": expected_h, "latest_h": latest_h}

    def incident(number):
        time = datetime(2023, 12, 29) + timedelta(hours=3 * draw.randint(0, 2 * incidents))
        return position() | {
            "id": str(number),
            "time": None if draw.random() < 0.1 else time,
            "wind_kn": draw.choice([None, None, 20, 25, 40]),
            "demands": [demand() for _ in range(draw.choice([0, 1, 1, 2, 4]))],
        }

    classes = [craft() | {"id": f"class {number}"} for number in range(draw.randint(0, 2))]
    class_ids = ["standard", *(each["id"] for each in classes)]

    def reserve(number):
        return position() | {
            "id": f"R{number}",
            "build_cost": 1000,
            "status": draw.choice(["open", "open", "open", "candidate"]),
            "ready_h": draw.choice([0, 0, 1]),
            "ships": None if draw.random() < 0.25 else {each: draw.randint(0, 3) for each in class_ids},
            "max_ships": draw.choice([None, 9]),
            "stocks": None if draw.random() < 0.3 else [draw.choice([None, 0, 6, 15.5, 40]) for _ in range(levels)],
            "stock": draw.choice([None, None, 25]),
            "closed_months": draw.choice([[], [], [1], [12, 2]]),
        }

    return Scenario.from_data(
        {
            "name": f"Record {seed}",
            "levels": [{"name": f"Level {level}", "unit_cost": 5} for level in range(levels)],
            "fleet": craft() | {"unload_h_per_unit": draw.choice([0, 0.2])},
            "ship_classes": classes,
            "penalty": {"early_per_h": 0, "late_per_h": 0},
            "sea_state": {"wind_kn": draw.choice([0, 25]), "leeway": 0, "month": draw.choice([None, 1, 6])},
            "uncertainty": {"time_ratio": draw.choice([0, 0.25])},
            "policy": {"window_scale": draw.choice([1, 1, 0.5, 2])},
            "operations": {
                "restock_h": draw.choice([0, 6, 24, 168]),
                "stay_h": draw.choice([0, 3]),
                "give_up_h": draw.choice([0, 4, 72]),
            },
            "distance": {"mode": "great_circle"},
            "reserves": [reserve(number) for number in range(draw.randint(1, 4))],
            "incidents": [incident(number) for number in range(incidents)],
        }
    )
