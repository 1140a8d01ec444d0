import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from geodata.travel import travel_for
from memd_core.errors import InputError
from memd_core.formats import parse_scenario, read_plan, read_scenario, save, to_json
from memd_core.model.verdict import check
from memd_core.settings import parse_settings, setting_value, with_settings
from tests.memd_core.tiny import TINY
from tests.support import FIXTURES

JSON_VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=5), inner, max_size=3),
    max_leaves=5,
)


def edited(path, value):
    data = holder = json.loads(to_json(TINY))
    for step in path[:-1]:
        holder = holder[step]
    holder[path[-1]] = value
    return json.dumps(data).encode()


def every_path(value, path=()):
    steps = value.keys() if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ()
    for step in steps:
        yield (*path, step)
        yield from every_path(value[step], (*path, step))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_scenario_reads_back_in_any_unicode_form(encoding):
    scenario = with_settings(TINY, {"reserves.A.name": '秦皇岛 "<b>"'})
    assert parse_scenario(to_json(scenario).replace("\n", "\r\n").encode(encoding)) == scenario


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b'{"format":\n oops}', "line 2, column 2"),
        (b"[]", "format: must be 'memd-scenario'"),
        (b"[" * 100_000, "nested too deeply"),
        (b'{"a": 1, "a": 2}', "'a' is given twice"),
        ('{"name": "渤海"}'.encode("gbk"), "not UTF-8"),
        (edited(["version"], 4), "version 4 is newer"),
        (edited(["fleet", "capacty"], 3), "fleet.capacty: unknown key. Did you mean 'capacity'?"),
        (edited(["fleet", "capacity"], float("nan")), "fleet.capacity: must be a finite number"),
        (edited(["fleet", "capacity"], 0), "fleet.capacity: must be more than 0"),
        (edited(["fleet", "speed_kn"], True), "fleet.speed_kn: must be a number"),
        (edited(["uncertainty", "time_ratio"], 1.5), "must be at most 1, but is 1.5"),
        (edited(["points", 1, "lat"], 120), "points[1] (id 'Q').lat: must be at most 90"),
        (edited(["points", 1, "id"], "P"), "duplicate id 'P'"),
        (edited(["points", 0, "demands", 0, "units"], -1), "(id 'P').demands[0].units: must be at least 0"),
        (edited(["points", 0, "demands", 0, "latest_h"], 0.5), "latest_h (0.5) is before expected_h (1)"),
        (edited(["points", 0, "demands", 0, "level"], 3), "level 3 does not exist"),
        (edited(["points", 0, "demands", 0, "level"], 2), "level 2 is given 2 times"),
        (edited(["points", 0, "demands", 0, "units"], 1e9), "limit of 10,000 deliveries"),
        (edited(["points"], [{}] * 2001), "limit is 2,000 points"),
        (edited(["reserves", 0, "unit_costs"], [1]), "has 1 values for 2 levels"),
        (edited(["sea_state", "current_kn"], 10), "drift of 10 kn"),
        (edited(["distance", "nm"], [[0]]), "has 1 rows, but there are 4"),
        (edited(["distance", "mode"], "sea"), "would not use it"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_input_names_its_place_and_cause(content, cause):
    with pytest.raises(InputError) as error:
        parse_scenario(content, "case.json")
    assert str(error.value).startswith("case.json: ")
    assert cause in str(error.value)


@given(st.sampled_from(list(every_path(json.loads(to_json(TINY))))), JSON_VALUES)
def test_any_value_anywhere_is_either_refused_or_saved_faithfully(path, value):
    try:
        scenario = parse_scenario(edited(path, value))
    except InputError as error:
        assert error.problems
    else:
        assert parse_scenario(to_json(scenario).encode()) == scenario


def test_a_scenario_is_read_only():
    with pytest.raises(ValueError, match="frozen"):
        TINY.fleet.capacity = 1


def test_settings_are_read_as_the_field_needs():
    texts = ["policy.priority=none", "policy.reserve_count=none", "name=007", "levels.2.unit_cost=.5"]
    scenario = with_settings(TINY, parse_settings([*texts, "reserves.B.status=open", "policy.survive_outage=True"]))
    assert (scenario.policy.priority, scenario.policy.reserve_count, scenario.name) == ("none", None, "007")
    assert setting_value(scenario, "levels.2.unit_cost") == 0.5
    assert scenario.reserves[1].status == "open"
    assert scenario.policy.survive_outage


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("gamma=3", "Did you mean 'uncertainty.gamma'?"),
        ("uncertainty.gama=3", "Did you mean 'uncertainty.gamma'?"),
        ("uncertainty.gamma", "Write section.key=value"),
        ("uncertainty.gamma=lots", "must be a number"),
        ("reserves.Z.status=open", "no row with id 'Z'"),
    ],
)
def test_a_bad_setting_is_explained(text, cause):
    with pytest.raises(InputError) as error:
        with_settings(TINY, parse_settings([text]))
    assert cause in str(error.value)


def test_a_failed_save_leaves_nothing_behind(tmp_path):
    with pytest.raises(InputError, match="cannot be written"):
        save(TINY, tmp_path / "missing" / "case.json")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(("name", "read"), [("plan-fleet-waters", read_plan), ("scenario-imported", read_scenario)])
def test_version_2_files_open_whole(name, read):
    """These were saved by release 0.2.0 and must never be regenerated."""
    path = FIXTURES / f"version-2/released/{name}.json"
    saved, reread = json.loads(path.read_bytes()), json.loads(to_json(read(path)))
    for steps in every_path(saved):
        old, new = saved, reread
        for step in steps:
            old, new = old[step], new[step]
        assert isinstance(old, dict | list) or new == (3 if steps[-1] == "version" and old == 2 else old)


def test_version_1_files_open_whole():
    """These two files were saved by the first release and must never be regenerated."""
    scenario, plan = read_scenario(FIXTURES / "version-1/scenario.json"), read_plan(FIXTURES / "version-1/plan.json")
    for document, name in ((scenario, "scenario"), (plan, "plan")):
        saved, reread = json.loads((FIXTURES / f"version-1/{name}.json").read_bytes()), json.loads(to_json(document))
        for path in every_path(saved):
            old, new = saved, reread
            for step in path:
                old, new = old[step], new[step]
            assert isinstance(old, dict | list) or new == (3 if path[-1] == "version" and old == 1 else old)
    verdict = check(scenario, travel_for(scenario), plan)
    assert verdict.valid
    assert verdict.costs.total == pytest.approx(plan.costs.total)
