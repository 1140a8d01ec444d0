"""Where a plan stations the craft of each class, and which it leaves idle."""

from collections import Counter
from typing import NamedTuple

from dashboard.reports.summary.formatting import listed
from dashboard.reports.summary.names import class_names
from memd_core.language import tr, trn
from memd_core.plan import Plan
from memd_core.scenario import Scenario


class CraftRow(NamedTuple):
    """One class. `stationed` counts its craft by open reserve's id; `owned` is None where there is no limit."""

    class_id: str
    ship_class: str
    flies: bool
    stationed: dict[str, int]
    owned: int | None

    @property
    def used(self) -> int:
        return sum(self.stationed.values())

    @property
    def idle(self) -> int:
        return 0 if self.owned is None else max(0, self.owned - self.used)


def uses_classes(scenario: Scenario) -> bool:
    """Whether there is more than one class. If not, nothing shows a class."""
    return bool(scenario.ship_classes)


def uses_ready_time(scenario: Scenario) -> bool:
    """Whether any craft leaves later than hour 0."""
    return any(each.ready_h for each in scenario.classes) or any(each.ready_h for each in scenario.reserves)


def craft_rows(plan: Plan) -> list[CraftRow]:
    """Every class, used or not, the standard one first."""
    sent, names = Counter((route.ship_class, route.reserve) for route in plan.routes), class_names(plan.scenario)
    return [
        CraftRow(each.id, names[each.id], each.flies, {at: sent[each.id, at] for at in plan.open_reserves}, each.count)
        for each in plan.scenario.classes
    ]


def idle_craft_sentence(plan: Plan) -> str:
    """Names the craft that are owned and not sent. Empty if there are none."""
    idle = [f"{each.ship_class} × {each.idle:,}" for each in craft_rows(plan) if each.idle]
    return tr("Left idle: {craft}.", craft=listed(idle)) if idle else ""


def has_flights(plan: Plan) -> bool:
    flying = {each.id for each in plan.scenario.ship_classes if each.flies}
    return any(route.ship_class in flying for route in plan.routes)


def craft_count(plan: Plan) -> str:
    """Such as "21 ships", or "21 craft" where some fly."""
    if has_flights(plan):
        return tr("{count:,} craft", count=len(plan.routes))
    return trn("{count:,} ship", "{count:,} ships", len(plan.routes))
