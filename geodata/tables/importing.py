"""The whole import, from files to a scenario that can be solved. The command and the page both call it."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

from geodata.coordinates import quoted
from geodata.preset_names import preset_case_name, with_stored_names
from geodata.sea.approaches import approaches_of
from geodata.tables.choices import Choices, Defaults, Kind, Question
from geodata.tables.classes import with_classes
from geodata.tables.conditions import parse_condition
from geodata.tables.gathering import gathered
from geodata.tables.inheriting import assumed_after, assumed_after_classes, is_preset, name_from
from geodata.tables.labels import counted
from geodata.tables.mapped import MappedTable, map_table
from geodata.tables.mapping import column_named
from geodata.tables.merging import distance_for, in_other_waters, lie_apart, with_lists, with_readings
from geodata.tables.phrases import listed
from geodata.tables.positions import AXES
from geodata.tables.reading import Reading, check_count, read_rows
from geodata.tables.shapes import with_own_shapes
from geodata.tables.sheet import Sheet
from geodata.tables.sources.opening import open_sheets
from geodata.tables.sources.splitting import lists_in
from geodata.travel import placement_problems, refuse_misplaced
from memd_core.errors import InputError
from memd_core.fleet import STANDARD
from memd_core.incidents import Incident, IncidentList
from memd_core.language import language, marked, tr, trn
from memd_core.model.deliveries import deliveries_of
from memd_core.scenario import Scenario
from memd_core.settings import with_settings

# A preset's sites are only an example, so they are removed if the new list lies as little as this far away.
_PRESET_WATERS_NM = 200
_SITES_TRIED_SWAPPED = 20
_NAMED = {"reserves": "reserve", "points": "severity", "classes": "class"}


@dataclass
class TableFile:
    """A file and how to read it. It is opened once, however often the choices change."""

    source: str
    content: bytes = field(repr=False)
    kind: Kind
    choices: Choices = field(default_factory=Choices)
    _opened: tuple[object, list[Sheet]] | None = field(default=None, repr=False)
    _mapped: tuple[object, MappedTable] | None = field(default=None, repr=False)
    _given: Sheet | None = field(default=None, repr=False)

    @classmethod
    def of_sheet(cls, source: str, sheet: Sheet, kind: Kind, choices: Choices) -> Self:
        """For a table that is already in memory."""
        return cls(source, b"", kind, choices, _given=sheet)

    def sheets(self) -> list[Sheet]:
        if self._given is not None:
            return lists_in(self._given)
        how = self.choices.encoding, language()
        if self._opened is None or self._opened[0] != how:
            self._opened = how, open_sheets(self.content, self.source, self.choices.encoding)
        return self._opened[1]

    def mapped(self, base: Scenario) -> MappedTable:
        level_names = tuple(level.name for level in base.levels)
        choices = replace(self.choices, where=(), within=None, dates=None, gather=None, defaults=Defaults(), needs=())
        how = self.kind, level_names, choices, language()
        if self._mapped is None or self._mapped[0] != how:
            self._mapped = how, map_table(self.sheets(), self.kind, level_names, choices)
        return self._mapped[1]


@dataclass
class Imported:
    """`scenario` holds the good rows, whether or not there are bad ones.

    It is None if a reading has a refusal, or if there are `problems`, which belong to no one reading.
    `other_waters` says that one list was imported, and that the base's other list lies far from it.
    """

    readings: dict[Kind, Reading] = field(default_factory=dict)
    scenario: Scenario | None = None
    other_waters: bool = False
    notices: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)


def import_tables(
    base: Scenario,
    files: Sequence[TableFile],
    *,
    where: Sequence[str] = (),
    settings: Mapping[str, Any] | None = None,
    name: str | None = None,
    adding: bool = False,
    dropping_other_waters: bool = False,
    dropping_far: Collection[Kind] = (),
) -> Imported:
    """The base with the files' lists in place of its own, or added to them. Bad input is reported, not raised.

    Each condition of `where` applies to the tables that have its column. `settings` are dotted keys, as for --set.
    `dropping_other_waters` empties the base's other list if it lies far from the one imported.
    `dropping_far` names those of its points and incidents that are removed, with a notice, if they lie far away.
    """
    imported = Imported()
    settings = settings or {}
    try:
        # These two settings change how the lists are read. The others may name a new site, so they are applied last.
        early = {key: settings[key] for key in ("currency", "distance.mode") if settings.get(key, "matrix") != "matrix"}
        before = base = with_settings(base, early)
        tables = _open(files, base, imported)
        shared = _share_out(where, tables, imported)
        # Classes come first, since reserves name them.
        for file, mapped in sorted(tables, key=lambda table: table[0].kind != "classes"):
            choices = replace(file.choices, where=[*file.choices.where, *shared[file.kind]])
            reading = imported.readings[file.kind] = read_rows(mapped, base, choices)
            if file.kind == "classes":
                base = _with_new_classes(base, reading, adding, keeping_reserves="reserves" not in shared)
        readings = [reading for reading in imported.readings.values() if reading.kind != "classes"]
        _keep_usable(base, readings, adding)
        if not (imported.problems or any(reading.refusal for reading in imported.readings.values())):
            sources = [
                file.source for kind in ("incidents", "points", "reserves") for file in files if file.kind == kind
            ]
            named = {"name": name or (name_from(sources) if sources and not adding else base.name), **settings}
            nm = _PRESET_WATERS_NM if is_preset(base) else None
            if len(readings) == 1 and not adding:
                imported.other_waters = in_other_waters(base, readings[0], nm)
                if imported.other_waters and dropping_other_waters:
                    base = _without_sites(base)
            if readings and not adding:
                base = _without_far_accidents(base, imported, readings, nm, dropping_far)
            imported.scenario = _merged(before, base, imported, named, adding)
    except InputError as error:
        imported.problems += error.problems
    return imported


def _open(files: Sequence[TableFile], base: Scenario, imported: Imported) -> list[tuple[TableFile, MappedTable]]:
    """One file's fault does not stop the other being read, so that one run lists everything to mend."""
    tables = []
    for file in files:
        try:
            tables.append((file, file.mapped(base)))
        except InputError as error:
            imported.problems += error.problems
    return tables


def _share_out(
    where: Sequence[str], tables: Sequence[tuple[TableFile, MappedTable]], imported: Imported
) -> dict[Kind, list[str]]:
    shared: dict[Kind, list[str]] = {file.kind: [] for file, _ in tables}
    alone: dict[str, list[str]] = {}
    for text in where:
        having = [file for file, mapped in tables if _has_column(mapped, text)]
        # If none has the column, each is refused with the columns that it does have.
        for file in having or [file for file, _ in tables]:
            shared[file.kind].append(text)
        if 0 < len(having) < len(tables):
            alone.setdefault(listed([file.source for file in having]), []).append(quoted(text))
    for source, texts in alone.items():
        imported.notices.append(
            trn(
                "{text} was applied to {source} alone, as only it has that column.",
                "{text} were applied to {source} alone, as only it has those columns.",
                len(texts),
                text=listed(texts),
                source=source,
            )
        )
    return shared


def _has_column(mapped: MappedTable, condition: str) -> bool:
    try:
        column_named(mapped.table, parse_condition(condition, mapped.table.headers).header)
    except InputError:
        return False
    return True


def _reject_taken_ids(base: Scenario, reading: Reading) -> None:
    taken = (each.id for each in getattr(base, reading.kind) if each.id in reading.lines)
    reading.reject({each: tr("duplicate id: the scenario already has {id}.", id=quoted(each)) for each in taken})


def _with_new_classes(base: Scenario, reading: Reading, adding: bool, *, keeping_reserves: bool) -> Scenario:
    if adding:
        _reject_taken_ids(base, reading)
    check_count(reading)
    if reading.refusal:
        return base
    scenario, notices = with_classes(base, [*base.classes, *reading.classes] if adding else reading.classes)
    reading.findings.notices += notices if keeping_reserves else []
    if not adding and STANDARD not in reading.lines:
        reading.findings.notices.append(
            tr(
                "No row has the id “standard”, so the case keeps its standard class beside these. To replace it, "
                "give one row that id; to do without it, set its count to 0."
            )
        )
    return scenario


def _keep_usable(base: Scenario, readings: Sequence[Reading], adding: bool) -> None:
    """Turn sites on land into bad rows, gather the rest, and only then count them against the limit."""
    lists: dict[str, Any] = {"reserves": base.reserves, "points": base.points}
    lists |= {reading.kind: reading.sites for reading in readings if reading.kind in lists}
    # If the base's distance matrix does not cover the new sites, they must suit sea routes.
    measured = base.model_copy(update={"distance": distance_for(base, **lists)})
    for reading in (reading for reading in readings if not reading.refusal):
        if adding:
            _reject_taken_ids(base, reading)
        if reading.kind != "incidents":  # One that no ship can reach happened all the same.
            _reject_misplaced(measured, reading)
        nm = reading.findings.choices.gather
        if nm is not None and reading.kind == "points" and (points := list[Any](reading.sites)):
            reading.sites = gathered(points, nm)
            reading.findings.notices.append(
                tr(
                    "Points within {nm:g} nm of a centre were gathered: {before:,} became {after:,}. "
                    "Each keeps its centre's demands, and its weight counts the points that it stands for.",
                    nm=nm,
                    before=len(points),
                    after=len(reading.sites),
                )
            )
        check_count(reading)


def _reject_misplaced(scenario: Scenario, reading: Reading) -> None:
    """Make bad rows of the sites that sea routes cannot reach. Ask about the axes if swapping them would mend that."""
    sites, reserve = reading.sites, reading.kind == "reserves"
    positions = [(site.lon, site.lat) for site in sites]
    problems = placement_problems(scenario, positions, lambda row: quoted(sites[row].name), reserve=reserve)
    swapped = [(lat, lon) for lon, lat in positions[:_SITES_TRIED_SWAPPED]]
    if len(problems) * 2 > len(sites) and not placement_problems(scenario, swapped, str, reserve=reserve):
        text = tr("Most of these are on land; with latitude and longitude swapped they would be at sea.")
        reading.findings.ask(Question.of("axes", text, AXES, "as-read"))
    reading.reject({sites[row].id: problem for row, problem in problems.items()})


def _without_sites(base: Scenario) -> Scenario:
    return with_lists(base, reserves=(), points=(), incidents=()).scenario.changed(
        assumed=[each for each in base.assumed if each.rows is None], incident_list=IncidentList()
    )


def _without_far_accidents(
    base: Scenario, imported: Imported, readings: Sequence[Reading], nm: float | None, kinds: Collection[Kind]
) -> Scenario:
    """The base's points and incidents go if the new lists lie in other waters. Design spills outlast a new record."""
    for kind in kinds:
        sites = getattr(base, kind)
        if kind in imported.readings:
            sites = _design_spills(sites) if "reserves" in imported.readings else []
        if lie_apart(sites, readings, nm):
            message = marked("Removed {rows} of {case}, far from the new lists.")
            imported.notices.append(tr(message, rows=counted(len(sites), kind), case=preset_case_name(base.name)))
            base = with_lists(base, **{kind: ()}).scenario.changed(
                assumed=[each for each in base.assumed if not each.key.startswith(f"{kind}.")]
            )
    return base if base.incidents else base.changed(incident_list=IncidentList())


def _design_spills(sites: Sequence[object]) -> list[Incident]:
    return [each for each in sites if isinstance(each, Incident) and each.time is None]


def _with_kept_sites(base: Scenario, reading: Reading, adding: bool) -> Reading:
    """The reading with the base's own sites that stay: all if it adds to them, and otherwise any design spills."""
    own = getattr(base, reading.kind)
    if not adding:
        own = [each for each in _design_spills(own) if each.id not in reading.lines]
    return replace(reading, sites=[*own, *reading.sites])


def _merged(
    before: Scenario, base: Scenario, imported: Imported, settings: Mapping[str, Any], adding: bool
) -> Scenario:
    """`base` is the scenario `before`, with any new classes and without any sites of other waters."""
    readings = [reading for reading in imported.readings.values() if reading.kind != "classes"]
    scenario = base
    notices: list[str] = []
    assumed = list(base.assumed)
    if readings:
        scenario, notices = with_readings(base, [_with_kept_sites(base, each, adding) for each in readings])
        assumed = assumed_after(before, base, scenario, readings, () if adding else imported.readings)
    if record := imported.readings.get("incidents"):
        # Two lists that were made in different ways have no one account of how.
        is_mixed = adding and base.incidents.years.any() and base.incident_list != record.made_by
        scenario = scenario.changed(incident_list=IncidentList() if is_mixed else record.made_by)
    if readings and not adding:
        scenario, about_shapes = with_own_shapes(before, scenario, replaced=settings)
        notices += about_shapes
    if exported := [
        _NAMED[kind] for kind, each in imported.readings.items() if kind in _NAMED and each.table.is_our_export
    ]:
        scenario = with_stored_names(scenario, before, exported)
    if "classes" in imported.readings:
        assumed = assumed_after_classes(assumed, scenario, imported.readings["classes"])
    scenario = with_settings(scenario.changed(assumed=[each for each in assumed if each.key not in settings]), settings)
    deliveries_of(scenario)  # This refuses too many deliveries now, so that the result can be opened again.
    # A setting may move a site, and the base's own sites may meet sea routes for the first time.
    refuse_misplaced(scenario, lambda site: quoted(site.name))
    imported.notices += notices
    if "reserves" in imported.readings:
        _note_approaches(scenario, imported.readings["reserves"])
    return scenario


def _note_approaches(scenario: Scenario, reading: Reading) -> None:
    approaches = approaches_of(scenario)
    estimated = [
        tr("{name} ({nm:,.0f} nm)", name=site.name, nm=approaches[site.id].nm)
        for site in reading.sites
        if site.id in approaches and not approaches[site.id].given
    ]
    if estimated:
        reading.findings.notices.append(
            tr(
                "Reserves up a river or inland have an estimated approach to open water: {estimated}. Give the "
                "true miles in a column approach_nm.",
                estimated=listed(estimated, 30),
            )
        )
