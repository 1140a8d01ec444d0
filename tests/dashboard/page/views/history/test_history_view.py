import json
from datetime import date

import numpy as np
import pytest

from dashboard import api
from dashboard.api.history import replay
from dashboard.page.autosaving import resumed
from dashboard.page.case_size import counts_to_serve
from dashboard.page.map.events import MapEvent
from dashboard.page.navigation import place_of
from dashboard.page.state import PageState
from dashboard.page.storage.autosave import Autosave, Draft, recent_work
from dashboard.page.views.history import actions, editing, headline
from dashboard.page.views.history.markup import table_html
from dashboard.page.views.history.state import Replays, choices_of
from dashboard.reports.history import tables
from dashboard.reports.history.layer import history_scene, positions_key
from memd_core.errors import InputError
from memd_core.incidents import Incidents, compact_json
from memd_core.replay.figures import busiest_days, reserve_uses
from memd_core.replay.network import network_of, network_of_plan
from memd_core.replay.outcome import IncidentVerdict
from memd_core.settings import with_settings
from tests.dashboard.page.support import QUICK, settled, solved_state
from tests.memd_core.replay.records import random_record
from tests.support import case


@pytest.fixture(scope="module")
def gulf():
    return api.load_scenario("gulf", {"distance.mode": "great_circle"})


@pytest.fixture
def state(gulf):
    state = PageState(gulf, QUICK)
    state.solve()
    return state


def followed(state):
    replays = state.memory(Replays)
    replays.follow(state, wait_s=None)
    return replays


def shown(state):
    return followed(state).shown(choices_of(state))


def answer(state):
    return headline.answer_html(state, followed(state), shown(state))


def act(state, action, **fields):
    actions.handle(state, MapEvent(id="1", action=action, **fields))


def test_a_case_with_no_points_opens_on_history_and_starts_no_search(gulf):
    state = solved_state()
    assert place_of(state).view == "plan"
    state.open(gulf, "Open")
    assert (place_of(state).view, state.job, state.plan) == ("history", None, None)
    assert shown(state).tally == replay(gulf).tally
    state.undo()
    assert state.current_plan is not None
    assert shown(state) is None


def test_the_answer_follows_the_network_and_undo(state):
    before = shown(state).tally
    actions.change_reserve(state, "16", "Edit {site}", editing.with_port_opened)
    opened = next(each for each in state.scenario.reserves if each.id == "16")
    assert (opened.status, opened.ships, opened.stocks) == ("open", {"standard": 1, "fast": 2}, (30, 150))
    fewer_far = before.too_far - shown(state).tally.too_far
    assert f'better">▼ {fewer_far}<' in headline.figures_html(shown(state), is_current=True)
    state.apply(editing.with_holding(state.scenario, "16", "stocks.1", 0), "Edit")
    state.apply(editing.with_holding(state.scenario, "16", "ships.fast", 5), "Edit")
    assert network_of(state.scenario)[15][:2] == ((1, 5), (0, 150))
    assert shown(state).tally == replay(state.scenario).tally
    actions.change_reserve(state, "16", "Edit {site}", editing.with_reserve_closed)
    assert shown(state).tally == before
    state.undo()
    assert shown(state).tally != before


def test_no_more_craft_are_placed_than_there_are_and_too_many_can_be_mended(gulf):
    full = with_settings(gulf, {"ship_classes.fast.count": 9})
    assert network_of(editing.with_port_opened(full, "16"))[15].craft == (1, 1)
    with pytest.raises(InputError, match="allows only 9"):
        editing.with_holding(full, "1", "ships.fast", 4)
    state = PageState(with_settings(gulf, {"ship_classes.fast.count": 6}))
    assert "allows only 6" in answer(state)
    for reserve_id in ("1", "5"):
        state.apply(editing.with_holding(state.scenario, reserve_id, "ships.fast", 1), "Edit")
    assert "would have served" in answer(state)


def test_a_period_narrows_the_answer_and_the_map_and_is_autosaved(gulf):
    state = resumed(tab := Autosave())
    state.open(gulf, "Open")
    choices = choices_of(state)
    choices.years, choices.month = (2005, 2005), 9
    state.save()
    count = sum((each.time.year, each.time.month) == (2005, 9) for each in gulf.incidents)
    assert f"of {count} incidents on time, in 2005." in answer(state)
    assert "Only incidents in September" in answer(state)
    layer = history_scene(gulf, {}, shown(state).replayed, shown(state).among)["incidents"]
    assert len(layer["verdicts"].replace("-", "")) == count
    again = resumed(Autosave.resume(tab.token))
    assert again.scenario == gulf
    assert (choices_of(again).years, choices_of(again).month) == ((2005, 2005), 9)
    again.open(gulf, "Open")
    assert choices_of(again).years is None


def test_the_tables_add_up_and_keep_names_as_text(gulf):
    named = with_settings(gulf, {"reserves.13.name": "<i>"})
    replayed = replay(editing.with_spill(named, editing.new_spill(named, -88.4, 28.7)))
    for by in (tables.by_year, tables.by_month, tables.by_kind, tables.by_size):
        assert [sum(by(replayed).cells_of(column)) for column in (1, 3, 4, 5)] == [1368, *replayed.tally[1:]]
    sorties, brought = tables.sorties(replayed, 1368), tables.contributions(replayed, 1368)
    assert sum(brought.cells_of(1)) == len(sorties.rows)
    assert sum(filter(None, brought.cells_of(3))) == sum(filter(None, sorties.cells_of(4)))
    reserves = tables.reserves(replayed, reserve_uses(replayed))
    assert sum(reserves.cells_of(1)) == len(replayed.sorties.incident) - len(sorties.rows)
    assert "&lt;i&gt;" in table_html(reserves)
    assert f"There are {len(sorties.rows) - 2} more" in table_html(sorties, 2)
    tiers = tables.tiers(replayed, 1368)
    assert tiers.cells_of(2) == [20, 40, 80, 150, 300, 600]
    assert list(tiers.strong) == [at for at, row in enumerate(tiers.rows) if row[3] < row[2]]


def test_a_click_selects_an_incident_only_if_the_map_has_these_incidents(state, gulf):
    act(state, "layer", layer="incidents", data={"key": positions_key(gulf), "row": 2})
    assert choices_of(state).incident == gulf.incidents[2].id
    act(state, "layer", layer="incidents", data={"key": "other", "row": 3})
    assert choices_of(state).incident == gulf.incidents[2].id
    act(state, "layer", layer="incidents", data={"key": positions_key(gulf), "row": 10**6})
    assert choices_of(state).incident is None


def test_a_long_record_sends_its_positions_until_the_map_has_them(gulf):
    long = gulf.changed(incidents=[gulf.incidents[0].model_copy(update={"id": str(at)}) for at in range(5001)])
    first = history_scene(long, {}, None)["incidents"]
    later = history_scene(long, {}, None, held=first["key"])["incidents"]
    assert first["positions"]
    assert len(json.dumps(later)) < 2 * len(long.incidents)


def test_the_map_names_open_reserves_and_gives_a_spill_no_verdict_from_earlier_inputs(state):
    act(state, "add", kind="spill", lon=-90, lat=28.5)
    scenario, replayed = state.scenario, shown(state).replayed
    current, stale = (history_scene(scenario, replayed.network, replayed, stale=each) for each in (False, True))
    assert current["legend_names"][current["sites"][next(iter(replayed.network))]["look"]] == "Open reserve"
    assert current["sites"][-1]["notes"]
    assert (stale["sites"][-1]["look"], stale["sites"][-1]["notes"]) == ("waiting", [])


def test_design_spills_are_counted_apart_from_incidents_in_the_sidebar_and_in_recent_work(gulf):
    spill = editing.new_spill(gulf, -90, 28.5)
    assert counts_to_serve(gulf.changed(incidents=[spill])) == ("1 design spill",)
    assert counts_to_serve(case("bohai").changed(incidents=[spill])) == ("40 points",)
    tab = Autosave()
    tab.save(Draft(scenario=editing.with_spill(gulf, spill)))
    (work,) = [work for work in recent_work(5) if work.token == tab.token]
    assert work.to_serve == ("1,368 incidents", "1 design spill")


def test_a_design_spill_keeps_the_plan_and_is_replayed_against_its_network():
    state = solved_state()
    plan = state.current_plan
    act(state, "add", kind="spill", lon=120.2, lat=39.3)
    assert not state.solving
    assert state.current_plan.routes == plan.routes
    assert shown(state).replayed.network == network_of_plan(plan)
    assert "is ready for Design spill 1" in answer(state)
    actions.change_spill(state, "spill-1", lambda spill: editing.with_due(spill, 5000, step=2, level=1, levels=3))
    assert "not ready for Design spill 1" in answer(state)
    assert "Stock holds it back" in answer(state) or "more of both" in answer(state)

    actions.copy_network(state)
    assert state.only_history
    assert network_of(state.scenario) == network_of_plan(plan)
    state.undo()
    act(state, "move", site="spill:spill-1", lon=120.5, lat=39.0)
    assert state.scenario.incidents[0].lon == 120.5
    act(state, "delete", site="spill:spill-1")
    act(state, "delete", site="spill:spill-1")
    assert state.scenario == plan.scenario
    assert state.current_plan.routes == plan.routes


def test_a_spill_on_land_is_refused_and_changes_nothing():
    state = PageState(api.load_scenario("gulf"))
    act(state, "add", kind="spill", lon=-98, lat=33)
    assert "Design spill 1" in state.refusal.problems[0]
    assert state.undo_stack.undo_label is None


def test_the_amounts_of_a_spill_are_totals_that_never_fall_with_time(gulf):
    spill = editing.new_spill(gulf, -88, 28)
    assert editing.steps_of(spill, 2) == [(12, (20, 150)), (36, (40, 300)), (60, (80, 600))]
    assert [each.units for each in spill.demands if each.level == 2] == [150, 150, 300]
    raised = editing.with_due(spill, 50, step=0, level=1, levels=2)
    assert [step.due[0] for step in editing.steps_of(raised, 2)] == [50, 50, 80]
    lowered = editing.with_due(spill, 0, step=1, level=1, levels=2)
    assert [step.due[0] for step in editing.steps_of(lowered, 2)] == [0, 0, 80]
    assert editing.steps_of(editing.with_hour(spill, 6, step=0, levels=2), 2)[0] == (6, (20, 150))
    for hour in (0, 36, 40):
        with pytest.raises(InputError, match="later than the one above"):
            editing.with_hour(spill, hour, step=0, levels=2)
    with pytest.raises(InputError, match="less than 0"):
        editing.with_due(spill, -1, step=0, level=1, levels=2)
    with pytest.raises(InputError, match="sorties"):
        editing.with_spill(gulf, editing.with_due(spill, 1e9, step=0, level=1, levels=2))


@pytest.mark.parametrize("seed", range(5))
def test_spliced_incidents_have_the_columns_of_a_list_read_afresh(seed):
    incidents = random_record(seed).incidents
    other = incidents[seed].changed(id="other", time=None, lon=1)
    for row, put in ((0, []), (7, [other]), (len(incidents) - 1, []), (len(incidents), [other])):
        spliced = incidents.spliced(row, put)
        fresh = Incidents([*incidents[:row], *put, *incidents[row + 1 :]])
        assert spliced == fresh
        for name in vars(spliced):
            np.testing.assert_equal(getattr(spliced, name), getattr(fresh, name), err_msg=name)


def test_a_draft_is_written_the_same_from_the_incidents_kept_json():
    scenario = random_record(0)
    edited = scenario.changed(incidents=scenario.incidents.spliced(3, [scenario.incidents[3].changed(name='"海\\')]))
    draft = Draft(scenario=edited, extras={"pinned": {"Pin 1": scenario}, "bare": case("bohai")})
    assert compact_json(draft) == draft.model_dump_json().encode()


def test_a_busy_day_becomes_a_case_that_can_be_solved_and_undo_returns(state, gulf):
    day = busiest_days(shown(state).replayed)[0]
    assert day.day == date(2005, 9, 5)
    actions.plan_day(state, gulf, day)
    actions.plan_day(state, gulf, day)
    assert [point.id for point in state.scenario.points] == [gulf.incidents[row].id for row in day.rows]
    assert sum(point.units for point in state.scenario.points) == day.units
    assert place_of(state).view == "plan"
    assert settled(state).current_plan.routes
    assert "Undo returns to the history" in state.warnings[0]
    state.undo()
    assert (state.scenario, place_of(state).view, state.warnings) == (gulf, "history", [])


def test_with_no_plan_a_spill_fails_and_says_why():
    state = solved_state(case("bohai", {"policy.window_scale": 0}))
    act(state, "add", kind="spill", lon=120.2, lat=39.3)
    settled(state)
    assert shown(state).replayed.verdicts[0] == IncidentVerdict.TOO_FAR
    assert "There is no plan to take one from." in answer(state)
