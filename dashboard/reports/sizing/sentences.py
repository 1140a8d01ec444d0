"""The answer of a sizing, and how far to trust it, in sentences."""

import math
from datetime import datetime, time

from dashboard.reports import summary
from dashboard.reports.history.sentences import incident_name, share_text
from dashboard.reports.summary import listed, number, paragraph, percent, reserve_names
from memd_core.incidents import time_text
from memd_core.language import language, tr, trn
from memd_core.replay.result import Tally
from memd_core.scenario import Scenario
from memd_core.sizing.appraisal import CONFIDENCE, ENOUGH_INCIDENTS, MORE_DEMAND, Appraisal
from memd_core.sizing.prices import additions_of
from memd_core.sizing.result import NetworkOption, Sizing

# A class's name is the user's own, so it is put in the plural only if it ends in one of these.
_CRAFT_NOUNS = ("ship", "boat", "vessel", "tug", "barge", "cutter", "helicopter", "plane", "skimmer", "tanker")
_MOST_NAMES = 6


def large_sum(amount: float, currency: str) -> str:
    """Such as "6.6 million USD". Tables give the exact figure."""
    unit = summary.currency_name(currency)
    if language() == "zh":
        return (
            f"{number(amount / 1e4, 1)} 万 {unit}".replace("万 元", "万元")
            if amount >= 1e5
            else summary.money(amount, currency)
        )
    if amount < 1e6:
        return summary.money(amount, currency)
    return f"{number(amount / 1e6, 2 if amount < 1e8 else 1)} million {unit}".rstrip()


def until_text(until: datetime) -> str:
    """As short as it can be: a year, a day, or a day and an hour."""
    if until == datetime(until.year, 1, 1):
        return f"{until.year} 年" if language() == "zh" else str(until.year)
    return until.date().isoformat() if until.time() == time() else time_text(until)


def answer(sizing: Sizing, option: NetworkOption | None = None) -> str:
    """For the chosen network, or another of the curve."""
    option = option or sizing.chosen
    if option is None:
        return paragraph(no_network(sizing))
    return paragraph([decision(sizing.case, option), service(sizing, option)])


def decision(scenario: Scenario, option: NetworkOption) -> str:
    additions, names = additions_of(scenario, option.network), reserve_names(scenario)
    ports = listed([names[each.reserve] for each in additions if each.is_built], _MOST_NAMES)
    craft = zip(*(each.bought.craft for each in additions), strict=True)
    classes = summary.class_names(scenario).values()
    goods = [_craft(int(sum(counts)), name) for counts, name in zip(craft, classes, strict=False) if any(counts)]
    if units := sum(sum(each.bought.stocks) for each in additions):
        goods.append(trn("{count:,} unit of stock", "{count:,} units of stock", int(units)))
    values = {"ports": ports, "goods": listed(goods), "sum": large_sum(option.investment, scenario.currency)}
    if ports and goods:
        return tr("Build at {ports}, and buy {goods}, for {sum}.", **values)
    if ports:
        return tr("Build at {ports}, for {sum}.", **values)
    return tr("Buy {goods}, for {sum}.", **values) if goods else tr("Nothing need be built or bought.")


def _craft(count: int, name: str) -> str:
    if language() == "en" and name.lower().endswith(_CRAFT_NOUNS) and name[1:].islower():
        return f"{count:,} {name.lower()}{'' if count == 1 else 's'}"
    return tr("{count:,} × {craft}", count=count, craft=name)


def service(sizing: Sizing, option: NetworkOption) -> str:
    """Today's shares are of the same incidents as the proposal's."""
    until, today = sizing.question.until, sizing.today
    incidents = sizing.case.incidents
    ready = tr("Every design spill is then on time.") if incidents.units[incidents.years == 0].any() else ""
    if not option.used.incidents:
        return ready
    values = {"share": share_text(option.used.share), "count": option.used.incidents}
    if until is None or option.tested is None or not option.tested.incidents:
        if today is None:
            served = tr("That serves {share} of the {count:,} incidents on time.", **values)
        else:
            values["today"] = share_text(today.used.share)
            served = tr("That serves {share} of the {count:,} incidents on time, against {today} today.", **values)
        return paragraph([served, ready])
    values |= {"until": until_text(until), "later": share_text(option.tested.share)}
    if today is None or today.tested is None:
        served = tr(
            "That serves {share} of the incidents before {until} on time, and {later} of those since.", **values
        )
    else:
        values |= {"today": share_text(today.used.share), "today_later": share_text(today.tested.share)}
        served = tr(
            "That serves {share} of the incidents before {until} on time, and {later} of those since, "
            "against {today} and {today_later} today.",
            **values,
        )
    return paragraph([served, ready])


def no_network(sizing: Sizing) -> list[str]:
    """Why none was found, the most that can be reached, and the incidents that stand in the way."""
    incidents, question = sizing.case.incidents, sizing.question
    design = [incident_name(incidents[row]) for row in sizing.obstacles if incidents[row].time is None]
    dated = [incidents[row].id for row in sizing.obstacles if incidents[row].time is not None]
    if sizing.status == "unknown":
        sentences = [tr("No network was found, but none is proved impossible. A longer search may find one.")]
    elif design:
        sentences = [tr("No network can be ready for {names}.", names=listed(design, _MOST_NAMES))]
    elif question.budget is not None:
        sentences = [tr("No network within the budget keeps the limits and is ready for every design spill.")]
    elif sizing.most_on_time < (question.target or 0) * sizing.incidents:
        sentences = [
            tr("No network can serve {target} of the incidents on time.", target=percent(question.target or 0))
        ]
    else:
        sentences = [tr("No network keeps the limits, meets the target and is ready for every design spill.")]
    if sizing.most_on_time < sizing.incidents:
        most = math.ceil(1000 * sizing.most_on_time / sizing.incidents) / 1000
        sentences.append(tr("None can serve more than {share}.", share=percent(most)))
    if dated:
        sentences.append(
            trn(
                "{count:,} incident is out of reach of every port, or too big for its limits: {ids}.",
                "{count:,} incidents are out of reach of every port, or too big for their limits: {ids}.",
                len(dated),
                ids=listed(dated, _MOST_NAMES),
            )
        )
    if sizing.curve and sizing.incidents:
        best = sizing.curve[-1]
        cost = large_sum(best.investment, sizing.case.currency)
        sentences.append(tr("The best found serves {share}, for {sum}.", share=_exact(best.used), sum=cost))
    return sentences


def standing(sizing: Sizing) -> str:
    """What is proved about the chosen network."""
    stopped = tr("The search was stopped early.") if sizing.is_stopped else ""
    if sizing.chosen is None:
        return stopped
    if sizing.is_cheapest:
        return tr("It is proved to be the cheapest that meets the target.")
    if not sizing.lower_bound:
        return paragraph(
            [stopped, tr("It is the best that the search found, and is not proved to be the best possible.")]
        )
    bound = summary.money(math.floor(sizing.lower_bound), sizing.case.currency)
    found = tr("A cheaper network may exist, but none that meets the target costs less than {sum}.", sum=bound)
    return paragraph([stopped, found])


def trust(appraisal: Appraisal) -> list[str]:
    """The test on the years held back, and then each reason for doubt. Empty if no incident is dated."""
    option, until = appraisal.option, appraisal.sizing.question.until
    if not option.used.incidents:
        return []
    if until is None or option.tested is None or appraisal.interval is None:
        first = tr("No years were held back, so this share is untested. Expect a lower one on new incidents.")
    else:
        first = tr(
            "On the {count:,} incidents since {until}, which played no part in the choice, it serves {share} on time "
            "({confidence} interval: {low} to {high}).",
            count=option.tested.incidents,
            until=until_text(until),
            share=_exact(option.tested),
            confidence=percent(CONFIDENCE),
            low=percent(appraisal.interval[0]),
            high=percent(appraisal.interval[1]),
        )
    return [first, *doubts(appraisal)]


def doubts(appraisal: Appraisal) -> list[str]:
    sentences = []
    if appraisal.falls_short:
        sentences.append(
            tr("The later years fall short of the {share} that it was chosen for.", share=percent(appraisal.aim))
        )
        if appraisal.interval is not None and appraisal.interval[1] >= appraisal.aim:
            sentences[-1] = paragraph([sentences[-1], tr("A difference this small may be chance.")])
    if appraisal.is_too_short:
        sentences.append(
            tr(
                "The record is too short to rely on: a share needs about {enough} incidents, "
                "both to choose by and to test on.",
                enough=ENOUGH_INCIDENTS,
            )
        )
    if appraisal.trend is not None and appraisal.trend.is_rising:
        sentences.append(
            tr(
                "Incidents are becoming more frequent, or more often recorded: {later} a year lately, "
                "against {earlier} before. Craft and stock will be out more often than the earlier years show.",
                later=number(appraisal.trend.later, 1),
                earlier=number(appraisal.trend.earlier, 1),
            )
        )
    return sentences


def given_up(appraisal: Appraisal) -> list[str]:
    """What a share hides: that the misses may be the large incidents, and that a reserve may lack a whole level."""
    whole, scenario = appraisal.whole, appraisal.sizing.case
    if whole.tally.main_cause is None:
        return []
    names = reserve_names(scenario)
    sentences = [
        tr(
            "A share counts a small incident and a large one alike. This network misses {missed:,} of {count:,} "
            "incidents, and those needed {share} of all the units.",
            missed=whole.tally.incidents - whole.tally.on_time,
            count=whole.tally.incidents,
            share=share_text(appraisal.missed_units),
        ),
    ]
    if (row := appraisal.worst_miss) is not None:
        sentences.append(
            tr(
                "The largest miss within reach of a port is {name}, on {day}, which needed {units}.",
                name=incident_name(scenario.incidents[row]),
                day=str(scenario.incidents[row].time)[:10],
                units=summary.units(float(scenario.incidents.units[row])),
            )
        )
    for index, level in enumerate(summary.level_names(scenario)):
        lacking = [names[row] for row, holding in whole.network.items() if not holding.stocks[index]]
        if lacking and index + 1 in scenario.incidents.demands.level:
            sentences.append(
                tr("There is no stock of {level} at {reserves}.", level=level, reserves=listed(lacking, _MOST_NAMES))
            )
    return sentences


def risks(appraisal: Appraisal) -> list[str]:
    """The worst loss of a reserve, and more demand. Both are of the whole record."""
    share = appraisal.whole.tally.share
    if share is None or not appraisal.without_reserve:
        return []
    lost, tally = min(appraisal.without_reserve.items(), key=lambda pair: pair[1].on_time)
    return [
        tr(
            "Over the whole record it serves {share} on time. "
            "Without {reserve}, the worst reserve to lose, it serves {left}.",
            share=share_text(share),
            reserve=reserve_names(appraisal.sizing.case)[lost],
            left=share_text(tally.share),
        ),
        tr(
            "If each incident needed {times} times as much, it would serve {share}.",
            times=number(MORE_DEMAND),
            share=share_text(appraisal.with_more_demand.share),
        ),
    ]


def _exact(tally: Tally) -> str:
    return percent(tally.share or 0.0)
