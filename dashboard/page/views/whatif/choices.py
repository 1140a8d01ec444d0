"""The choices that a stress test or a sweep of other settings needs before it runs."""

from functools import partial
from math import prod
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard.api.studies import BUILD_BUDGET, GAMMA, SURGE, Trial
from dashboard.page.binding import bind
from dashboard.page.state import PageState
from dashboard.page.views.whatif.state import Range, WhatIf
from dashboard.reports.studies.quantities import Quantity, quantities
from memd_core.language import tr
from memd_core.limits import MAX_SWEEP_RUNS
from memd_core.settings import setting_value

_USUAL_RATIO = 0.2
_SAMPLES = (1_000, 10_000, 100_000, 1_000_000)
_STEPS = 5


def ask_trial(state: PageState) -> dict[str, Any]:
    view_state = state.memory(WhatIf)
    uncertainty = state.scenario.uncertainty
    trial = view_state.trial or Trial(uncertainty.time_ratio or _USUAL_RATIO, uncertainty.demand_ratio or _USUAL_RATIO)
    times, demands, budget, samples = st.columns(4)

    def ask_ratio(column: DeltaGenerator, label: str, ratio: float, key: str) -> float:
        return column.number_input(label, 0.0, 100.0, 100 * ratio, 5.0, "%g", key=key) / 100

    chosen = Trial(
        ask_ratio(times, tr("Sailing times vary by (± %)"), trial.time_ratio, "trial-time"),
        ask_ratio(demands, tr("Demands vary by (± %)"), trial.demand_ratio, "trial-demand"),
        budget.number_input(
            tr("Robust plan's budget Γ"),
            min_value=0.0,
            value=trial.gamma,
            step=1.0,
            format="%g",
            key="trial-gamma",
            placeholder=tr("Every delivery"),
            help=tr("How many deliveries on a ship may surge at once. Leave it empty for full protection."),
        ),
        samples.selectbox(tr("Samples"), _SAMPLES, _SAMPLES.index(trial.samples), "{:,}".format, key="trial-samples"),
    )
    if chosen != trial:
        view_state.trial = chosen
    return {"trial": chosen}


def ask_ranges(state: PageState) -> dict[str, Any] | None:
    """None if the choices cannot be run, with the reason shown."""
    view_state = state.memory(WhatIf)
    known = quantities(state.scenario, state.current_plan)
    axes = {}
    titles = {key: quantity.axis.title for key, quantity in known.items()}
    for slot, label in enumerate((tr("Setting"), tr("Second setting, for a heat map"))):
        which, *numbers = st.columns([3, 1, 1, 1])
        keys = [key for key in known if key not in axes]
        kept = view_state.varied[slot]
        key = kept if kept in keys else None if slot else keys[0]
        with which:
            look = {"label": label, "options": keys, "format_func": titles.__getitem__, "placeholder": tr("None")}
            bind(st.selectbox, f"varied-{slot}", key, partial(view_state.varied.__setitem__, slot), **look)
        if key is not None:
            axes[key] = known[key].values(*_ask_range(state, known[key], numbers))
    runs = prod(len(values) for values in axes.values())
    if runs > MAX_SWEEP_RUNS:
        st.error(
            tr(
                "That is {runs:,} combinations, and the limit is {most} runs. Use fewer steps.",
                runs=runs,
                most=MAX_SWEEP_RUNS,
            )
        )
        return None
    for key, needs in ((GAMMA, SURGE), (SURGE, GAMMA)):
        if key in axes and needs not in axes and not setting_value(state.scenario, needs):
            labels = {"setting": known[key].label, "other": known[needs].label}
            st.info(tr("{setting} does nothing while “{other}” is 0. Raise that, or vary it too.", **labels))
    if BUILD_BUDGET in axes and not state.scenario.policy.serves_most:
        st.info(
            tr(
                "A budget that is too small gives no plan. "
                "To see what it would serve, set “If not all can be served” to “Serve what can be served”."
            )
        )
    # The first setting runs along the bottom, which is a sweep's last axis.
    return {"axes": dict(reversed(axes.items()))} if axes else None


def _ask_range(state: PageState, quantity: Quantity, columns: list[DeltaGenerator]) -> Range:
    view_state = state.memory(WhatIf)
    key = quantity.key
    kept = view_state.ranges.get(key) or Range(*quantity.range_for(state.scenario), _STEPS)
    ends = {"from": tr("First value"), "to": tr("Last value")}
    first, last = (
        column.number_input(label, min_value=0.0, value=float(value), step=1.0, format="%g", key=f"{end}-{key}")
        for column, (end, label), value in zip(columns, ends.items(), kept, strict=False)
    )
    chosen = Range(first, last, columns[2].number_input(tr("Steps"), 2, MAX_SWEEP_RUNS, kept.steps, key=f"steps-{key}"))
    if chosen != kept:
        view_state.ranges[key] = chosen
    return chosen
