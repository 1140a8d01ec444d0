"""The part of a plan that a map shows: every ship, one reserve's, or one."""

from dataclasses import dataclass
from functools import cached_property
from string import ascii_uppercase

from dashboard.reports import summary
from dashboard.reports.exports.options import Options
from dashboard.reports.exports.tracks import Leg, legs_between
from dashboard.reports.exports.waters_used import approaches_sailed, sails
from dashboard.reports.summary import DeliveryRow, delivery_rows, listed, unserved_points, with_display_names
from geodata.sea.approaches import Approach
from memd_core.errors import InputError
from memd_core.language import tr
from memd_core.plan import Plan, Route
from memd_core.scenario import Point, Reserve, Scenario, Site
from memd_core.travel import LonLat

# With more ports than this, a map is framed on the plan, and not on every port that was passed over.
MOST_CANDIDATES_SHOWN = 20


@dataclass(frozen=True)
class Selection:
    """`ships` count from 1. `home_id` is their reserve, unless the whole plan is shown."""

    plan: Plan
    ships: tuple[int, ...]
    home_id: str | None = None
    one_ship: bool = False

    @cached_property
    def routes(self) -> list[Route]:
        return [self.plan.routes[ship - 1] for ship in self.ships]

    @cached_property
    def deliveries(self) -> list[DeliveryRow]:
        ships = set(self.ships)
        return [row for row in delivery_rows(self.plan) if row.ship in ships]

    @cached_property
    def served_from(self) -> dict[str, str]:
        """The reserve's id for each point that these ships call at."""
        return {stop.point: route.reserve for route in self.routes for stop in route.stops}

    @cached_property
    def left_out(self) -> set[str]:
        """The ids of the points that the whole plan brings nothing to."""
        return unserved_points(self.plan)[0]

    @cached_property
    def points(self) -> dict[str, Point]:
        """All the scenario's points, by id, under the names that they are shown by."""
        return {point.id: point for point in self._shown.points}

    @cached_property
    def reserves(self) -> dict[str, Reserve]:
        """Likewise its reserves."""
        return {reserve.id: reserve for reserve in self._shown.reserves}

    @cached_property
    def _shown(self) -> Scenario:
        return with_display_names(self.plan.scenario)

    @cached_property
    def home(self) -> Reserve | None:
        return None if self.home_id is None else self.reserves[self.home_id]

    @cached_property
    def approaches(self) -> dict[str, Approach]:
        """By reserve id, those that these ships sail and that have a line to draw."""
        sailed = approaches_sailed(self.plan, self.routes)
        return {reserve: each for reserve, each in sailed.items() if each.start != each.mouth}

    @cached_property
    def class_letters(self) -> dict[str, str]:
        """By id, the letter on the routes of each class that these ships have. Empty for a case with one class."""
        scenario, used = self.plan.scenario, {route.ship_class for route in self.routes}
        letters = zip(scenario.classes, ascii_uppercase, strict=False) if summary.uses_classes(scenario) else ()
        return {each.id: letter for each, letter in letters if each.id in used}

    def flies(self, route: Route) -> bool:
        return summary.class_of(route, self.plan.scenario).flies

    def positions(self) -> list[LonLat]:
        """What must be in view."""
        scenario, few = self.plan.scenario, len(self.reserves) <= MOST_CANDIDATES_SHOWN or not self.routes
        ports = [each for each in scenario.reserves if few or each.id in self.plan.open_reserves]
        sites: list[Site] = [*ports, *scenario.points] if self.home is None else [self.home]
        return [*((site.lon, site.lat) for site in sites), *(place for route in self.routes for place in route.path)]

    def legs_of(self, route: Route) -> list[Leg]:
        """The route's path cut at each stop, without any approach. The last leg is the way home."""
        calls = [(self.points[stop.point].lon, self.points[stop.point].lat) for stop in route.stops]
        return legs_between(route.path[1:-1] if sails(route, self.approaches, self.plan) else route.path, calls)


def selection_of(plan: Plan, options: Options) -> Selection:
    """The ships that the options ask for, or an InputError that says what there is to choose from."""
    home = None if options.reserve is None else _open_reserve(plan, options.reserve)
    if options.ship is None:
        ships = [ship for ship, route in enumerate(plan.routes, start=1) if home is None or route.reserve == home.id]
        return Selection(plan, tuple(ships), None if home is None else home.id)
    if not 1 <= options.ship <= len(plan.routes):
        ships_in_plan = summary.craft_count(plan)
        raise InputError(
            tr("--ship: there is no ship {ship}; the plan has {ships}.", ship=options.ship, ships=ships_in_plan)
        )
    selection = one_ship(plan, options.ship)
    if home is not None and selection.home_id != home.id:
        raise InputError(tr("--ship: ship {ship} does not sail from {port}.", ship=options.ship, port=home.name))
    return selection


def one_ship(plan: Plan, ship: int) -> Selection:
    return Selection(plan, (ship,), plan.routes[ship - 1].reserve, one_ship=True)


def _open_reserve(plan: Plan, wanted: str) -> Reserve:
    """By its id, its own name or the one that it is shown by."""
    reserves, name = with_display_names(plan.scenario).reserves, wanted.strip().casefold()
    found = [reserve for reserve in reserves if reserve.id == wanted] or [
        shown
        for shown, own in zip(reserves, plan.scenario.reserves, strict=True)
        if name in (shown.name.strip().casefold(), own.name.strip().casefold())
    ]
    opened = [reserve for reserve in found if reserve.id in plan.open_reserves]
    if len(opened) == 1:
        return opened[0]
    if opened:
        cause = tr(
            "--reserve: {count} open reserves are named {name!r}, so give the id.", count=len(opened), name=wanted
        )
    elif found:
        cause = tr("--reserve: {port} is not open in this plan.", port=found[0].name)
    else:
        cause = tr("--reserve: there is no reserve {name!r}.", name=wanted)
    choices = [tr("{name} (id {id})", name=each.name, id=each.id) for each in reserves if each.id in plan.open_reserves]
    raise InputError(
        summary.paragraph([cause, tr("Open: {ports}.", ports=listed(choices, most=12)) if choices else ""])
    )
