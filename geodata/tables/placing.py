"""Imported sites that the sea routes could not serve."""

from collections.abc import Sequence

from geodata.tables.choices import Question
from geodata.tables.positions import AXES
from geodata.tables.reading import Reading
from geodata.travel import placement_problem
from memd_core.scenario import Scenario, Site

_SITES_TRIED_SWAPPED = 20


def misplaced(scenario: Scenario, reading: Reading) -> dict[str, str]:
    """Why each site of the reading cannot stand where it does, by id. Asks about the axes if that would mend it."""
    problems = {
        site.id: problem
        for site in reading.sites
        if (problem := placement_problem(scenario, site.name, site.lon, site.lat))
    }
    tried: Sequence[Site] = reading.sites[:_SITES_TRIED_SWAPPED]
    if len(problems) * 2 > len(reading.sites) and all(
        abs(site.lon) <= 90 and not placement_problem(scenario, site.name, site.lat, site.lon) for site in tried
    ):
        text = "Most of these are on land; with latitude and longitude swapped they would be at sea."
        reading.findings.ask(Question("axes", text, AXES, "as-read"))
    return problems
