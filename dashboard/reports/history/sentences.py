"""The answer of a replay, and what became of one incident, in sentences."""

import math
from collections.abc import Iterable

import numpy as np

from dashboard.reports.summary import class_names, hours, level_names, listed, number, paragraph, percent
from memd_core.incidents import Incident
from memd_core.language import marked, tr, trn, without_direction_controls
from memd_core.replay.build_up import Constraint, constraint_of, tiers_of
from memd_core.replay.network import Holding
from memd_core.replay.outcome import IncidentVerdict
from memd_core.replay.result import Mask, Replay, Tally
from memd_core.scenario import Scenario

_CAUSES = {
    IncidentVerdict.TOO_FAR: marked(
        "The main cause of the rest is distance: {count:,} of {missed:,} were too far to reach in time."
    ),
    IncidentVerdict.TOO_BIG: marked(
        "The main cause of the rest is size: {count:,} of {missed:,} needed more than could arrive in time."
    ),
    IncidentVerdict.BUSY: marked(
        "The main cause of the rest is other incidents: {count:,} of {missed:,} found the craft away or the stock out."
    ),
}
_CONSTRAINTS: dict[Constraint, str] = {
    "distance": marked("Distance holds it back: no craft can arrive by the first deadline."),
    "busy": marked("Other incidents held it back: alone, it would have been on time."),
    "craft": marked("Craft hold it back: with more of them, the stock would be enough."),
    "stock": marked("Stock holds it back: with more of it, the craft would be enough."),
    "either": marked("Craft and stock hold it back: more of either would be enough."),
    "both": marked("Craft and stock hold it back: it takes more of both."),
}


def answer(replayed: Replay, among: Mask | None = None) -> str:
    """The whole answer. `among` narrows it to some of the dated incidents."""
    return paragraph([share_sentence(replayed, among), *cause_sentences(replayed, among), design_summary(replayed)])


def share_text(share: float | None) -> str:
    """In whole percent, but never 100% unless all are on time, nor 0% unless none is."""
    if share is None:
        return ""
    decimals = next((places for places in range(3) if 0 < round(100 * share, places) < 100), 3)
    return percent(share, decimals)


def share_sentence(replayed: Replay, among: Mask | None = None) -> str:
    """Empty if the case has only design incidents."""
    counted = replayed.counted_among(among)
    tally = Tally.of(replayed.verdicts[counted])
    if not tally.incidents:
        incidents = replayed.scenario.incidents
        return tr("No dated incident in this period needs anything.") if incidents.years.any() else ""
    years = replayed.scenario.incidents.years[counted]
    first, last = int(years.min()), int(years.max())
    return trn(
        "This network would have served {share} of {count:,} incident on time, {years}.",
        "This network would have served {share} of {count:,} incidents on time, {years}.",
        tally.incidents,
        share=share_text(tally.share),
        years=tr("in {year}", year=first)
        if first == last
        else tr("{first_year} to {last_year}", first_year=first, last_year=last),
    )


def cause_sentences(replayed: Replay, among: Mask | None = None) -> list[str]:
    """The main cause of the misses, and how many of them no ship could have reached from any port."""
    counted = replayed.counted_among(among)
    tally = Tally.of(replayed.verdicts[counted])
    if (cause := tally.main_cause) is None:
        return []
    if not replayed.network:
        return [tr("No reserve is open, so no craft can go.")]
    sentences = [tr(_CAUSES[cause], count=tally[cause], missed=tally.incidents - tally.on_time)]
    rows = np.array(replayed.legs.inland, np.int64)
    if inland := int((counted[rows] & (replayed.verdicts[rows] != IncidentVerdict.ON_TIME)).sum()):
        sentences.append(
            trn(
                "{count:,} of the misses lies too far inland for a ship from any port.",
                "{count:,} of the misses lie too far inland for a ship from any port.",
                inland,
            )
        )
    return sentences


def design_summary(replayed: Replay) -> str:
    """Which design incidents pass and which fail; empty if there is none."""
    names: dict[bool, list[str]] = {True: [], False: []}
    for row in replayed.design_rows:
        names[bool(replayed.verdicts[row] == IncidentVerdict.ON_TIME)].append(
            incident_name(replayed.scenario.incidents[row])
        )
    sentences = []
    if names[True]:
        sentences.append(tr("The network is ready for {names}.", names=listed(names[True], 4)))
    if names[False]:
        sentences.append(tr("The network is not ready for {names}.", names=listed(names[False], 4)))
    return paragraph(sentences)


def incident_name(incident: Incident) -> str:
    """Such as "Incident 6209" where it has only an id, or else its name."""
    return without_direction_controls(
        tr("Incident {id}", id=incident.id) if incident.name == incident.id else incident.name
    )


def incident_sentences(replayed: Replay, row: int) -> list[str]:
    """When all had arrived, or else the first deadline that was missed and what held the incident back."""
    verdict = IncidentVerdict(replayed.verdicts[row])
    if verdict == IncidentVerdict.NOT_COUNTED:
        return [tr("It has no demand, so it counts in no share.")]
    if verdict == IncidentVerdict.ON_TIME:
        first, last = hours(replayed.first_h[row]), hours(replayed.complete_h[row])
        if first == last:
            return [tr("All is on scene after {last}.", last=last)]
        return [tr("The first craft arrives after {first}, and all is on scene after {last}.", first=first, last=last)]
    missed = min(
        (tier for tier in tiers_of(replayed, row) if not tier.is_met), key=lambda tier: tier.deadline_h, default=None
    )
    sentences = []
    if missed is not None:
        sentences.append(
            tr(
                "{level}: {on_scene} of the {due} units due by {deadline} are on scene by then.",
                level=level_names(replayed.scenario)[missed.level - 1],
                on_scene=number(missed.on_scene),
                due=number(missed.due),
                deadline=tr("{value} h", value=number(missed.deadline_h)),
            )
        )
    return [*sentences, constraint_sentence(replayed, row)]


def constraint_sentence(replayed: Replay, row: int) -> str:
    """What holds an incident back; empty if it is on time."""
    constraint = constraint_of(replayed, row)
    if constraint is None:
        return ""
    if not replayed.network:
        return tr("No reserve is open, so no craft can go.")
    if constraint == "distance" and row in replayed.legs.inland:
        return tr("It lies too far inland for a ship from any port.")
    return tr(_CONSTRAINTS[constraint])


def holding_sentences(scenario: Scenario, holding: Holding) -> list[str]:
    """One line for a reserve's craft, and one for its stock."""

    def line(names: Iterable[str], amounts: Iterable[float], otherwise: str) -> str:
        held = [
            tr("{name}: {amount}", name=name, amount=tr("no limit") if math.isinf(amount) else number(amount))
            for name, amount in zip(names, amounts, strict=True)
            if amount
        ]
        return " · ".join(held) or otherwise

    return [
        line(class_names(scenario).values(), holding.craft, tr("No craft")),
        line(level_names(scenario), holding.stocks, tr("No stock")),
    ]
