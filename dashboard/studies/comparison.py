"""Making two plans ready to be compared."""

from dataclasses import replace

from dashboard.studies.coverage import points_reached
from geodata.travel import travel_for
from memd_core.errors import InputError
from memd_core.language import tr
from memd_core.model.assembly import carry_over
from memd_core.plan import Plan
from memd_core.studies.findings import Compared, StudyResult


def comparable(name: str, plan: Plan) -> Plan:
    """A plan from a file, checked and costed afresh, or an InputError that says why it cannot be compared."""
    if not plan.found:
        raise InputError(tr("“{name}” holds no plan: its status is '{status}'.", name=name, status=plan.status))
    checked = carry_over(plan.scenario, travel_for(plan.scenario), plan)
    if checked is None:
        raise InputError(
            tr("“{name}” breaks the rules of its own scenario. The command 'memd check' lists them.", name=name)
        )
    return checked


def with_points_reached(study: StudyResult) -> StudyResult:
    """A comparison with both plans measured by the second one's standard of coverage. Other studies stay the same."""
    if not isinstance(study.findings, Compared):
        return study
    plans = [plan for plan in study.plans if plan is not None]
    first, second = (points_reached(plan, plans[1].scenario.coverage).shares for plan in plans)
    return replace(study, findings=replace(study.findings, reached=first and second and (first.once, second.once)))
