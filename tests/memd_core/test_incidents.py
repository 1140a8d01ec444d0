import pickle
from datetime import datetime

import pytest

from memd_core.errors import InputError
from memd_core.formats import parse_scenario, to_json
from memd_core.settings import parse_settings, setting_value, with_settings
from tests.support import case


def changed(*assignments):
    return with_settings(case("history/design-spill"), parse_settings(assignments))


def test_incidents_survive_a_file_and_a_pickle():
    scenario = changed("incidents.I1.time=2024-01-02", "incidents.I2.time=2024-01-02 10:00:30")
    assert [each.time for each in scenario.incidents[:2]] == [datetime(2024, 1, 2), datetime(2024, 1, 2, 10, 0, 30)]
    for copy in (parse_scenario(to_json(scenario).encode()), pickle.loads(pickle.dumps(scenario))):
        assert (copy, hash(copy)) == (scenario, hash(scenario))
    assert scenario != changed()


def test_a_change_elsewhere_shares_the_incidents():
    scenario = changed()
    assert with_settings(scenario, {"operations.stay_h": 2}).incidents is scenario.incidents
    assert scenario.changed(name="Another").incidents is scenario.incidents


def test_one_level_of_the_stocks_is_set_and_the_others_stay():
    scenario = changed("reserves.A.stocks.2=7", "reserves.C.stocks.1=100")
    assert [reserve.stocks for reserve in scenario.reserves] == [(40, 7), (30, 30), (100, None)]
    assert setting_value(scenario, "reserves.A.stocks.2") == 7
    assert with_settings(scenario, {"reserves.C.stocks.1": None}).reserves[2].stocks is None


@pytest.mark.parametrize(
    ("assignment", "message"),
    [
        ("incidents.I2.time=2023-02-30", r"incidents\[1\] \(id 'I2'\).time: must be a date such as"),
        ("incidents.I2.time=2023-02-03T10:00Z", "must have no time zone"),
        ("incidents.I2.id=I1", "incidents: duplicate id 'I1', used 2 times"),
        ("incidents.I2.tme=1", "Did you mean 'incidents.I2.time'"),
        ("reserves.A.stocks=[1,2,3]", r"\(id 'A'\).stocks: has 3 values for 2 levels"),
        ("reserves.A.stocks.3=1", "there is no level 3"),
        ("reserves.A.closed_months=[13]", r"closed_months\[0\]: must be at most 12, but is 13"),
        ("sea_state.month=0", "must be at least 1"),
        ('incidents.I2.demands=[{"level":3,"units":1,"expected_h":1,"latest_h":2}]', "level 3 does not exist"),
        ('incidents.I2.demands=[{"level":1,"units":8e7,"expected_h":1,"latest_h":2}]', "take 10,000,000 sorties"),
    ],
)
def test_bad_input_names_the_field_and_the_cause(assignment, message):
    with pytest.raises(InputError, match=message):
        changed(assignment)


def test_too_many_incidents_are_refused_before_they_are_read():
    with pytest.raises(InputError, match="incidents: there are 50,001, and the limit is 50,000"):
        changed().changed(incidents=[None] * 50_001)
