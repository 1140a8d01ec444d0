"""Two plans side by side: their costs, their ports' shares of the points, and the inputs that differ."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from dashboard.reports import palette, summary
from dashboard.reports.studies import wording
from dashboard.reports.studies.chart import Axis, Bars, Cell, Chart, Part, Row, Study, Table
from dashboard.reports.studies.quantities import quantities
from dashboard.reports.studies.samples import serves_less
from dashboard.reports.summary import (
    COST_LABELS,
    COST_PARTS,
    counted,
    listed,
    money,
    number,
    reserve_names,
    unmet_units,
)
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
    "policy.shortfall": "If not all can be served",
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
    bars = _plan_rows(plans)
    for part in (*COST_PARTS["upper"], *COST_PARTS["lower"], "total"):
        first, second = getattr(before, part), getattr(after, part)
        shares = [part if part in COST_PARTS[party] else party if part == "total" else None for party in COST_PARTS]
        amounts = tuple(getattr(after, each) - getattr(before, each) if each else 0.0 for each in shares)
        row = Row((COST_LABELS[part], money(first), money(second)), bold=(0, 1, 2) * (part == "total"))
        row = replace(row, ruled=part in ("construction", "distribution", "total"))
        bars.append(
            replace(row, amounts=amounts, figure=wording.signed_with_share(first, second)) if comparable else row
        )
    span = wording.LEAST_SHARE_OF_COST * before.total
    axis = Axis(f"Extra cost of “{names[1]}”", unit)
    panel = Bars(("", *names), axis, tuple(wording.PARTIES.values()), tuple(bars), span)

    changed = [str(row[0]) for row in _input_rows(plans, found)]
    unmet = [number(unmet_units(plan)) for plan in plans]
    reading = wording.sentences(
        f"With “{names[1]}” rather than “{names[0]}”, the authority pays "
        f"{wording.more_or_less(before.upper, after.upper, unit)} and the rescue unit "
        f"{wording.more_or_less(before.lower, after.lower, unit)}."
        if comparable
        else f"The costs are in different currencies ({unit}) and cannot be compared.",
        f"“{names[1]}” leaves out {unmet[1]} units and “{names[0]}” {unmet[0]}, so the costs are not like for like."
        * (serves_less(*plans) or serves_less(plans[1], plans[0])),
        f"{counted(len(changed), 'input differs', 'inputs differ')} ({listed(changed, 4)})."
        if changed
        else "The inputs are the same.",
    )
    rows = tuple(
        (label, first := getattr(before, part), second := getattr(after, part), second - first if comparable else None)
        for part, label in COST_LABELS.items()
    )
    headers = (f"{name} ({plan.scenario.currency})" for name, plan in zip(names, plans, strict=True))
    table = Table(("Cost", *headers, f"Difference ({unit})"), rows)
    return Chart("How the two plans differ", reading, (panel,), table, name="At a glance")


def _plan_rows(plans: tuple[Plan, Plan]) -> list[Row]:
    """What each plan does. Under a what-if, its time and load are the worst case."""
    delayed, surging = (any(has(plan.scenario) for plan in plans) for has in (summary.has_delay, summary.has_surge))
    first, second = plans
    ports = wording.ports_after(first.scenario, first.open_reserves, None)
    same_sites = first.scenario.reserves == second.scenario.reserves
    others = wording.ports_after(second.scenario, second.open_reserves, first.open_reserves if same_sites else None)
    figures = {
        "Ships": [len(plan.routes) for plan in plans],
        "Latest arrival, worst case (h)" if delayed else "Latest arrival (h)": [
            round(summary.latest_arrival_h(plan), 1) for plan in plans
        ],
        "Fullest ship, worst case (units)" if surging else "Fullest ship (units)": [
            max((ship.worst_load for ship in summary.ship_rows(plan)), default=0.0) for plan in plans
        ],
    }
    if first.unserved or second.unserved:
        figures["Left out (units)"] = [unmet_units(plan) for plan in plans]
    return [Row(("Ports", ports, others)), *(Row((label, *map(number, both))) for label, both in figures.items())]


def _ports_chart(names: tuple[str, str], plans: tuple[Plan, Plan], found: Comparison) -> Chart:
    first, second = (plan.scenario for plan in plans)
    old, new = (Counter(reserve_names(plan.scenario, list(suppliers(plan).values()))) for plan in plans)
    bars = tuple(
        Row((port, f"{old[port]:,}", f"{new[port]:,}"), (new[port] - old[port],), wording.signed(new[port] - old[port]))
        for port in dict.fromkeys([*old, *new])
    )
    axis = Axis("Change in the points served")
    panel = Bars(("Port", *names), axis, (Part(axis.label, palette.POINT),), bars, old.total())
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
    point_names = summary.display_names(first.points) | summary.display_names(second.points)
    rows = tuple(
        (point_names[point], _supplier(first, before), _supplier(second, after))
        for point, before, after in found.reassigned
    )
    table = Table(("Point whose port changes", *names), rows)
    return Chart("Points served from each port", reading, (panel,), table, name="Ports and points")


def _supplier(scenario: Scenario, reserve_id: str | None) -> str:
    return "not served" if reserve_id is None else reserve_names(scenario, [reserve_id])[0]


def _input_rows(plans: Sequence[Plan], found: Comparison) -> list[tuple[Cell, ...]]:
    scenarios = [plan.scenario for plan in plans]
    known = quantities(scenarios[1])
    owners: dict[tuple[str, ...], str] = {}
    for scenario in scenarios:
        owners.update({("reserves", key): name for key, name in summary.display_names(scenario.reserves).items()})
        owners.update({("points", key): label for key, label in summary.point_labels(scenario).items()})
    rows: list[tuple[Cell, ...]] = []
    for change in found.inputs:
        values = change.before, change.after
        if quantity := known.get(change.key):
            rows.append((quantity.label, *map(quantity.text, values)))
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
