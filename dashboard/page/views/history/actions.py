"""What each action in the History view does to the page's state. Knows nothing of Streamlit."""

from collections.abc import Callable

from dashboard import api
from dashboard.page import edits
from dashboard.page.map.events import MapEvent
from dashboard.page.navigation import go_to
from dashboard.page.state import PageState, Refusal
from dashboard.page.views.history import editing
from dashboard.page.views.history.state import choices_of, network_now
from dashboard.page.views.plan import interaction
from dashboard.page.views.plan.interaction import MAP
from dashboard.reports.history.layer import SPILL, positions_key
from dashboard.reports.history.sentences import incident_name
from dashboard.reports.summary import case_name, paragraph, reserve_names
from geodata.bundled import preset_files
from geodata.coast.frame import wrap
from memd_core.errors import InputError
from memd_core.incidents import Incident
from memd_core.language import tr, trn
from memd_core.replay.figures import Day
from memd_core.scenario import Scenario

# The sources of refusals: the panel beside the map, and the list of the busiest days.
PANEL, DAYS = "history panel", "history days"

_DECIMALS = 5


def handle(state: PageState, event: MapEvent) -> None:
    choices = choices_of(state)
    kind, _, site_id = (event.site or "").partition(":")
    lon, lat = round(wrap(event.lon), _DECIMALS), round(event.lat, _DECIMALS)
    if event.action == "layer" and "held" in event.data:
        choices.held = str(event.data["held"])
        return
    state.refusal, choices.placing = None, 0
    match event.action:
        case "layer" if event.data.get("key") == positions_key(state.scenario):
            row, incidents = event.data.get("row"), state.scenario.incidents
            choices.select(incident=incidents[row].id if isinstance(row, int) and 0 <= row < len(incidents) else None)
        case "select":
            choices.select(reserve=site_id if kind == "reserve" else None, incident=site_id if kind == SPILL else None)
        case "add" if event.kind == SPILL:
            spill = editing.new_spill(state.scenario, lon, lat)
            if state.attempt(MAP, tr("Add a design spill"), lambda scenario: editing.with_spill(scenario, spill)):
                choices.select(incident=spill.id)
        case "add":
            port = edits.next_id(state.scenario, "reserve")
            if state.attempt(MAP, tr("Add a port"), lambda case: edits.with_new_site(case, "reserve", lon, lat)):
                choices.select(reserve=port)
        case "move" if kind == SPILL:
            change_spill(state, site_id, lambda spill: spill.changed(lon=lon, lat=lat), MAP)
        case "delete" if kind == SPILL:
            remove_spill(state, site_id)
        case "ports" | "move" | "delete" | "undo" | "redo":
            interaction.handle(state, event)


def start_placing(state: PageState) -> None:
    choices = choices_of(state)
    asked = choices.placing + 1
    choices.select()
    choices.placing = asked


def change_spill(state: PageState, spill_id: str, change: Callable[[Incident], Incident], source: str = PANEL) -> None:
    if (spill := _spill(state, spill_id)) is not None:
        label = tr("Edit {site}", site=incident_name(spill))
        state.attempt(source, label, lambda scenario: editing.with_spill(scenario, change(spill)))


def remove_spill(state: PageState, spill_id: str) -> None:
    if (spill := _spill(state, spill_id)) is not None:
        label = tr("Delete {site}", site=incident_name(spill))
        state.attempt(PANEL, label, lambda scenario: editing.without_spill(scenario, spill_id))


def _spill(state: PageState, spill_id: str) -> Incident | None:
    """None if an undo or a second click has taken it away."""
    incidents = state.scenario.incidents
    return incidents[incidents.row_of[spill_id]] if spill_id in incidents.row_of else None


def change_reserve(state: PageState, reserve_id: str, label: str, edit: Callable[[Scenario, str], Scenario]) -> None:
    """`label` is a marked message with a place for the `site`."""
    if any(reserve.id == reserve_id for reserve in state.scenario.reserves):
        (name,) = reserve_names(state.scenario, [reserve_id])
        state.attempt(PANEL, tr(label, site=name), lambda scenario: edit(scenario, reserve_id))
        choices_of(state).select(reserve=reserve_id)


def copy_network(state: PageState) -> None:
    """Open the network of today's plan as a case of its own."""
    choices, network = choices_of(state), network_now(state)
    if network is not None and state.scenario.points:
        reserve = choices.reserve
        state.open(editing.network_case(state.scenario, network), tr("Copy the plan's network"))
        choices_of(state).select(reserve=reserve)


def plan_day(state: PageState, scenario: Scenario, day: Day) -> None:
    """`scenario` is the one that the day was found in."""
    if scenario.incidents is not state.scenario.incidents:
        return
    try:
        case, inland = editing.day_case(state.scenario, day)
        state.open(case, tr("Plan for {day}", day=day.day.isoformat()))
    except InputError as error:
        state.refusal = Refusal(DAYS, error.problems)
        return
    said = [
        tr(
            "The incidents of {day} are the points of this new case. Undo returns to the history.",
            day=day.day.isoformat(),
        )
    ]
    if inland:
        said.append(
            trn(
                "{count:,} that lies too far inland is left out.",
                "{count:,} that lie too far inland are left out.",
                inland,
            )
        )
    state.note_on_case(paragraph(said))
    go_to(state, "plan")


def open_example(state: PageState) -> None:
    example = api.load_scenario(preset_files()["gulf"])
    state.open(example, tr("Open {name}", name=case_name(example)))
