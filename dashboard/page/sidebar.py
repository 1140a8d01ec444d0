"""The settings that every view shares: the paper's in the open, the rest folded below."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any

import streamlit as st

from dashboard.page import edits, surge, text
from dashboard.page.controls import Binding, Controls
from dashboard.page.map.online import BaseMap
from dashboard.page.state import PageState
from dashboard.reports.summary import DISTANCE_LABELS, PRIORITY_LABELS, counted, number, percent
from memd_core.scenario import Scenario

_EFFORTS = {0.3: "Quick", 1.0: "Standard", 4.0: "Thorough", 15.0: "Very thorough"}
_BASE_MAPS = {"offline": "Built-in chart (offline)", "openstreetmap": "OpenStreetMap", "own": "Your own tile server"}


def show_sidebar(state: PageState, icon: str) -> None:
    """`icon` is the address of the product's mark."""
    controls, scenario = Controls(state), state.scenario
    with st.sidebar:
        size = f"{counted(len(scenario.reserves), 'port')} · {counted(len(scenario.points), 'point')}"
        st.html(
            f'<div class="brand"><img alt="memd" src="{icon}">'
            f"<div><strong>{text.in_html(scenario.name)}</strong><span>{size}</span></div></div>"
        )
        _urgency(controls, state)
        _uncertainty(controls, state)
        st.html('<h2 class="section">More settings</h2>')
        with st.expander("Fleet"):
            _fleet(controls, scenario)
        with st.expander("Penalties"):
            _penalties(controls, scenario)
        with st.expander("Sea and weather"):
            _sea(controls, scenario)
        with st.expander("Policy"):
            _policy(controls, scenario)
        with st.expander("Search"):
            _search(controls, state)
        with st.expander("Base map"):
            _base_map(controls, state.memory(BaseMap))


def _steps(*marks: tuple[float, float]) -> Iterator[float]:
    """From 0, by each (step, end) in turn: fine where small changes matter, coarse beyond."""
    yield 0.0
    for (_, start), (step, end) in pairwise([(0, 0), *marks]):
        yield from (round(start + step * index, 9) for index in range(1, round((end - start) / step) + 1))


def _share(value: float) -> str:
    return percent(value, 7)


def _with_unit(unit: str) -> Callable[[float], str]:
    return lambda value: f"{number(value, 9)}{unit}"


def _urgency(controls: Controls, state: PageState) -> None:
    st.html('<h2 class="section">Urgency</h2>')
    controls.slider(
        controls.setting("policy.window_scale", "Time windows"),
        _steps((0.05, 3)),
        _with_unit("×"),
        "Scales the time from expected (E) to deadline (L).",
    )
    controls.choice(controls.setting("policy.priority", "Priority rule"), PRIORITY_LABELS)
    with st.expander("Each level's cost and window"):
        st.html('<p class="note">Each window is a typical point’s. The others move by as much.</p>')
        for level in range(1, len(state.scenario.levels) + 1):
            _level(controls, state, level)


def _level(controls: Controls, state: PageState, level: int) -> None:
    scenario = state.scenario
    name, unit_cost = scenario.levels[level - 1].name, scenario.levels[level - 1].unit_cost
    controls.number(
        controls.setting(f"levels.{level}.unit_cost", f"{name}: cost a unit ({scenario.currency})", unit_cost)
    )
    if (typical := edits.typical_demand(scenario, level)) is None:
        return
    key, label = f"levels.{level}.window", f"{name}: expected to deadline"

    def change(window: tuple[float, float]) -> None:
        state.attempt(key, f"Change {label}", lambda scenario: edits.with_level_window(scenario, level, *window))

    controls.slider(
        Binding(key, label, (typical.expected_h, typical.latest_h), change),
        _steps((0.5, 16), (1, 24), (4, 72)),
        _with_unit(" h"),
    )


def _uncertainty(controls: Controls, state: PageState) -> None:
    scenario = state.scenario
    st.html('<h2 class="section">If things go worse</h2>')
    controls.slider(
        controls.setting("uncertainty.time_ratio", "Sailing delay δ"),
        _steps((0.01, 1)),
        _share,
        "Every leg may take this much longer.",
    )
    controls.slider(
        _surge_setting(state, surge.SURGE, "Demand surge"),
        _steps((0.01, 1)),
        _share,
        surge.note_on(state, surge.SURGE),
    )
    deliveries = sum(demand.units > 0 for point in scenario.points for demand in point.demands)
    steps = list(_steps((0.5, 6), (1, 20), (5, 100), (10, 200), (100, 2000), (1000, 10_000)))
    top = next((step for step in steps if step >= max(deliveries, 10)), steps[-1])
    controls.slider(
        _surge_setting(state, surge.GAMMA, "Budget Γ"),
        [step for step in steps if step <= top],
        _with_unit(""),
        surge.note_on(state, surge.GAMMA),
    )
    controls.switch(controls.setting("policy.survive_outage", "Survive the loss of any one port"))


def _surge_setting(state: PageState, key: str, label: str) -> Binding:
    return Controls(state).setting(key, label)._replace(change=partial(surge.change, state, key, f"Change {label}"))


def _fleet(controls: Controls, scenario: Scenario) -> None:
    currency = scenario.currency
    controls.number(controls.setting("fleet.capacity", "Capacity of a ship (units)"))
    controls.number(controls.setting("fleet.speed_kn", "Speed (kn)"))
    controls.number(controls.setting("fleet.dispatch_cost", f"Cost to send a ship ({currency})"), 50.0)
    controls.number(controls.setting("fleet.cost_per_nm", f"Cost a nautical mile ({currency})"), 0.5)
    controls.number(controls.setting("fleet.unload_h_per_unit", "Unloading (h a unit)"), 0.01)
    controls.switch(controls.setting("uncertainty.whole_units", "Round surges up to whole units"))


def _penalties(controls: Controls, scenario: Scenario) -> None:
    controls.number(controls.setting("penalty.early_per_h", f"Early ({scenario.currency} an hour)"))
    controls.number(
        controls.setting("penalty.late_per_h", f"Late ({scenario.currency} an hour)"),
        note="Both count from the expected time.",
    )
    controls.choice(
        controls.setting("policy.satisfaction", "Satisfaction"),
        {"step": "All lost unless on time", "linear": "Fades with the hours"},
    )
    controls.number(
        controls.setting("policy.satisfaction_weight", "Weight of lost satisfaction"),
        note="What the authority pays for each unit not on time.",
    )
    controls.number(controls.setting("policy.on_time_h", "On time within (h)"), 0.25)


def _sea(controls: Controls, scenario: Scenario) -> None:
    from_table = scenario.distance.mode == "matrix"
    controls.choice(
        controls.setting("distance.mode", "Distances"),
        {mode: label for mode, label in DISTANCE_LABELS.items() if mode != "matrix" or from_table},
        "Choosing another drops the table; Undo restores it."
        if from_table
        else "Depth, lanes and ice are not modelled.",
    )
    knots, degrees = _with_unit(" kn"), _with_unit("°")
    controls.slider(controls.setting("sea_state.wind_kn", "Wind"), _steps((1, 70)), knots)
    controls.slider(controls.setting("sea_state.wind_from_deg", "Wind blows from"), _steps((5, 360)), degrees)
    controls.slider(
        controls.setting("sea_state.leeway", "Leeway"),
        _steps((0.005, 0.1), (0.05, 1)),
        _share,
        "The share of the wind's speed that moves a ship.",
    )
    controls.slider(controls.setting("sea_state.current_kn", "Current"), _steps((0.1, 8)), knots)
    controls.slider(controls.setting("sea_state.current_to_deg", "Current sets towards"), _steps((5, 360)), degrees)


def _policy(controls: Controls, scenario: Scenario) -> None:
    controls.choice(
        controls.setting("policy.shortfall", "If not all can be served"),
        {"refuse": "Give no plan", "serve_most": "Serve what can be served"},
        "What is left out is listed, with the reason." if scenario.policy.serves_most else "",
    )
    controls.limit(
        controls.setting("policy.build_budget", f"Building budget ({scenario.currency})"),
        "The most that the reserves may cost together.",
    )
    controls.choice(
        controls.setting("policy.objective", "Who decides"),
        {"bilevel": "Authority, then rescue unit", "joint": "One body, for least total cost"},
        "The authority picks ports; the rescue unit, routes.",
    )
    fixed = scenario.policy.reserve_count
    counts = sorted({*range(1, len(scenario.reserves) + 1), *([] if fixed is None else [fixed])})
    controls.choice(
        controls.setting("policy.reserve_count", "Number of reserves"),
        {None: "As many as is best"} | {count: f"Exactly {count}" for count in counts},
    )


def _search(controls: Controls, state: PageState) -> None:
    def option(name: str, label: str) -> Binding:
        def change(value: Any) -> None:
            state.set_search(replace(state.search, **{name: value}), f"Change {label}")

        return Binding(f"search.{name}", label, getattr(state.search, name), change)

    efforts = dict(sorted(({state.search.effort: "Custom"} | _EFFORTS).items()))
    controls.choice(
        option("effort", "Effort"),
        {effort: f"{name} ({number(effort)}×)" for effort, name in efforts.items()},
        "More effort takes longer and may save a ship.",
    )
    controls.choice(option("algorithm", "Method"), {"aco-ts": "Ant colony with tabu search", "aco": "Ant colony alone"})
    controls.whole_number(option("seed", "Seed"), "From scratch, the same seed gives the same plan.")
    st.button("Solve from scratch", on_click=state.solve, kwargs={"afresh": True}, width="stretch")


def _base_map(controls: Controls, base: BaseMap) -> None:
    controls.choice(
        Binding("base-map", "Source", base.source, lambda source: setattr(base, "source", source)),
        _BASE_MAPS,
        "An online source learns which area you look at.",
    )
    if base.source == "own":
        address = Binding("tile-url", "Tile address", base.url, lambda url: setattr(base, "url", url.strip()))
        controls.line(address, base.problem or "")
