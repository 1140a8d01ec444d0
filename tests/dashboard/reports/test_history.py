from datetime import date

import pytest

from dashboard import api
from dashboard.api.history import replay
from dashboard.reports.history import groups, sentences
from memd_core.errors import InputError


@pytest.fixture(scope="module")
def gulf():
    return replay(api.load_scenario("gulf"))


def test_the_answer_gives_the_share_the_years_the_main_cause_and_the_incidents_inland(gulf):
    missed = gulf.tally.incidents - gulf.tally.on_time
    assert sentences.answer(gulf) == (
        f"This network would have served {gulf.tally.share:.0%} of 1,368 incidents on time, 1970 to 2023. "
        f"The main cause of the rest is distance: {gulf.tally.too_far} of {missed} were too far to reach in time. "
        "111 of the misses lie too far inland for a ship from any port."
    )
    assert sentences.constraint_sentence(gulf, gulf.legs.inland[0]).startswith("It lies too far inland")
    assert "on time, in 2005." in sentences.answer(gulf, gulf.scenario.incidents.years == 2005)


def test_a_period_is_given_as_text_or_dates_and_a_bad_one_is_refused(gulf):
    later = replay(gulf.scenario, start="2016-01-01", until=date(2018, 1, 1))
    assert "2016 to 2017." in sentences.share_sentence(later)
    with pytest.raises(InputError, match="--until: must be a date"):
        replay(gulf.scenario, until="2016-13-01")


@pytest.mark.parametrize(
    ("share", "text"), [(0, "0%"), (0.004, "0.4%"), (0.714, "71%"), (0.9996, "99.96%"), (1, "100%")]
)
def test_a_share_is_never_rounded_to_all_or_none(share, text):
    assert sentences.share_text(share) == text


def test_every_incident_has_one_kind_and_one_class_of_size(gulf):
    kinds, sizes = groups.kinds(gulf.scenario), groups.sizes(gulf.scenario)
    assert kinds.names == ["Oil", "Kind not given", "Chemical", "Other"]
    row = gulf.scenario.incidents.row_of
    assert sizes.names[sizes.of[row["6209"]]] == "Size not given"
    assert sizes.names[sizes.of[row["6217"]]] == "100,000 to 1,000,000 gallons"
    unsized = gulf.scenario.changed(incidents=[each.changed(size=None) for each in gulf.scenario.incidents[:3]])
    assert groups.sizes(unsized).names == ["4 units", "170 units"]
