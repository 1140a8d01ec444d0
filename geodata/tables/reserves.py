"""Reserves from rows."""

from collections.abc import Mapping, Sequence

from geodata.coordinates import quoted
from geodata.tables import vocabulary
from geodata.tables.amounts import AmountColumn, is_blank
from geodata.tables.choices import Defaults, Findings
from geodata.tables.entries import Entry
from geodata.tables.headers import folded, split_key
from memd_core.limits import MAX_LEVELS
from memd_core.scenario import Reserve


def reserves_of(
    entries: Sequence[Entry],
    columns: Mapping[str, int],
    amounts: Mapping[str, AmountColumn],
    levels: int,
    defaults: Defaults,
    findings: Findings,
) -> list[Reserve]:
    """The reserves of the good rows. A bad row gets its causes."""
    lines: dict[str, int] = {}
    reserves = []
    for entry in entries:
        if entry.row.problem:
            continue
        values = {key: reader.read(entry.row, entry.causes) for key, reader in amounts.items()}
        cell = entry.row.cell(columns.get("status"))
        status = "candidate" if is_blank(cell) else vocabulary.STATUSES.get(folded(cell))
        if status is None:
            entry.causes.append(f"status {quoted(cell)} is not candidate, open or closed.")
        if entry.id in lines:
            entry.causes.append(
                f"duplicate id: {quoted(entry.id)} is already used on {findings.line_word} {lines[entry.id]}."
            )
        unit_costs = _unit_costs(entry, values, levels)
        if entry.causes:
            continue
        lines[entry.id] = entry.row.line
        if values.get("build_cost") is None:
            values["build_cost"] = defaults.build_cost
            findings.use_default("build_cost", entry.id, defaults.build_cost)
            findings.note(
                entry.row.line, f"no build cost is given, so the default is used: {defaults.build_cost:,.12g}."
            )
        limits = {key: values.get(key) for key in ("build_cost", "stock", "max_ships", "approach_nm")}
        reserves.append(
            Reserve.from_data({**entry.site_fields(), **limits, "status": status, "unit_costs": unit_costs})
        )
    return reserves


def _unit_costs(entry: Entry, values: Mapping[str, float | None], levels: int) -> list[float | None] | None:
    given = {
        split_key(key)[1]: cost for key, cost in values.items() if key.startswith("unit_cost") and cost is not None
    }
    count = max([levels, *filter(None, given)])
    if count > MAX_LEVELS:
        entry.causes.append(f"a unit cost for level {count} is past the limit of {MAX_LEVELS} levels.")
    # A column that names no level serves every level.
    return [given.get(level, given.get(None)) for level in range(1, count + 1)] if given else None
