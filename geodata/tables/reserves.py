"""Reserves from rows."""

from collections.abc import Mapping, Sequence

from geodata.tables.amounts import AmountColumn
from geodata.tables.choices import Findings
from geodata.tables.declarations import RESERVES
from geodata.tables.entries import Entry
from geodata.tables.values import values_in
from memd_core.language import tr
from memd_core.limits import MAX_LEVELS
from memd_core.scenario import Reserve, Scenario


def reserves_of(
    entries: Sequence[Entry],
    columns: Mapping[str, int],
    amounts: Mapping[str, AmountColumn],
    base: Scenario,
    findings: Findings,
) -> list[Reserve]:
    """The reserves of the good rows. A bad row gets its causes."""
    default_cost = findings.choices.defaults.build_cost
    lines: dict[str, int] = {}
    reserves = []
    for entry in entries:
        if entry.row.problem:
            continue
        values = values_in(entry.row, RESERVES, columns, amounts, base, entry.causes)
        if entry.id in lines:
            entry.causes.append(findings.duplicate(entry.id, lines[entry.id]))
        if (count := max(len(values.get(field.attribute, ())) for field in RESERVES.level_lists)) > MAX_LEVELS:
            entry.causes.append(tr("level {level} is past the limit of {limit} levels.", level=count, limit=MAX_LEVELS))
        if entry.causes:
            continue
        lines[entry.id] = entry.row.line
        if values.get("build_cost") is None:
            values["build_cost"] = default_cost
            findings.use_default("build_cost", entry.id, default_cost)
            findings.notify_row(
                entry.row.line,
                "no build cost is given, so the default is used: {build_cost:,.12g}.",
                build_cost=default_cost,
            )
        reserves.append(Reserve.from_data(entry.site_fields() | values))
    return reserves
