"""A sweep's combinations, the distinct problems behind them, and their plans as last drawn."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from memd_core.model.assembly import plan_of
from memd_core.model.instance import Instance
from memd_core.model.preference import comes_first
from memd_core.model.shortfall import left_out, unmet_of
from memd_core.model.verdict import solution_of
from memd_core.plan import Plan, SearchRecord
from memd_core.scenario import Scenario
from memd_core.studies.sweeps.grid import Axes, combinations_of, neighbours_of, plainest, routing_form
from memd_core.studies.sweeps.passing import Answer, SweepProblem
from memd_core.studies.sweeps.runs import fingerprint
from memd_core.travel import Travel


class Result(NamedTuple):
    """One combination. `plan` is None until it has been run; a setting with no plan has a Plan that says why."""

    settings: dict[str, Any]
    plan: Plan | None


class Board:
    def __init__(
        self, scenario: Scenario, axes: Axes, travel_for: Callable[[Scenario], Travel], search: SearchRecord
    ) -> None:
        self._search = search
        self._combinations = combinations_of(scenario, axes)
        distinct: dict[str, SweepProblem] = {}
        first_of_form: dict[str, SweepProblem] = {}
        self._problem_at: list[SweepProblem] = []
        for _, changed in self._combinations:
            plain = plainest(changed)
            if (name := _name_of(plain)) not in distinct:
                problem = distinct[name] = SweepProblem(name, Instance(plain, travel_for(plain)))
                first = first_of_form.setdefault(_name_of(routing_form(problem.instance)), problem)
                if first is not problem:
                    problem.stand_in = first
                    problem.join(first)
            self._problem_at.append(distinct[name])
        for low, high in neighbours_of(axes):
            self._problem_at[low].join(self._problem_at[high])
        self.problems = list(distinct.values())
        self._drawn: dict[int, tuple[object, Plan]] = {}

    def offer(self, plans: Sequence[Plan]) -> None:
        for plan in plans:
            for problem in self.problems if plan.found else ():
                solution, mismatches = solution_of(problem.instance, plan)
                if not mismatches:
                    problem.offer(solution)

    def results(self) -> tuple[Result, ...]:
        return tuple(Result(settings, self._plan_at(index)) for index, (settings, _) in enumerate(self._combinations))

    def _plan_at(self, position: int) -> Plan | None:
        """Routes that were only passed on say little of a setting, so it is blank until it has had a search."""
        problem = self._problem_at[position]
        answer = problem.chosen()
        if not (problem.outcomes or (answer and problem.stand_in and problem.stand_in.outcomes)):
            return None
        state = answer, len(problem.outcomes)
        if position not in self._drawn or self._drawn[position][0] != state:
            self._drawn[position] = state, _drawn(problem, self._combinations[position][1], self._search)
        return self._drawn[position][1]


def _name_of(scenario: Scenario) -> str:
    return fingerprint(scenario.model_dump_json(exclude={"name", "currency", "coverage"}))


def _drawn(problem: SweepProblem, scenario: Scenario, search: SearchRecord) -> Plan:
    """The problem's chosen answer, checked and costed afresh under the scenario as it was asked for."""
    search = search.changed(
        work=sum(outcome.search.work for outcome in problem.outcomes),
        seconds=sum(outcome.search.seconds for outcome in problem.outcomes),
    )
    answer = problem.chosen()
    if answer is None:
        return Plan(scenario=scenario, search=search, **problem.outcomes[-1].findings)
    plan = plan_of(Instance(scenario, problem.instance.travel), answer.solution, search)
    assert plan is not None, "the plainest form of a scenario has the same rules"
    return plan.model_copy(update=_still_proved(problem, answer))


def _still_proved(problem: SweepProblem, answer: Answer) -> dict[str, Any]:
    """The findings of the problem's own runs that hold for this answer too."""
    instance = problem.instance
    findings = dict[str, Any]()
    for outcome in problem.outcomes:
        if outcome.solution is None or outcome.costs is None:
            continue
        # What a run proved of some ports and deliveries holds for better routes, unless they cost the leader more.
        if (
            outcome.solution.reserves == answer.solution.reserves
            and left_out(instance, outcome.solution) == left_out(instance, answer.solution)
            and not comes_first([outcome.costs.upper], [answer.score.costs.upper])
        ):
            findings |= outcome.findings
        elif outcome.findings["unmet_proved"] and not comes_first(
            unmet_of(instance, outcome.solution), answer.score.unmet
        ):
            findings["unmet_proved"] = True
    return findings
