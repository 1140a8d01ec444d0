"""The choices that a stress test or a sweep of other settings needs before it runs."""

from functools import partial
from math import prod

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard.page.state import PageState
from dashboard.page.views.whatif.catalogue import Work
from dashboard.page.views.whatif.state import Range, WhatIf
from dashboard.reports.studies.quantities import Quantity, quantities
from dashboard.reports.studies.risks import Trial, stress_test
from dashboard.reports.studies.sweeps import custom_study
from memd_core.limits import MAX_SWEEP_RUNS
from memd_core.settings import setting_value
from memd_core.studies import paper

_USUAL_RATIO = 0.2
_SAMPLES = (1_000, 10_000, 100_000, 1_000_000)
_STEPS = 5


def ask_trial(state: PageState) -> Work:
    view_state, uncertainty = state.memory(WhatIf), state.scenario.uncertainty
    trial = view_state.trial or Trial(uncertainty.time_ratio or _USUAL_RATIO, uncertainty.demand_ratio or _USUAL_RATIO)
    times, demands, budget, samples = st.columns(4)
    chosen = Trial(
        times.number_input(
            "Sailing times vary by (± %)", 0.0, 100.0, 100 * trial.time_ratio, 5.0, "%g", key="trial-time"
        )
        / 100,
        demands.number_input(
            "Demands vary by (± %)", 0.0, 100.0, 100 * trial.demand_ratio, 5.0, "%g", key="trial-demand"
        )
        / 100,
        budget.number_input(
            "Robust plan's budget Γ",
            min_value=0.0,
            value=trial.gamma,
            step=1.0,
            format="%g",
            key="trial-gamma",
            placeholder="Every delivery",
            help="How many deliveries on a ship may surge at once. Leave it empty for full protection.",
        ),
        samples.selectbox("Samples", _SAMPLES, _SAMPLES.index(trial.samples), "{:,}".format, key="trial-samples"),
    )
    if chosen != trial:
        view_state.trial = chosen
    return partial(stress_test, trial=chosen)


def ask_ranges(state: PageState) -> Work | None:
    """None if the choices cannot be run, with the reason shown."""
    view_state, known = state.memory(WhatIf), quantities(state.scenario, state.current_plan)
    axes = {}
    for slot, label in enumerate(("Setting", "Second setting, for a heat map")):
        which, *numbers = st.columns([3, 1, 1, 1])
        keys = [key for key in known if key not in axes]
        kept = view_state.varied[slot]
        view_state.varied[slot] = key = which.selectbox(
            label,
            keys,
            keys.index(kept) if kept in keys else None if slot else 0,
            lambda key: known[key].axis.title,
            key=f"varied-{slot}",
            placeholder="None",
        )
        if key is not None:
            axes[key] = known[key].values(*_ask_range(state, known[key], numbers))
    runs = prod(len(values) for values in axes.values())
    if runs > MAX_SWEEP_RUNS:
        st.error(f"That is {runs:,} combinations, and the limit is {MAX_SWEEP_RUNS} runs. Use fewer steps.")
        return None
    for key, needs in ((paper.GAMMA, paper.SURGE), (paper.SURGE, paper.GAMMA)):
        if key in axes and needs not in axes and not setting_value(state.scenario, needs):
            st.info(f"{known[key].label} does nothing while “{known[needs].label}” is 0. Raise that, or vary it too.")
    if paper.BUILD_BUDGET in axes and not state.scenario.policy.serves_most:
        st.info(
            "A budget that is too small gives no plan. "
            "To see what it would serve, set “If not all can be served” to “Serve what can be served”."
        )
    # The first setting runs along the bottom, which is a sweep's last axis.
    return partial(custom_study, axes=dict(reversed(axes.items()))) if axes else None


def _ask_range(state: PageState, quantity: Quantity, columns: list[DeltaGenerator]) -> Range:
    view_state, key = state.memory(WhatIf), quantity.key
    kept = view_state.ranges.get(key) or Range(*quantity.range_for(state.scenario), _STEPS)
    first, last = (
        column.number_input(label, min_value=0.0, value=float(value), step=1.0, format="%g", key=f"{label}-{key}")
        for column, label, value in zip(columns, ("From", "To"), kept, strict=False)
    )
    chosen = Range(first, last, columns[2].number_input("Steps", 2, MAX_SWEEP_RUNS, kept.steps, key=f"steps-{key}"))
    if chosen != kept:
        view_state.ranges[key] = chosen
    return chosen
