"""Which inputs are published, inferred, assumed or synthetic.

An imported case records what it assumed. The rest is known only of the built-in Bohai case, so each claim is made of
those figures that still equal that case's.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeVar

from dashboard.reports import summary
from dashboard.reports.assumptions import assumption_rows, class_id_of
from dashboard.reports.exports.file_notes import sentence
from dashboard.reports.exports.inputs import CLASS_FIGURES
from geodata.bundled import preset_files
from memd_core.assumptions import assumptions_of
from memd_core.formats import read_scenario
from memd_core.language import marked, tr, trn
from memd_core.scenario import Demand, Point, Reserve, Scenario, Site
from memd_core.settings import setting_value

PAPER = "Wang, Peng and Xu (2023), Mathematics 11(19):4140, doi:10.3390/math11194140, CC BY 4.0"

_PUBLISHED, _CORRECTED, _INFERRED = marked("Published"), marked("Corrected"), marked("Inferred")
_SYNTHETIC, _ASSUMED, _SUPPLIED = marked("Synthetic"), marked("Assumed"), marked("Supplied")
_APPENDIX = marked("The paper's appendix.")
_SAME_PLACE_DEG = 1e-4
_CORRECTED_PORT = "5"
_MISPRINTED_POINTS = ("31", "33")
_PRINTED = {
    marked("ship's capacity"): ("fleet.capacity",),
    marked("speed"): ("fleet.speed_kn",),
    marked("dispatch cost"): ("fleet.dispatch_cost",),
    marked("penalties"): ("penalty.early_per_h", "penalty.late_per_h"),
    marked("unit costs"): ("levels.1.unit_cost", "levels.2.unit_cost", "levels.3.unit_cost"),
}
_PRINTED_SETTINGS = {key for keys in _PRINTED.values() for key in keys}

AnySite = TypeVar("AnySite", bound=Site)


class Provenance(NamedTuple):
    data: str
    standing: str
    basis: str
    from_paper: bool = False


def provenance_of(scenario: Scenario) -> list[Provenance]:
    """Ends with a row for everything that the user supplied, which is the only row for a case of their own."""
    bohai = read_scenario(preset_files()["bohai"])
    ports, points = _same_places(scenario.reserves, bohai.reserves), _same_places(scenario.points, bohai.points)
    known = []
    # A public list of ports may give one or two at the very positions that the paper does.
    if points or 2 * len(ports) > len(bohai.reserves):
        found = [*_ports(scenario, ports), *_points(scenario, bohai, points), *_prices(scenario, bohai)]
        known = [row._replace(from_paper=True) for row in found]
    known += _assumed(scenario, bohai)
    rest = tr("All other inputs and settings") if known else tr("All inputs and settings")
    return [*known, Provenance(rest, tr(_SUPPLIED), tr("As given in the scenario, and not verified."))]


def synthetic_warning(scenario: Scenario) -> str:
    """A sentence for the reader who sees only the first page; empty if nothing is known to be synthetic."""
    if all(row.standing != tr(_SYNTHETIC) for row in provenance_of(scenario)):
        return ""
    return tr("Level 2 and 3 demands taken from the built-in Bohai case are synthetic, not observed.")


def _assumed(scenario: Scenario, bohai: Scenario) -> Iterator[Provenance]:
    """A figure that was published for the Bohai Sea is still an assumption in any other case."""
    of_classes: dict[tuple[str, str], list[str]] = {}
    for assumption, row in zip(assumptions_of(scenario), assumption_rows(scenario), strict=True):
        if scenario.ship_classes and (class_id := class_id_of(assumption)) is not None:
            figure = CLASS_FIGURES[assumption.key.rpartition(".")[2]].name.lower()
            origin = sentence(row.origin) if row.source else tr("An example, not a real craft's.")
            of_classes.setdefault((summary.class_names(scenario)[class_id], origin), []).append(figure)
            continue
        printed = (
            assumption.source == bohai.name
            and assumption.key in _PRINTED_SETTINGS
            and assumption.value == setting_value(bohai, assumption.key)
        )
        basis = tr("Inherited from {case}, which has it from the paper.", case=row.source)
        data = tr("{label}: {value}", label=row.label, value=row.value)
        yield Provenance(data, tr(_ASSUMED), basis if printed else sentence(row.origin), printed)
    for (name, origin), figures in of_classes.items():
        yield Provenance(tr("{label}: {value}", label=name, value=summary.listed(figures)), tr(_ASSUMED), origin)


def _same_places(sites: Sequence[AnySite], published: Sequence[AnySite]) -> list[tuple[AnySite, AnySite]]:
    """Each site that stands where a published one does, with that one; by id, where several stand together."""
    pairs = []
    for site in sites:
        there = [each for each in published if math.dist((site.lon, site.lat), (each.lon, each.lat)) < _SAME_PLACE_DEG]
        if there:
            pairs.append((site, max(there, key=lambda each: each.id == site.id)))
    return pairs


def _some_ports(count: int, total: int) -> str:
    return (
        tr("all {count:,} ports", count=count)
        if count == total > 1
        else trn("{some:,} of {count:,} port", "{some:,} of {count:,} ports", total, some=count)
    )


def _some_points(count: int, total: int) -> str:
    return (
        tr("all {count:,} points", count=count)
        if count == total > 1
        else trn("{some:,} of {count:,} point", "{some:,} of {count:,} points", total, some=count)
    )


def _some_demands(count: int, total: int) -> str:
    return (
        tr("all {count:,} demands", count=count)
        if count == total > 1
        else trn("{some:,} of {count:,} demand", "{some:,} of {count:,} demands", total, some=count)
    )


def _published(data: str, remark: str = "") -> Provenance:
    return Provenance(data, tr(_PUBLISHED), summary.paragraph([tr(_APPENDIX), remark]))


def _ports(scenario: Scenario, pairs: list[tuple[Reserve, Reserve]]) -> Iterator[Provenance]:
    total = len(scenario.reserves)
    if printed := sum(original.id != _CORRECTED_PORT for _, original in pairs):
        yield _published(tr("Positions of {sites}", sites=_some_ports(printed, total)))
    for name in summary.reserve_names(
        scenario, [port.id for port, original in pairs if original.id == _CORRECTED_PORT]
    ):
        basis = tr(
            "The printed position is Qingdao's, on the Yellow Sea. One near Weifang's port on Laizhou Bay is used."
        )
        yield Provenance(tr("Position of {port}", port=name), tr(_CORRECTED), basis)
    if costed := sum(port.build_cost == original.build_cost for port, original in pairs):
        yield _published(tr("Building costs of {ports}", ports=_some_ports(costed, total)))


def _points(scenario: Scenario, bohai: Scenario, placed: list[tuple[Point, Point]]) -> Iterator[Provenance]:
    if not placed:
        return
    misprinted = summary.listed([point.name for point, original in placed if original.id in _MISPRINTED_POINTS])
    reading = misprinted and tr("Misprinted seconds are read as decimal minutes for {points}.", points=misprinted)
    yield _published(tr("Positions of {sites}", sites=_some_points(len(placed), len(scenario.points))), reading)

    # A point that was moved on the map keeps its id and its demands.
    originals = {point.id: point for point in bohai.points} | {point.id: original for point, original in placed}
    pairs: list[tuple[Demand, Demand]] = [
        (demand, published)
        for point in scenario.points
        if point.id in originals
        for demand in point.demands
        for published in originals[point.id].demands
        if demand.level == published.level and demand.units == published.units
    ]
    levels = [demand.level for point in scenario.points for demand in point.demands]
    if urgent := sum(demand == published and demand.level == 1 for demand, published in pairs):
        yield _published(tr("Level 1 units and windows, {demands}", demands=_some_demands(urgent, levels.count(1))))
    later = [(demand, published) for demand, published in pairs if demand.level > 1]
    total = len(levels) - levels.count(1)
    # In a planner's own figures for these points, some amounts will equal the drawn ones by chance.
    if 2 * len(later) <= sum(demand.level > 1 for point, _ in placed for demand in point.demands):
        later = [(demand, published) for demand, published in later if any(demand is own for own in _unchanged(placed))]
    if not later:
        return
    if len(later) == total == sum(demand.level > 1 for point in bohai.points for demand in point.demands):
        basis = tr("Not published. Worked back from the costs in the paper's Tables 3 and 8.")
        yield Provenance(tr("Level 2 and 3 totals, and the mix of their sizes"), tr(_INFERRED), basis)
    basis = tr("Drawn at random to meet the totals inferred from the paper. They describe no real accident.")
    data = tr("Level 2 and 3 units at each point, {demands}", demands=_some_demands(len(later), total))
    yield Provenance(data, tr(_SYNTHETIC), basis)
    if windows := sum(demand == published for demand, published in later):
        basis = tr("Each level is expected 2 h later, and due 4 h later, than the one before.")
        data = tr("Level 2 and 3 windows, {demands}", demands=_some_demands(windows, total))
        yield Provenance(data, tr(_ASSUMED), basis)


def _unchanged(placed: list[tuple[Point, Point]]) -> list[Demand]:
    return [demand for point, original in placed if point.demands == original.demands for demand in point.demands]


def _prices(scenario: Scenario, bohai: Scenario) -> Iterator[Provenance]:
    if scenario.currency != bohai.currency:
        return
    same = {
        "ship's capacity": scenario.fleet.capacity == bohai.fleet.capacity,
        "speed": scenario.fleet.speed_kn == bohai.fleet.speed_kn,
        "dispatch cost": scenario.fleet.dispatch_cost == bohai.fleet.dispatch_cost,
        "penalties": scenario.penalty == bohai.penalty,
        "unit costs": [level.unit_cost for level in scenario.levels] == [level.unit_cost for level in bohai.levels],
    }
    assumed = {assumption.key for assumption in assumptions_of(scenario)}
    if published := [tr(name) for name, equal in same.items() if equal and assumed.isdisjoint(_PRINTED[name])]:
        yield _published(summary.listed(published).capitalize())
    if scenario.fleet.cost_per_nm == bohai.fleet.cost_per_nm and "fleet.cost_per_nm" not in assumed:
        basis = tr("Blank in the copy of the paper that was used. This figure fits the costs in its Table 3.")
        yield Provenance(tr("Cost per nautical mile"), tr(_ASSUMED), basis)
