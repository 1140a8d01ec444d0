"""Two plans side by side: their costs, their ports' shares of the points, and the inputs that differ."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from dashboard.studies import wording
from dashboard.studies.chart import Axis, Cell, Chart, Panel, Series, Study, Table
from dashboard.studies.quantities import quantities
from dashboard.summary import COST_LABELS, COST_PARTS, counted, listed, number, point_label, reserve_names
from geodata.travel import travel_for
from memd_core.errors import InputError
from memd_core.model.assembly import carry_over
from memd_core.plan import Plan
from memd_core.scenario import Scenario
from memd_core.studies.comparison import Comparison, InputChange, compare, suppliers

KEY, TITLE = "comparison", "Two plans compared"

_LABELS = {
    "name": "Name of the scenario",
    "distance.mode": "Distances",
    "distance.nm": "Table of distances",
    "policy.priority": "Priority rule",
    "policy.objective": "Who decides",
    "policy.satisfaction": "Form of satisfaction",
    "policy.survive_outage": "Survive the loss of a port",
    "uncertainty.whole_units": "Surge in whole units",
}
_FIELDS = {"lon": "longitude", "lat": "latitude", "expected_h": "expected (h)", "latest_h": "latest (h)"}


def rechecked(name: str, plan: Plan) -> Plan:
    """A plan from a file, checked and costed afresh, or an InputError that says why it cannot be compared."""
    if not plan.found:
        raise InputError(f"“{name}” holds no plan: its status is '{plan.status}'.")
    checked = carry_over(plan.scenario, travel_for(plan.scenario), plan)
    if checked is None:
        raise InputError(f"“{name}” breaks the rules of its own scenario. The command 'memd check' lists them.")
    return checked


def comparison_study(names: tuple[str, str], plans: tuple[Plan, Plan], present: Scenario) -> Study:
    """The second plan against the first. It counts as a study of the `present` scenario if either plan is for that."""
    found = compare(*plans)
    scenario = present if any(plan.scenario == present for plan in plans) else plans[0].scenario
    return Study(KEY, TITLE, scenario, (_costs_chart(names, plans, found), _ports_chart(names, plans, found)), plans)


def inputs_table(names: tuple[str, str], plans: Sequence[Plan]) -> Table:
    """Every input that differs, in plain words."""
    return Table(("Input", *names), tuple(_input_rows(plans, compare(*plans))))


def _costs_chart(names: tuple[str, str], plans: tuple[Plan, Plan], found: Comparison) -> Chart:
    before, after = map(wording.costs_of, plans)
    currencies = list(dict.fromkeys(plan.scenario.currency for plan in plans))
    unit, comparable = " and ".join(currencies), len(currencies) == 1
    panels = tuple(
        Panel(
            Axis("Part of the cost"),
            Axis(COST_LABELS[party], unit),
            tuple(
                Series(name, tuple(COST_LABELS[p] for p in parts), tuple(getattr(costs, p) for p in parts), "bars")
                for name, costs in zip(names, (before, after), strict=True)
            ),
        )
        for party, parts in COST_PARTS.items()
    )
    changed = [str(row[0]) for row in _input_rows(plans, found)]
    inputs = (
        f"{counted(len(changed), 'input differs', 'inputs differ')} ({listed(changed, 4)})"
        if changed
        else "the inputs are the same"
    )
    if comparable:
        costs = (
            f"the authority pays {wording.more_or_less(before.upper, after.upper, unit)} and the rescue unit "
            f"{wording.more_or_less(before.lower, after.lower, unit)}"
        )
    else:
        costs = f"the costs are in another currency ({unit}) and cannot be compared"
    rows = tuple(
        (label, first := getattr(before, part), second := getattr(after, part), second - first if comparable else None)
        for part, label in COST_LABELS.items()
    )
    headers = (f"{name} ({plan.scenario.currency})" for name, plan in zip(names, plans, strict=True))
    table = Table(("Cost", *headers, f"Difference ({unit})"), rows)
    return Chart("Costs", f"With “{names[1]}” rather than “{names[0]}”, {costs}; {inputs}.", panels, table)


def _ports_chart(names: tuple[str, str], plans: tuple[Plan, Plan], found: Comparison) -> Chart:
    first, second = (plan.scenario for plan in plans)
    served = [Counter(reserve_names(plan.scenario, list(suppliers(plan).values()))) for plan in plans]
    ports = tuple(dict.fromkeys([*served[0], *served[1]]))
    series = tuple(
        Series(name, ports, tuple(counts[port] for port in ports), "bars")
        for name, counts in zip(names, served, strict=True)
    )
    moves = [
        f"{verb} {wording.ports(scenario, ids)}"
        for verb, scenario, ids in (("opens", second, found.opened), ("closes", first, found.closed))
        if ids
    ]
    reading = (
        f"“{names[1]}” {' but '.join(moves) or 'opens the same ports'}, changes the supplier of "
        f"{counted(len(found.reassigned), 'point')}, and sends {counted(len(plans[1].routes), 'ship')}, "
        f"keeping {found.routes_kept:,} of the {counted(len(plans[0].routes), 'route')} of “{names[0]}”."
    )
    point_names = {point.id: point.name for point in (*first.points, *second.points)}
    rows = tuple(
        (point_names[point], _supplier(first, before), _supplier(second, after))
        for point, before, after in found.reassigned
    )
    table = Table(("Point whose port changes", *names), rows)
    return Chart(
        "Ports and assignments", reading, (Panel(Axis("Port"), Axis("Number of points served"), series),), table
    )


def _supplier(scenario: Scenario, reserve_id: str | None) -> str:
    return "not served" if reserve_id is None else reserve_names(scenario, [reserve_id])[0]


def _input_rows(plans: Sequence[Plan], found: Comparison) -> list[tuple[Cell, ...]]:
    scenarios = [plan.scenario for plan in plans]
    known = quantities(scenarios[1])
    owners: dict[tuple[str, ...], str] = {}
    for scenario in scenarios:
        owners.update({("reserves", reserve.id): reserve.name for reserve in scenario.reserves})
        owners.update({("points", point.id): point_label(point) for point in scenario.points})
    rows: list[tuple[Cell, ...]] = []
    for change in found.inputs:
        values = change.before, change.after
        if quantity := known.get(change.key):
            rows.append((quantity.label, *("not set" if each is None else quantity.text(each) for each in values)))
        else:
            rows.append((_label(change, owners), *(_value(each, change.whole_row) for each in values)))
    return rows


def _label(change: InputChange, owners: dict[tuple[str, ...], str]) -> str:
    """Such as "point 7, level 2, units"."""
    if change.key in _LABELS:
        return _LABELS[change.key]
    owner = owners.get(change.path[:2])
    parts, fields = ([owner], change.path[2:]) if owner else ([], change.path)
    if fields[:1] in (("demands",), ("levels",)):
        parts, fields = [*parts, f"level {fields[1]}"], fields[2:]
    return ", ".join([*parts, *(_FIELDS.get(field, field.replace("_", " ")) for field in fields)])


def _value(value: Any, whole_row: bool) -> str:
    if isinstance(value, bool):
        return ("absent", "present")[value] if whole_row else ("no", "yes")[value]
    if isinstance(value, list):
        return "; ".join(_value(each, False) for each in value)
    return "not set" if value is None else value if isinstance(value, str) else number(value, 6)
