"""What each action on the map does to the page's state. Knows nothing of Streamlit."""

from dataclasses import dataclass

from dashboard.page import edits
from dashboard.page.map.events import MapEvent
from dashboard.page.state import PageState
from dashboard.page.views.coverage import drawing
from dashboard.page.views.waters import editing as waters
from dashboard.reports.map.scene import site_key
from dashboard.reports.summary import paragraph, point_labels, reserve_names
from geodata.coast.frame import wrap
from geodata.ports import PORTS_CREDIT, parse_sizes, ports_in
from geodata.tables.area import FilterArea
from geodata.tables.labels import counted
from memd_core.language import tr
from memd_core.plan import Plan, Route
from memd_core.scenario import Point, Reserve, Scenario

MAP = "map"

_DECIMALS = 5  # About a metre.
_NO_REMARK = (-1, "")


@dataclass
class Focus:
    """The site selected or the ship picked, and a remark on the last edit with the revision that it is about."""

    case: int = 0
    site: str | None = None
    route: Route | None = None
    remark: tuple[int, str] = _NO_REMARK

    def select(self, site: str | None) -> None:
        self.site, self.route = site, None

    def pick(self, plan: Plan | None, ship: int | None) -> None:
        routes = dict(enumerate(plan.routes if plan else (), start=1))
        self.site, self.route = None, routes.get(ship or 0)

    def ship_in(self, plan: Plan | None) -> int | None:
        """A better plan renumbers its ships, so the pick follows the calls made and not the number."""
        if plan is None or self.route is None:
            return None
        wanted = _calls(self.route)
        ships = [ship for ship, route in enumerate(plan.routes, start=1) if _calls(route) == wanted]
        # A split delivery gives several ships the same calls.
        return next((ship for ship in ships if plan.routes[ship - 1] is self.route), ships[0] if ships else None)


def focus_of(state: PageState) -> Focus:
    """The tab's focus, without whatever an edit, an undo or another case has taken away."""
    focus = state.memory(Focus)
    if focus.case != state.case:
        focus.case = state.case
        focus.select(None)
    if edits.find_site(state.scenario, focus.site) is None:
        focus.site = None
    return focus


def handle(state: PageState, event: MapEvent) -> None:
    focus = focus_of(state)
    site, key = edits.find_site(state.scenario, event.site), event.site or ""
    lon, lat = round(wrap(event.lon), _DECIMALS), round(event.lat, _DECIMALS)
    state.refusal, focus.remark = None, _NO_REMARK
    match event.action:
        case "select":
            focus.select(event.site)
            if event.site:
                state.memory(waters.WatersView).select(None, state.scenario)
        case "pick":
            focus.pick(state.plan, event.ship)
        case "undo":
            state.undo()
        case "redo":
            state.redo()
        case "add" if event.kind != "spill":
            kind = event.kind
            new_key = site_key(kind, edits.next_id(state.scenario, kind))
            label = tr("Add a point") if kind == "point" else tr("Add a port")
            if state.attempt(MAP, label, lambda scenario: edits.with_new_site(scenario, kind, lon, lat)):
                focus.select(new_key)
        case "ports":
            _add_ports(state, event)
        case "move" if site is not None:
            label = tr("Move {site}", site=called(site, state.scenario))
            moved = state.attempt(MAP, label, lambda scenario: edits.with_site_changed(scenario, key, lon=lon, lat=lat))
            if moved and state.scenario.distance.mode == "matrix":
                focus.remark = (
                    state.revision,
                    tr("Moved on the map only: distances come from this scenario's own table."),
                )
        case "layer" if event.layer == waters.LAYER:
            focus.select(None)
            waters.handle(state, MAP, event.data)
        case "layer" if event.layer == drawing.LAYER:
            drawing.handle(state, MAP, event.data)
        case "delete":
            delete(state, key)


def _add_ports(state: PageState, event: MapEvent) -> None:
    def edit(scenario: Scenario) -> Scenario:
        return edits.with_ports(scenario, ports_in(FilterArea.of_view(*event.box), parse_sizes(event.sizes)))

    before = len(state.scenario.reserves)
    if state.attempt(MAP, tr("Add the ports in this view"), edit):
        added = counted(len(state.scenario.reserves) - before, "reserves")
        said = tr("Added {reserves}, at an assumed cost to build.", reserves=added)
        focus_of(state).remark = state.revision, paragraph([said, tr(PORTS_CREDIT)])


def delete(state: PageState, key: str) -> None:
    site = edits.find_site(state.scenario, key)
    if site is None:
        return
    name = called(site, state.scenario)
    if state.attempt(MAP, tr("Delete {site}", site=name), lambda case: edits.without_site(case, key)):
        focus_of(state).remark = state.revision, tr("Deleted {site}. Undo brings it back.", site=name)


def called(site: Reserve | Point, scenario: Scenario) -> str:
    """The site in a sentence."""
    return point_labels(scenario)[site.id] if isinstance(site, Point) else reserve_names(scenario, [site.id])[0]


def _calls(route: Route) -> tuple[str, list[tuple[str, int]]]:
    return route.reserve, [(stop.point, stop.level) for stop in route.stops]
