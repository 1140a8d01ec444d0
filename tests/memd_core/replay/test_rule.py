import json
from collections import Counter
from datetime import datetime

import numpy as np
import pytest

from memd_core.errors import InputError
from memd_core.replay.outcome import IncidentVerdict
from memd_core.replay.result import Period, replay
from tests.memd_core.replay.records import calm_legs, random_record
from tests.support import FIXTURES, case

EXPECTED = json.loads((FIXTURES / "history" / "expected.json").read_text())
REPLAYS = [name for name, answer in EXPECTED.items() if answer["command"] == "replay"]
both_forms = pytest.mark.parametrize("compiled", [False, True], ids=["plain", "compiled"])


def replayed(scenario, *period, **options):
    return replay(scenario, calm_legs(scenario), Period(*period), **options)


def roughly(data):
    """The known answers are rounded to four places."""
    if isinstance(data, dict):
        return {key: roughly(value) for key, value in data.items()}
    if isinstance(data, list):
        return [roughly(value) for value in data]
    return pytest.approx(data, abs=1e-4) if type(data) is float else data


@both_forms
@pytest.mark.parametrize("name", REPLAYS)
def test_every_sortie_of_the_known_cases(name, compiled):
    found = replayed(case(f"history/{name}"), compiled=compiled).to_data()
    assert found["on_time"] == roughly(EXPECTED[name]["on_time"])
    assert found["each"] == roughly(EXPECTED[name]["each"])


def test_the_compiled_rule_books_what_the_plain_rule_books():
    seen = Counter()
    for seed in range(200):
        scenario = random_record(seed)
        legs = calm_legs(scenario, against=1 + seed % 2 / 2)
        plain, compiled = (replay(scenario, legs, compiled=each).outcome for each in (False, True))
        assert compiled.verdicts.tolist() == plain.verdicts.tolist(), seed
        assert compiled.is_complete.tolist() == plain.is_complete.tolist(), seed
        for ours, theirs in zip(compiled.sorties, plain.sorties, strict=True):
            np.testing.assert_allclose(ours, theirs, atol=1e-7, err_msg=f"seed {seed}")
        seen.update(plain.verdicts.tolist())
    assert min(seen[verdict] for verdict in IncidentVerdict) > 100


@both_forms
def test_a_period_begins_with_all_craft_at_home_and_keeps_design_incidents(compiled):
    scenario = case("history/design-spill")
    start, until = datetime(2023, 12, 31, 13, 50), datetime(2024, 1, 2, 3, 1)
    kept = [each for each in scenario.incidents if each.time is None or start <= each.time < until]
    found = replayed(scenario, start, until, compiled=compiled).to_data()
    assert [each["id"] for each in found["each"]] == ["I3", "I4", "I6", "I7", "I10"]
    assert found == replayed(scenario.changed(incidents=kept)).to_data()
    assert [(each["year"], each["incidents"]) for each in found["by_year"]] == [(2023, 3), (2024, 1)]


def test_an_incident_with_no_demand_counts_in_no_share():
    scenario = case("history/one-craft")
    found = replayed(scenario.changed(incidents=[scenario.incidents[0].changed(demands=[])])).to_data()
    assert (found["incidents"], found["on_time"], found["by_year"]) == (0, None, [])
    assert [(each["cause"], each["sorties"]) for each in found["each"]] == [(None, [])]


@pytest.mark.parametrize(
    ("name", "settings", "message"),
    [
        (
            "design-spill",
            {"fleet.count": 2},
            "have 3 craft of the class standard, but fleet.count allows only 2. Raise",
        ),
        ("as-many-as-needed", {"fleet.count": 50}, "A is open and does not say which craft it has"),
    ],
)
def test_a_network_with_more_craft_than_their_count_is_refused(name, settings, message):
    with pytest.raises(InputError, match=message):
        replayed(case(f"history/{name}", settings))


def test_a_record_of_millions_of_sorties_is_refused():
    """Each incident would fit the large class, of which the network has none."""
    large = {"id": "large", "capacity": 1e6, "speed_kn": 10, "dispatch_cost": 0, "cost_per_nm": 0}
    scenario = case("history/as-many-as-needed", {"ship_classes": [large], "fleet.capacity": 1e-5})
    with pytest.raises(InputError, match="passes the limit of 2,000,000 sorties"):
        replayed(scenario)


def test_settings_that_play_no_part_are_named():
    plain = case("history/one-craft")
    robust = case("history/one-craft", {"uncertainty.demand_ratio": 0.5, "policy.survive_outage": True})
    assert replayed(robust).to_data() == replayed(plain).to_data()
    assert replayed(plain).notices == ()
    assert ["surge" in replayed(robust).notices[0], "survive_outage" in replayed(robust).notices[1]] == [True, True]
