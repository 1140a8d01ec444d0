"""Imported sites that the sea routes could not serve."""

from geodata.coordinates import quoted
from geodata.tables.choices import Question
from geodata.tables.positions import AXES
from geodata.tables.reading import Reading
from geodata.travel import placement_problem
from memd_core.language import tr
from memd_core.scenario import Scenario

_SITES_TRIED_SWAPPED = 20


def misplaced(scenario: Scenario, reading: Reading) -> dict[str, str]:
    """Why each site of the reading cannot stand where it does, by id. Asks about the axes if that would mend it."""

    def problem_at(name: str, lon: float, lat: float) -> str | None:
        return placement_problem(scenario, quoted(name), lon, lat, reserve=reading.kind == "reserves")

    problems = {site.id: problem for site in reading.sites if (problem := problem_at(site.name, site.lon, site.lat))}
    if len(problems) * 2 > len(reading.sites) and all(
        abs(site.lon) <= 90 and not problem_at(site.name, site.lat, site.lon)
        for site in reading.sites[:_SITES_TRIED_SWAPPED]
    ):
        text = tr("Most of these are on land; with latitude and longitude swapped they would be at sea.")
        reading.findings.ask(Question.of("axes", text, AXES, "as-read"))
    return problems
