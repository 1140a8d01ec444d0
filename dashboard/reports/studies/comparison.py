"""Two plans side by side: their costs, their craft, and their ports' shares of the points."""

from collections import Counter
from dataclasses import replace

from dashboard.reports import palette, summary
from dashboard.reports.coverage.description import limit
from dashboard.reports.studies import phrases
from dashboard.reports.studies.chart import Axis, BarRow, Bars, Chart, Part
from dashboard.reports.studies.input_changes import input_rows, plan_label
from dashboard.reports.studies.samples import serves_less
from dashboard.reports.summary import (
    COST_LABELS,
    COST_PARTS,
    currency_name,
    listed,
    money,
    number,
    paragraph,
    reserve_names,
    unmet_units,
)
from dashboard.reports.table import Table
from memd_core.language import tr, trn
from memd_core.plan import Plan
from memd_core.scenario import Scenario
from memd_core.studies.comparison import Comparison, compare, suppliers
from memd_core.studies.findings import Compared, StudyResult


def comparison_charts(study: StudyResult, compared: Compared) -> list[Chart]:
    """The second plan against the first."""
    first, second = filter(None, study.plans)
    names = plan_label(compared.names[0]), plan_label(compared.names[1])
    found = compare(first, second)
    return [_costs_chart(names, (first, second), found, compared), _ports_chart(names, (first, second), found)]


def _costs_chart(names: tuple[str, str], plans: tuple[Plan, Plan], found: Comparison, compared: Compared) -> Chart:
    before, after = map(phrases.costs_of, plans)
    currencies = list(dict.fromkeys(currency_name(plan.scenario.currency) for plan in plans))
    unit = listed(currencies)
    comparable = len(currencies) == 1
    labels = {part: phrases.cost_label(part, plans[0].scenario, plans[1].scenario) for part in COST_LABELS}
    bars = _plan_rows(plans, compared.reached)
    for part in (*COST_PARTS["upper"], *COST_PARTS["lower"], "total"):
        first, second = getattr(before, part), getattr(after, part)
        shares = [part if part in COST_PARTS[party] else party if part == "total" else None for party in COST_PARTS]
        amounts = tuple(getattr(after, each) - getattr(before, each) if each else 0.0 for each in shares)
        row = BarRow((labels[part], money(first), money(second)), bold=(0, 1, 2) if part == "total" else ())
        row = replace(row, ruled=part in ("construction", "distribution", "total"))
        bars.append(
            replace(row, amounts=amounts, figure=phrases.signed_with_share(first, second)) if comparable else row
        )
    axis = Axis(tr("Extra cost of “{name}”", name=names[1]), unit)
    panel = Bars(("", *names), axis, phrases.parties(), tuple(bars), phrases.LEAST_SHARE_OF_COST * before.total)
    rows = tuple(
        (label, old := getattr(before, part), new := getattr(after, part), new - old if comparable else None)
        for part, label in labels.items()
    )
    headers = (phrases.money_axis(name, plan.scenario).title for name, plan in zip(names, plans, strict=True))
    table = Table((tr("Cost"), *headers, Axis(tr("Difference"), unit).title), rows)
    reading = _costs_reading(names, plans, found, "" if comparable else unit)
    return Chart(tr("How the two plans differ"), reading, (panel,), table, name=tr("At a glance"))


def _costs_reading(names: tuple[str, str], plans: tuple[Plan, Plan], found: Comparison, currencies: str) -> str:
    """`currencies` is empty unless they differ."""
    both = {"first": names[0], "second": names[1]}
    said = [
        tr("The costs are in different currencies ({currencies}) and cannot be compared.", currencies=currencies)
        if currencies
        else tr(
            "With “{second}” rather than “{first}”, the authority pays {upper_change} and the rescue unit "
            "{lower_change}.",
            **both,
            **phrases.changes(*plans),
        )
    ]
    if serves_less(*plans) or serves_less(plans[1], plans[0]):
        both |= {"old": number(unmet_units(plans[0])), "new": number(unmet_units(plans[1]))}
        said.append(
            tr("“{second}” leaves out {new} units and “{first}” {old}, so the costs are not like for like.", **both)
        )
    changed = [str(row[0]) for row in input_rows(plans, found.inputs)]
    inputs = listed(changed, 4)
    differ = trn(
        "{count:,} input differs ({inputs}).", "{count:,} inputs differ ({inputs}).", len(changed), inputs=inputs
    )
    return paragraph([*said, differ if changed else tr("The inputs are the same.")])


def _plan_rows(plans: tuple[Plan, Plan], reached: tuple[float, float] | None) -> list[BarRow]:
    """What each plan does. Under a what-if, its time and load are the worst case."""
    delayed, surging = (any(has(plan.scenario) for plan in plans) for has in (summary.has_delay, summary.has_surge))
    first, second = plans
    ports = phrases.ports_after(first.scenario, first.open_reserves, None)
    same_sites = [(each.id, each.name) for each in first.scenario.reserves] == [
        (each.id, each.name) for each in second.scenario.reserves
    ]
    others = phrases.ports_after(second.scenario, second.open_reserves, first.open_reserves if same_sites else None)
    sent_label = phrases.craft_header(first.scenario, second.scenario)
    figures: list[tuple[str, list[float]]] = [(sent_label, [len(plan.routes) for plan in plans])]
    if first.scenario.ship_classes or second.scenario.ship_classes:
        sent = [Counter(route.ship_class for route in plan.routes) for plan in plans]
        classes = summary.class_names(first.scenario) | summary.class_names(second.scenario)
        figures += [
            (f"· {name}", [each[key] for each in sent]) for key, name in classes.items() if key in sent[0] | sent[1]
        ]
    latest = tr("Latest arrival, worst case (h)") if delayed else tr("Latest arrival (h)")
    fullest = tr("Largest load, worst case (units)") if surging else tr("Largest load (units)")
    figures += [
        (latest, [round(summary.latest_arrival_h(plan), 1) for plan in plans]),
        (fullest, [max((ship.worst_load for ship in summary.ship_rows(plan)), default=0.0) for plan in plans]),
    ]
    if first.unserved or second.unserved:
        figures.append((tr("Left out (units)"), [unmet_units(plan) for plan in plans]))
    if reached:
        label = tr("Points reached within {hours} (%)", hours=limit(second.scenario.coverage.hours))
        figures.append((label, [100 * share for share in reached]))
    return [BarRow((tr("Ports"), ports, others)), *(BarRow((label, *map(number, both))) for label, both in figures)]


def _ports_chart(names: tuple[str, str], plans: tuple[Plan, Plan], found: Comparison) -> Chart:
    first, second = (plan.scenario for plan in plans)
    old, new = (Counter(reserve_names(plan.scenario, list(suppliers(plan).values()))) for plan in plans)
    bars = tuple(
        BarRow(
            (port, f"{old[port]:,}", f"{new[port]:,}"), (new[port] - old[port],), phrases.signed(new[port] - old[port])
        )
        for port in dict.fromkeys([*old, *new])
    )
    axis = Axis(tr("Change in the points served"))
    panel = Bars((tr("Port"), *names), axis, (Part(axis.label, palette.POINT),), bars, old.total())
    moves = {
        "name": names[1],
        "opened": phrases.ports(second, found.opened),
        "closed": phrases.ports(first, found.closed),
    }
    ports = tr("“{name}” opens the same ports.", **moves)
    if found.opened and found.closed:
        ports = tr("“{name}” opens {opened} but closes {closed}.", **moves)
    elif found.opened or found.closed:
        ports = tr("“{name}” opens {opened}.", **moves) if found.opened else tr("“{name}” closes {closed}.", **moves)
    counts = {"kept": found.routes_kept, "routes": len(plans[0].routes), "name": names[0]}
    reading = paragraph(
        [
            ports,
            trn("{count:,} point changes its port.", "{count:,} points change their port.", len(found.reassigned)),
            tr("Routes of “{name}” that are kept: {kept:,} of {routes:,}.", **counts),
        ]
    )
    point_names = summary.display_names(first.points) | summary.display_names(second.points)
    rows = tuple(
        (point_names[point], _supplier(first, before), _supplier(second, after))
        for point, before, after in found.reassigned
    )
    table = Table((tr("Point whose port changes"), *names), rows)
    return Chart(tr("Points served from each port"), reading, (panel,), table, name=tr("Ports and points"))


def _supplier(scenario: Scenario, reserve_id: str | None) -> str:
    return tr("not served") if reserve_id is None else reserve_names(scenario, [reserve_id])[0]
