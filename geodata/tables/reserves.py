"""Reserves from rows."""

from collections.abc import Mapping, Sequence

from geodata.coordinates import quoted
from geodata.tables import vocabulary
from geodata.tables.amounts import AmountColumn
from geodata.tables.choices import Findings
from geodata.tables.entries import Entry
from geodata.tables.headers import folded, is_blank, split_key
from geodata.tables.ships import parse_ships
from memd_core.errors import InputError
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
        values = {key: reader.read(entry.row, entry.causes) for key, reader in amounts.items()}
        cell = entry.row.cell(columns.get("status"))
        status = "candidate" if is_blank(cell) else vocabulary.STATUSES.get(folded(cell))
        if status is None:
            entry.causes.append(tr("status {cell} is not candidate, open or closed.", cell=quoted(cell)))
        if entry.id in lines:
            entry.causes.append(findings.duplicate(entry.id, lines[entry.id]))
        unit_costs = _unit_costs(entry, values, len(base.levels))
        try:
            ships = parse_ships(entry.row.cell(columns.get("ships")), base.classes)
        except InputError as error:
            entry.causes += error.problems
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
        limits = {key: values.get(key) for key in ("build_cost", "stock", "max_ships", "approach_nm")}
        own = {"status": status, "unit_costs": unit_costs, "ships": ships, "ready_h": values.get("ready_h") or 0.0}
        reserves.append(Reserve.from_data({**entry.site_fields(), **limits, **own}))
    return reserves


def _unit_costs(entry: Entry, values: Mapping[str, float | None], levels: int) -> list[float | None] | None:
    given = {
        split_key(key)[1]: cost for key, cost in values.items() if key.startswith("unit_cost") and cost is not None
    }
    count = max([levels, *filter(None, given)])
    if count > MAX_LEVELS:
        entry.causes.append(
            tr("a unit cost for level {count} is past the limit of {limit} levels.", count=count, limit=MAX_LEVELS)
        )
    # A column that names no level serves every level.
    return [given.get(level, given.get(None)) for level in range(1, count + 1)] if given else None
