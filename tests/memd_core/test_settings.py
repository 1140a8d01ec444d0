import numpy as np
import pytest

from memd_core.errors import InputError
from memd_core.language import in_language
from memd_core.settings import parse_settings, setting_value, with_settings
from tests.support import case

TUG = {"id": "tug.1", "capacity": 9, "speed_kn": 12, "dispatch_cost": 5, "cost_per_nm": 1}
SQUARE = [[120, 38], [121, 38], [121, 39], [120, 39]]
MIXED = case(
    "small/nominal",
    {
        "ship_classes": [TUG],
        "closed_waters": [{"name": name, "polygon": SQUARE} for name in ("Range", "St. Ice", "Range")],
        "channels": [{"name": "Cut", "line": SQUARE[:2]}],
    },
)


def changed(*texts):
    return with_settings(MIXED, parse_settings(texts))


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("fleet.name=007", "007"),
        ("fleet.range_nm=300", 300),
        ("ship_classes.tug.1.flies=true", True),
        ("ship_classes.standard.count=3", 3),
        ("reserves.A.ready_h=1.5", 1.5),
        ('reserves.A.ships={"standard": 1, "tug.1": 2}', {"standard": 1, "tug.1": 2}),
        ("reserves.A.ships.tug.1=2", 2),
        ("coverage.hours=2", 2),
        (f"coverage.area={SQUARE}", SQUARE),
        ("closed_waters.St. Ice.active=false", False),
        ("closed_waters.3.active=false", False),
        ("channels.Cut.speed_kn=8", 8),
    ],
)
def test_every_kind_of_key_is_set_and_read_back(text, value):
    key = text.partition("=")[0]
    assert setting_value(MIXED, key) != value
    assert setting_value(changed(text), key) == value


def test_the_standard_class_is_the_fleet():
    assert changed("ship_classes.standard.ready_h=2").fleet.ready_h == 2


def test_a_reserves_ships_are_listed_one_class_at_a_time():
    both = ("reserves.A.ships.standard=1", "reserves.A.ships.tug.1=2")
    assert changed(*both).reserves[0].ships == {"standard": 1, "tug.1": 2}
    assert changed(*both, "reserves.A.ships.standard=null").reserves[0].ships == {"tug.1": 2}
    assert changed("reserves.A.ships.standard=null").reserves[0].ships is None


def test_a_later_setting_reaches_into_an_earlier_one_and_leaves_the_callers_data_alone():
    scenario = with_settings(MIXED, {"ship_classes": [TUG], "ship_classes.tug.1.count": np.int64(2)})
    assert scenario.ship_classes[0].count == 2
    assert "count" not in TUG


@pytest.mark.parametrize(
    ("texts", "cause"),
    [
        (["ship_classes.heli.count=1"], "no class with id 'heli'"),
        (["ship_classes.standard.flies=true"], "set by fleet, whose keys are: fleet.name"),
        (["reserves.A.ships.heli=1"], "no class 'heli'. The classes are: standard, tug.1"),
        (["reserves.A.ships.standard=1.5"], "ships.standard: must be a whole number"),
        (["reserves.A.ships=3"], "must be an object"),
        (["closed_waters.Range.active=false"], "2 rows have that name"),
        (["channels.2.speed_kn=8"], "no row with the name or number '2'"),
        (["coverage.area=[[1,2,3]]"], "must have 2 values, but has 3"),
        (["ship_classes=[1]", "ship_classes.1.count=1"], "no class with id '1'"),
        (["distance=3", "distance.mode=sea"], "distance.mode"),
    ],
)
def test_a_bad_key_or_value_is_explained(texts, cause):
    with pytest.raises(InputError, match=cause):
        changed(*texts)


def test_problems_are_told_in_the_readers_language():
    with in_language("zh"), pytest.raises(InputError) as error:
        changed("reserves.A.status=maybe")
    assert (
        str(error.value) == "reserves[0]（编号 'A'）.status：须为 'candidate', 'open' 或 'closed'，但给出的是 'maybe'。"
    )
