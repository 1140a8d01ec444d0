"""A plan from an earlier release, whose sea routes have been charted better since."""

import pytest

from dashboard.api.exporting import file_bytes
from dashboard.api.previews import report_blocks
from dashboard.api.rechecking import rechecked
from dashboard.page.state import PageState
from dashboard.reports.exports import file_notes
from dashboard.reports.exports.formats import FORMATS
from memd_core.errors import InputError
from memd_core.formats import read_plan, save
from memd_core.language import in_language
from memd_core.settings import with_settings
from tests.dashboard.page.support import settled
from tests.dashboard.reports.exports.plans import greedy_plan, own_case
from tests.dashboard.reports.exports.reading import words_of
from tests.support import FIXTURES


def older_plan(deadline_h):
    """As if the old charts had let ships cut across Bornholm: 34 nm direct, and over 38 nm round it."""
    scenario = own_case([("West", 14.4, 55.12)], [("East", 15.4, 55.12)])
    plan = greedy_plan(
        with_settings(
            scenario,
            {
                "policy.window_scale": deadline_h / 2000,
                "points.001.demands": [{"level": 1, "units": 5, "expected_h": 0, "latest_h": 2000}],
            },
        ),
        ("R1",),
    )
    return plan.changed(scenario=with_settings(plan.scenario, {"distance.mode": "sea"}))


def test_it_keeps_its_saved_figures_and_says_what_they_are_today():
    plan = older_plan(10)

    checked = rechecked(plan)

    assert (checked.costs, checked.routes) == (plan.costs, plan.routes)
    assert f"against {plan.costs.total:,.2f} as saved" in file_notes.caveat(checked)
    assert "no longer keeps" not in file_notes.caveat(checked)
    assert rechecked(checked) == checked
    with in_language("zh"):
        assert "重新求解" in file_notes.caveat(checked)


@pytest.mark.parametrize("ending", [ending for ending in FORMATS if ending not in ("png", "svg")])
def test_one_that_now_misses_a_deadline_still_exports(ending):
    content = file_bytes(older_plan(1.45), ending)

    assert ending not in ("html", "geojson") or b"no longer keeps every rule" in content


def test_its_report_warns_on_the_first_page_and_claims_no_margin_for_delay():
    blocks = report_blocks(rechecked(older_plan(1.45)))

    assert "no longer keeps every rule" in words_of(blocks[:6])
    assert "bear" not in words_of(blocks)


def test_an_altered_figure_is_still_refused():
    plan = older_plan(10)

    with pytest.raises(InputError, match="does not match"):
        rechecked(plan.changed(costs=plan.costs.changed(total=plan.costs.total - 1)))


def test_the_command_offers_to_solve_it_again(memd, tmp_path):
    save(older_plan(1.45), tmp_path / "plan.json")

    outcome = memd("export", tmp_path / "plan.json", "-o", tmp_path / "plan.geojson")

    assert outcome.code == 0
    assert "To solve it again: memd solve" in outcome.err


def test_the_page_opens_it_as_saved():
    plan = older_plan(1.45)
    state = PageState(plan.scenario)

    state.solve(known=plan)
    settled(state)

    assert state.plan.costs == plan.costs
    assert file_notes.outdated_sentence(state.plan)


def test_the_released_plan_keeps_its_costs():
    plan = read_plan(FIXTURES / "version-1" / "released" / "plan-by-sea.json")

    assert rechecked(plan).costs == plan.costs
