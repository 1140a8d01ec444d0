"""The demand surge and its budget Γ. Each does nothing while the other is 0, so raising one from 0 raises both."""

from dataclasses import dataclass

from dashboard.page.state import PageState
from dashboard.reports.summary import number, percent
from memd_core.language import tr
from memd_core.settings import with_settings

SURGE = "uncertainty.demand_ratio"
GAMMA = "uncertainty.gamma"

# The middle of the paper's three surges, and a budget that covers most of the deliveries on a typical ship.
_USEFUL = {SURGE: 0.2, GAMMA: 3.0}
_OTHER = {SURGE: GAMMA, GAMMA: SURGE}


@dataclass
class _Raised:
    """The setting that was raised for the user, until they move it themselves."""

    key: str | None = None


def change(state: PageState, key: str, label: str, value: float) -> None:
    """Set one of the two, and raise the other if both were 0. Undo takes both back in one step."""
    raised = state.memory(_Raised)
    settings = {key: value}
    if value and not any(_values(state).values()):
        raised.key = _OTHER[key]
        settings[raised.key] = _USEFUL[raised.key]
    elif raised.key == key:
        raised.key = None
    state.attempt(key, label, lambda scenario: with_settings(scenario, settings))


def note_on(state: PageState, key: str) -> str:
    """The line under its slider."""
    values = _values(state)
    raised = state.memory(_Raised).key == key and values[key] == _USEFUL[key]
    idle = values[key] and not values[_OTHER[key]]
    if key == SURGE:
        if idle:
            return tr("No effect while the budget Γ is 0.")
        if raised:
            return tr("Raised to {surge} for you: Γ needs a surge.", surge=percent(values[key]))
        return tr("A delivery may need this much more (D̂/D).")
    if idle:
        return tr("No effect while the demand surge is 0.")
    if raised:
        return tr("Raised to {gamma} for you: a surge needs a budget.", gamma=number(values[key]))
    return tr("How many deliveries may surge at once.")


def _values(state: PageState) -> dict[str, float]:
    return {SURGE: state.scenario.uncertainty.demand_ratio, GAMMA: state.scenario.uncertainty.gamma}
