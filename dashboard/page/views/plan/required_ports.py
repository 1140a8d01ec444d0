"""Under the answer: the ports and the number of reserves that the solver was not free to choose."""

from dashboard.reports import summary
from memd_core.language import tr, trn
from memd_core.scenario import Scenario

_MOST_PORTS_NAMED = 4


def sentence(scenario: Scenario) -> str:
    """Empty if the solver chooses freely."""
    count = scenario.policy.reserve_count
    opened = summary.reserve_names(scenario, [each.id for each in scenario.reserves if each.status == "open"])
    ports = summary.listed(opened, most=_MOST_PORTS_NAMED)
    if count is None:
        return tr("You require a reserve at {ports}.", ports=ports) if opened else ""
    if not opened:
        return trn("You require exactly {count:,} reserve.", "You require exactly {count:,} reserves.", count)
    return trn(
        "You require a reserve at {ports}, and exactly {count:,} reserve in all.",
        "You require a reserve at {ports}, and exactly {count:,} reserves in all.",
        count,
        ports=ports,
    )


def released(scenario: Scenario) -> Scenario:
    """Ports that are ruled out stay so."""
    reserves = [each.changed(status="candidate") if each.status == "open" else each for each in scenario.reserves]
    return scenario.changed(reserves=reserves, policy=scenario.policy.changed(reserve_count=None))
