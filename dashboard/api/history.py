"""Replaying a record of incidents against a network."""

from datetime import date, datetime

from dashboard.api.arguments import require_type
from dashboard.api.history_results import ReplayResult
from dashboard.reports.history.layer import Track
from geodata.sorties import sortie_legs, sortie_track
from memd_core.errors import InputError
from memd_core.incidents import parse_time
from memd_core.language import tr
from memd_core.plan import Plan
from memd_core.progress import OnProgress, Progress
from memd_core.replay import result
from memd_core.replay.network import Network, network_of, network_of_plan, with_network
from memd_core.replay.result import Period, Replay
from memd_core.scenario import Scenario
from memd_core.validation import located


def replay(
    scenario_or_plan: Scenario | Plan,
    *,
    start: str | date | None = None,
    until: str | date | None = None,
    on_progress: OnProgress | None = None,
) -> ReplayResult:
    """What the open reserves of a scenario, or the network of a plan, would have done about the incidents.

    `start` is the first day kept and `until` the first left out.
    """
    period = Period(time_of(start, "--from"), time_of(until, "--until"))
    if isinstance(scenario_or_plan, Plan):
        scenario = with_own_network(scenario_or_plan)
    else:
        require_type(scenario_or_plan, Scenario, "scenario")
        scenario = scenario_or_plan
    return ReplayResult.of(replay_network(scenario, network_of(scenario), period, on_progress))


def with_own_network(plan: Plan) -> Scenario:
    """The plan's scenario, with the plan's reserves open and holding its craft and stock."""
    if not plan.found:
        raise InputError(tr("This plan has no reserves or routes, so it has no network to replay."))
    return with_network(plan.scenario, network_of_plan(plan))


def replay_network(
    scenario: Scenario, network: Network, period: Period = result.ALL_TIME, on_progress: OnProgress | None = None
) -> Replay:
    """As `replay`, for any network of the scenario's reserves."""
    if not scenario.incidents:
        raise InputError(tr("There is no incident that needs anything. Import a dated list, or add a design spill."))
    period.holds(scenario.incidents)  # An empty period is refused before the sea is searched.
    hear = None if on_progress is None else lambda fraction: on_progress(Progress("charting", fraction))
    return result.replay(scenario, sortie_legs(scenario, list(network), hear), period, network=network)


def tracks_of(replayed: Replay, row: int) -> list[Track]:
    """The ways that the sorties to one incident took: one from each reserve by sea, and one by air."""
    scenario, own = replayed.scenario, replayed.sorties.where(replayed.sorties.incident == row)
    sent = zip(own.reserve.tolist(), own.ship_class.tolist(), strict=True)
    ways = {(reserve, scenario.classes[craft].flies): craft for reserve, craft in sent}
    return [Track(sortie_track(scenario, reserve, row, craft), flies) for (reserve, flies), craft in ways.items()]


def time_of(given: str | date | None, option: str) -> datetime | None:
    try:
        return None if given is None else parse_time(given)
    except ValueError as error:
        raise InputError(located(option, str(error))) from None
