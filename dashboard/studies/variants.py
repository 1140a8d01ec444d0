"""Running the studies of a few changed copies of the case: with one more craft, and with waters closed."""

from collections.abc import Sequence
from dataclasses import replace

from dashboard.studies.options import StudyOptions
from geodata.travel import travel_for, with_approach_notices
from memd_core.errors import InputError
from memd_core.language import tr
from memd_core.model.assembly import carry_over
from memd_core.model.instance import Instance
from memd_core.plan import Plan
from memd_core.settings import with_settings
from memd_core.studies.closure import closures, harm_to, settings_closing
from memd_core.studies.extra_craft import extra_craft, settings_with
from memd_core.studies.findings import Closed, Closure, MoreCraft, StudyResult
from memd_core.studies.sweeps.grid import VARIANTS
from memd_core.studies.sweeps.sweep import Sweep

_MOST_CRAFT_TRIED = 12


def one_more_craft(options: StudyOptions) -> StudyResult:
    """Today's fleet, and the fleet with one more of each limited class."""
    scenario = options.scenario
    ways = extra_craft(scenario, options.plan)
    if not ways:
        raise InputError(tr("No class is limited in number, so one more craft would change nothing."))
    found = MoreCraft(tuple(ways[:_MOST_CRAFT_TRIED]), len(ways[_MOST_CRAFT_TRIED:]))

    def study(swept: Sweep) -> StudyResult:
        return options.result("craft", found, (plan for _, plan in swept.results), complete=swept.complete)

    axes = {VARIANTS: [{}, *(settings_with(scenario, extra) for extra in found.tried)]}
    return study(
        options.sweep(scenario, axes, options.known, lambda swept: options.report(swept.fraction, study(swept)))
    )


def waters_closing(options: StudyOptions) -> StudyResult:
    """What the plan for open water loses, and the best plan instead. If that cannot serve all, it serves the most."""
    if not options.scenario.closed_waters:
        raise InputError(tr("The case has no closed waters to study. Draw or import some first."))
    if options.scenario.distance.mode != "sea":
        raise InputError(tr("Closed waters have an effect only where distances are measured by sea."))
    closing = _Closing(options)
    options.report(0.1, closing.study(complete=False))
    complete = closing.solve(range(len(closing.settings)), 0.1, {})
    refused = [index for index, plan in enumerate(closing.best) if plan is not None and not plan.found]
    if complete and refused and not options.scenario.policy.serves_most:
        for index, plan in enumerate(closing.best):
            if plan is not None and index in refused:
                closing.found[index] = replace(closing.found[index], refused=plan.status)
        complete = closing.solve(refused, 0.55, {"policy.shortfall": "serve_most"})
    return closing.study(complete=complete and closing.opened is not None)


class _Closing:
    """The plan for open water, and by closure: its settings, its harm, that plan's routes if valid, and the best."""

    def __init__(self, options: StudyOptions) -> None:
        self._options = options
        scenario = options.scenario
        self.found = [Closure(areas) for areas in closures(scenario)]
        self.settings = [settings_closing(scenario, each.areas) for each in self.found]
        self.kept: list[Plan | None] = [None] * len(self.found)
        self.best: list[Plan | None] = [None] * len(self.found)
        opened = with_settings(scenario, settings_closing(scenario, ()))
        self.opened = options.plan if options.plan and opened == scenario else options.solve(opened, options.known)
        for index, settings in enumerate(self.settings):
            if self.opened is not None and self.opened.found and not options.should_stop():
                closed = with_settings(scenario, settings)
                travel = travel_for(closed)
                self.found[index] = replace(self.found[index], harm=harm_to(self.opened, Instance(closed, travel)))
                kept = carry_over(closed, travel, self.opened)
                self.kept[index] = kept and with_approach_notices(kept)

    def solve(self, which: Sequence[int], done: float, policy: dict[str, str]) -> bool:
        """Says whether it ran to the end."""
        options = self._options

        def keep(swept: Sweep) -> None:
            for index, (_, plan) in zip(which, swept.results, strict=True):
                self.best[index] = plan
            options.report(done + 0.45 * swept.fraction, self.study(complete=False))

        known = [*options.known, *filter(None, [self.opened, *self.best])]
        axes = {VARIANTS: [self.settings[index] | policy for index in which]}
        keep(swept := options.sweep(options.scenario, axes, known, keep))
        return swept.complete

    def study(self, *, complete: bool) -> StudyResult:
        plans = (self.opened, *(plan for pair in zip(self.kept, self.best, strict=True) for plan in pair))
        return self._options.result("closure", Closed(tuple(self.found)), plans, complete=complete)
