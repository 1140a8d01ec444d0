"""How much a case holds, as the sidebar and the list of recent work say it."""

import numpy as np

from geodata.tables.labels import counted
from memd_core.language import trn
from memd_core.replay.network import states_stocks
from memd_core.scenario import Scenario


def counts_to_serve(scenario: Scenario) -> tuple[str, ...]:
    """Its points, or for a case that has only a history, its dated incidents and its design spills."""
    if scenario.points or not (scenario.incidents or states_stocks(scenario)):
        return (counted(len(scenario.points), "points"),)
    dated = int(np.count_nonzero(scenario.incidents.years))
    spills = len(scenario.incidents) - dated
    counts = [counted(dated, "incidents")] if dated or not spills else []
    if spills:
        counts.append(trn("{count:,} design spill", "{count:,} design spills", spills))
    return tuple(counts)
