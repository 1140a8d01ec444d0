"""The workbook's sheets of inputs. Those of reserves, points and classes import again."""

from collections.abc import Iterator

from dashboard.reports import summary
from dashboard.reports.exports.file_notes import with_unit
from dashboard.reports.exports.inputs import settings_of, unit_name, yes_or_no
from dashboard.reports.exports.provenance import PAPER, provenance_of
from dashboard.reports.exports.waters_used import waters_headers, waters_rows
from dashboard.reports.table import Cell, Table
from geodata.sea.approaches import approaches_of
from geodata.tables.exporting import Listing, input_tables
from memd_core.language import tr
from memd_core.plan import Plan
from memd_core.scenario import Scenario
from memd_core.waters import Polygons

# Beyond this, the cells of a distance table would take minutes and gigabytes to write.
_MOST_SITES_IN_MATRIX = 500
_MOST_VERTICES = 60


def input_sheets(plan: Plan) -> Iterator[Table]:
    scenario = plan.scenario
    settings = [(with_unit(row.name, row.unit), row.value, row.key) for row in settings_of(scenario)]
    yield Table((tr("Setting"), tr("Value"), tr("Key for --set")), settings, tr("Inputs"), exact=True)
    levels = summary.with_display_names(scenario).levels
    headers = (tr("Level"), tr("Name"), with_unit(tr("Unit cost"), unit_name("money per unit", scenario)))
    yield Table(headers, [(at, each.name, each.unit_cost) for at, each in enumerate(levels, start=1)], tr("Levels"))
    (title, reserves), *others = input_tables(scenario, labelled=True).items()
    for name, table in [(title, _with_results(reserves, plan)), *others]:
        yield Table(table.headers, table.rows, name, filters=True, exact=True)
    if waters := waters_rows(plan):
        rows = [(*row[:-1], _vertices_text(row.polygons)) for row in waters]
        yield Table((*waters_headers(), tr("Vertices (longitude and latitude)")), rows, tr("Waters"), exact=True)
    if scenario.distance.nm is not None:
        yield _distances(scenario)
    standings = provenance_of(scenario)
    source = [(tr("The paper"), tr("Source"), PAPER)] if any(row.from_paper for row in standings) else []
    yield Table((tr("Data"), tr("Provenance"), tr("Basis")), [*(row[:3] for row in standings), *source], tr("Sources"))


def _with_results(reserves: Listing, plan: Plan) -> Listing:
    """Under headers that no import takes for a field."""
    estimates = {key: each.nm for key, each in approaches_of(plan.scenario).items() if not each.given}
    headers = [*reserves.headers, tr("Chosen")]
    if estimates:
        headers.append(tr("Estimated approach, in nm"))
    rows = [
        [*row, yes_or_no(each.id in plan.open_reserves), estimates.get(each.id)][: len(headers)]
        for row, each in zip(reserves.rows, plan.scenario.reserves, strict=True)
    ]
    return Listing(headers, rows)


def _vertices_text(polygons: Polygons) -> str | None:
    lines = [line for rings in polygons for line in rings]
    vertices = [vertex for line in lines for vertex in line]
    if len(lines) > 1 or len(vertices) > _MOST_VERTICES:
        return tr("{count:,} vertices: see the plan file.", count=len(vertices))
    return ", ".join(f"{lon:.10g} {lat:.10g}" for lon, lat in vertices) or None


def _distances(scenario: Scenario) -> Table:
    assert scenario.distance.nm is not None
    if len(scenario.sites) > _MOST_SITES_IN_MATRIX:
        note = tr("The table has more than {count} rows, so it is left to the plan file.", count=_MOST_SITES_IN_MATRIX)
        return Table((tr("Note"),), [(note,)], tr("Distances"))
    names = [site.name for site in summary.with_display_names(scenario).sites]
    rows: list[list[Cell]] = [[name, *miles] for name, miles in zip(names, scenario.distance.nm, strict=True)]
    return Table((tr("From, to (nm)"), *names), rows, tr("Distances"), exact=True)
