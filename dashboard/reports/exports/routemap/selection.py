"""The part of a plan that a map shows: every ship, one reserve's, or one."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from dashboard.reports.exports.approaches import approaches_sailed
from dashboard.reports.exports.options import Options
from dashboard.reports.summary import DeliveryRow, counted, delivery_rows, listed, unserved_points, with_display_names
from geodata.sea.approaches import Approach
from geodata.sphere import arc_nm, vectors_of
from memd_core.errors import InputError
from memd_core.plan import Plan, Route
from memd_core.scenario import Point, Reserve, Scenario
from memd_core.travel import LonLat

Leg = tuple[LonLat, ...]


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

    def positions(self) -> list[LonLat]:
        """What must be in view."""
        sites = self.plan.scenario.sites if self.home is None else (self.home,)
        return [*((site.lon, site.lat) for site in sites), *(place for route in self.routes for place in route.path)]

    def legs_of(self, route: Route) -> list[Leg]:
        """The route's path cut at each stop, without any approach. The last leg is the way home."""
        calls = vectors_of([(self.points[stop.point].lon, self.points[stop.point].lat) for stop in route.stops])
        track = route.path[1:-1] if route.reserve in self.approaches else route.path
        path, cuts = vectors_of(track), [0]
        for call in calls:
            # By distance, since one place may have two longitudes; rounded, so that the first passing is found.
            cuts.append(cuts[-1] + int(arc_nm(call, path[cuts[-1] :]).round(6).argmin()))
        return [track[start : end + 1] for start, end in pairwise([*cuts, len(track) - 1])]


def selection_of(plan: Plan, options: Options) -> Selection:
    """The ships that the options ask for, or an InputError that says what there is to choose from."""
    home = None if options.reserve is None else _open_reserve(plan, options.reserve)
    if options.ship is None:
        ships = [ship for ship, route in enumerate(plan.routes, start=1) if home is None or route.reserve == home.id]
        return Selection(plan, tuple(ships), None if home is None else home.id)
    if not 1 <= options.ship <= len(plan.routes):
        raise InputError(f"--ship: there is no ship {options.ship}; the plan has {counted(len(plan.routes), 'ship')}.")
    selection = one_ship(plan, options.ship)
    if home is not None and selection.home_id != home.id:
        raise InputError(f"--ship: ship {options.ship} does not sail from {home.name}.")
    return selection


def one_ship(plan: Plan, ship: int) -> Selection:
    return Selection(plan, (ship,), plan.routes[ship - 1].reserve, one_ship=True)


def _open_reserve(plan: Plan, wanted: str) -> Reserve:
    reserves = plan.scenario.reserves
    found = [reserve for reserve in reserves if reserve.id == wanted] or [
        reserve for reserve in reserves if reserve.name.strip().casefold() == wanted.strip().casefold()
    ]
    opened = [reserve for reserve in found if reserve.id in plan.open_reserves]
    if len(opened) == 1:
        return opened[0]
    if opened:
        cause = f"{len(opened)} open reserves are named {wanted!r}, so give the id"
    else:
        cause = f"{found[0].name} is not open in this plan" if found else f"there is no reserve {wanted!r}"
    choices = [f"{reserve.name} (id {reserve.id})" for reserve in reserves if reserve.id in plan.open_reserves]
    raise InputError(f"--reserve: {cause}. Open: {listed(choices, most=12) or 'none'}.")
