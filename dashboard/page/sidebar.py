"""The settings that every view shares. Those of the paper are always shown, and the rest are folded below them."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any

import streamlit as st

from dashboard.page import edits, surge, text
from dashboard.page.case_size import counts_to_serve
from dashboard.page.controls import Binding, Controls, change_label
from dashboard.page.language_switch import show_language_switch
from dashboard.page.map.online import BaseMap
from dashboard.page.state import PageState
from dashboard.reports import summary
from dashboard.reports.summary import DISTANCE_LABELS, MONTHS, PRIORITY_LABELS, currency_name, number, percent
from geodata.tables.classes import setting_key
from memd_core.fleet import STANDARD
from memd_core.language import marked, tr, trn
from memd_core.scenario import Scenario

_EFFORTS = {0.3: marked("Quick"), 1.0: marked("Standard"), 4.0: marked("Thorough"), 15.0: marked("Very thorough")}
_BASE_MAPS = {
    "offline": marked("Built-in chart (offline)"),
    "openstreetmap": "OpenStreetMap",
    "tianditu": marked("Tianditu"),
    "own": marked("Your own tile server"),
}


def show_sidebar(state: PageState, icon: str) -> None:
    """`icon` is the address of the product's mark."""
    controls = Controls(state)
    scenario = state.scenario
    with st.sidebar:
        ports = trn("{count:,} port", "{count:,} ports", len(scenario.reserves))
        size = " · ".join([ports, *counts_to_serve(scenario)])
        st.html(
            f'<div class="brand"><img alt="memd" src="{icon}">'
            f"<div><strong>{text.in_html(summary.case_name(scenario))}</strong>"
            f"<span>{size}</span></div></div>"
        )
        if state.only_history:
            _for_history(controls, state)
            return
        _urgency(controls, state)
        _uncertainty(controls, state)
        _more_settings()
        with st.expander(tr("Fleet"), key="settings-fleet"):
            _fleet(controls, scenario)
        with st.expander(tr("Sea and weather"), key="settings-sea"):
            _sea(controls, scenario, tr("Reserves and waters may be closed in some months."))
        with st.expander(tr("Policy and penalties"), key="settings-policy"):
            _policy(controls, scenario)
            _penalties(controls, scenario)
        with st.expander(tr("Search and base map"), key="settings-search"):
            _search(controls, state)
            _base_map(controls, state.memory(BaseMap))
        if scenario.incidents:
            with st.expander(tr("Operations in History"), key="settings-operations"):
                _operations(controls)


def _for_history(controls: Controls, state: PageState) -> None:
    """Only the settings that a replay obeys."""
    _times(controls, state.scenario)
    _delay(controls)
    _heading(tr("Operations"))
    _operations(controls)
    _more_settings()
    with st.expander(tr("Fleet"), key="settings-fleet"):
        _craft(controls, state.scenario)
        _unloading(controls)
    with st.expander(tr("Sea and weather"), key="settings-sea"):
        _sea(controls, state.scenario, tr("For design spills. A dated incident has its own."))
    with st.expander(tr("Search and base map"), key="settings-search"):
        _effort(controls, state, tr("More effort takes longer and may find a cheaper network."))
        _base_map(controls, state.memory(BaseMap))


def _operations(controls: Controls) -> None:
    in_hours = _with_unit(tr("{value} h", value="{value}"))
    controls.slider(
        controls.setting("operations.restock_h", tr("Time to restock")),
        _steps((6, 48), (24, 720), (168, 2400)),
        in_hours,
        tr("Stock that is sent is replaced after this time."),
    )
    controls.slider(
        controls.setting("operations.stay_h", tr("Stay on scene")),
        _steps((0.5, 4), (1, 24), (6, 96)),
        in_hours,
        tr("A craft stays this long after it has unloaded."),
    )
    controls.slider(
        controls.setting("operations.give_up_h", tr("Too late to send after")),
        _steps((1, 12), (6, 96), (24, 240)),
        in_hours,
        tr("Nothing is sent that would be this much too late."),
    )


def _more_settings() -> None:
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        _heading(tr("More settings"))
        show_language_switch()


def _heading(title: str) -> None:
    st.html(f'<h2 class="section">{title}</h2>')


def _note(sentence: str) -> None:
    st.html(f'<p class="note">{text.in_html(sentence)}</p>')


def _shown(labels: Mapping[Any, str]) -> dict[Any, str]:
    return {key: tr(label) for key, label in labels.items()}


def _steps(*marks: tuple[float, float]) -> Iterator[float]:
    """A slider's stops. They start at 0, and each (step, end) in turn adds stops at that step up to that end."""
    yield 0.0
    for (_, start), (step, end) in pairwise([(0, 0), *marks]):
        yield from (round(start + step * index, 9) for index in range(1, round((end - start) / step) + 1))


def _share(value: float) -> str:
    return percent(value, 7)


def _with_unit(form: str) -> Callable[[float], str]:
    return lambda value: form.format(value=number(value, 9))


def _times(controls: Controls, scenario: Scenario) -> None:
    _heading(tr("Urgency"))
    controls.slider(
        controls.setting("fleet.ready_h", tr("Time to get under way")),
        _steps((0.25, 4), (0.5, 8), (1, 12)),
        _with_unit(tr("{value} h", value="{value}")),
        _ready_note(scenario),
    )
    controls.slider(
        controls.setting("policy.window_scale", tr("Time windows")),
        _steps((0.05, 3)),
        _with_unit("{value}×"),
        tr("Scales the time from expected (E) to deadline (L)."),
    )


def _urgency(controls: Controls, state: PageState) -> None:
    _times(controls, state.scenario)
    controls.choice(controls.setting("policy.priority", tr("Priority rule")), _shown(PRIORITY_LABELS))
    with st.expander(tr("Each level's cost and window"), key="settings-levels"):
        _note(tr("Each window is a typical point’s. The others move by as much."))
        for level in range(1, len(state.scenario.levels) + 1):
            _level(controls, state, level)


def _ready_note(scenario: Scenario) -> str:
    """What the slider sets, where that is not the whole time of every craft."""
    sentences = []
    if summary.uses_classes(scenario):
        sentences.append(_standard_class_note(scenario))
    if any(reserve.ready_h for reserve in scenario.reserves):
        sentences.append(tr("Some ports add a time of their own."))
    return summary.paragraph(sentences)


def _standard_class_note(scenario: Scenario) -> str:
    return tr("For {name} only. Set other classes in Data.", name=summary.class_names(scenario)[STANDARD])


def _level(controls: Controls, state: PageState, level: int) -> None:
    scenario = state.scenario
    name = summary.level_names(scenario)[level - 1]
    label = tr("{level}: cost a unit ({currency})", level=name, currency=currency_name(scenario.currency))
    controls.number(controls.setting(f"levels.{level}.unit_cost", label, scenario.levels[level - 1].unit_cost))
    if (typical := edits.typical_demand(scenario, level)) is None:
        return
    key = f"levels.{level}.window"
    label = tr("{level}: expected to deadline", level=name)

    def change(window: tuple[float, float]) -> None:
        state.attempt(key, change_label(label), lambda scenario: edits.with_level_window(scenario, level, *window))

    controls.slider(
        Binding(key, label, (typical.expected_h, typical.latest_h), change),
        _steps((0.5, 16), (1, 24), (4, 72)),
        _with_unit(tr("{value} h", value="{value}")),
    )


def _delay(controls: Controls) -> None:
    _heading(tr("If things go worse"))
    controls.slider(
        controls.setting("uncertainty.time_ratio", tr("Sailing delay δ")),
        _steps((0.01, 1)),
        _share,
        tr("Every leg may take this much longer."),
    )


def _uncertainty(controls: Controls, state: PageState) -> None:
    scenario = state.scenario
    _delay(controls)
    _surge_slider(controls, state, surge.SURGE, tr("Demand surge"), _steps((0.01, 1)), _share)
    deliveries = sum(demand.units > 0 for point in scenario.points for demand in point.demands)
    steps = list(_steps((0.5, 6), (1, 20), (5, 100), (10, 200), (100, 2000), (1000, 10_000)))
    top = next((step for step in steps if step >= max(deliveries, 10)), steps[-1])
    steps = [step for step in steps if step <= top]
    _surge_slider(controls, state, surge.GAMMA, tr("Budget Γ"), steps, _with_unit("{value}"))
    controls.switch(controls.setting("policy.survive_outage", tr("Survive the loss of any one port")))


def _surge_slider(
    controls: Controls, state: PageState, key: str, label: str, steps: Iterable[float], show: Callable[[float], str]
) -> None:
    binding = controls.setting(key, label)._replace(change=partial(surge.change, state, key, change_label(label)))
    controls.slider(binding, steps, show, surge.note_on(state, key))


def _craft(controls: Controls, scenario: Scenario) -> None:
    with st.container():
        if summary.uses_classes(scenario):
            _note(_standard_class_note(scenario))
    controls.number(controls.setting("fleet.capacity", tr("Capacity of a ship (units)")))
    controls.number(controls.setting("fleet.speed_kn", tr("Speed (kn)")))


def _unloading(controls: Controls) -> None:
    controls.number(controls.setting("fleet.unload_h_per_unit", tr("Unloading (h a unit)")), 0.01)


def _fleet(controls: Controls, scenario: Scenario) -> None:
    currency = currency_name(scenario.currency)
    _craft(controls, scenario)
    controls.number(
        controls.setting("fleet.dispatch_cost", tr("Cost to send a ship ({currency})", currency=currency)), 50.0
    )
    controls.number(
        controls.setting("fleet.cost_per_nm", tr("Cost a nautical mile ({currency})", currency=currency)), 0.5
    )
    _unloading(controls)
    controls.switch(controls.setting("uncertainty.whole_units", tr("Round surges up to whole units")))


def _penalties(controls: Controls, scenario: Scenario) -> None:
    currency = currency_name(scenario.currency)
    controls.number(controls.setting("penalty.early_per_h", tr("Early ({currency} an hour)", currency=currency)))
    controls.number(
        controls.setting("penalty.late_per_h", tr("Late ({currency} an hour)", currency=currency)),
        note=tr("Both count from the expected time."),
    )
    controls.choice(
        controls.setting("policy.satisfaction", tr("Satisfaction")),
        {"step": tr("All lost unless on time"), "linear": tr("Fades with the hours")},
    )
    controls.number(
        controls.setting("policy.satisfaction_weight", tr("Weight of lost satisfaction")),
        note=tr("What the authority pays for each unit not on time."),
    )
    controls.number(controls.setting("policy.on_time_h", tr("On time within (h)")), 0.25)


def _sea(controls: Controls, scenario: Scenario, month_note: str) -> None:
    controls.choice(
        controls.setting("sea_state.month", tr("Month")),
        {None: tr("Not set"), **dict(enumerate(map(tr, MONTHS), start=1))},
        month_note,
    )
    from_table = scenario.distance.mode == "matrix"
    controls.choice(
        controls.setting("distance.mode", tr("Distances")),
        {mode: tr(label) for mode, label in DISTANCE_LABELS.items() if mode != "matrix" or from_table},
        tr("Choosing another drops the table; Undo restores it.")
        if from_table
        else tr("Depth and traffic lanes are not modelled."),
    )
    knots = _with_unit(tr("{value} kn", value="{value}"))
    degrees = _with_unit("{value}°")
    wind = controls.setting("sea_state.wind_kn", tr("Wind"))
    controls.slider(wind, _steps((1, 70)), knots, summary.wind_sentence(scenario))
    names = summary.class_names(scenario)
    for craft in scenario.classes:
        label, limit = tr("Wind limit"), craft.max_wind_kn
        if summary.uses_classes(scenario):
            label = tr("{figure} ({craft})", figure=label, craft=names[craft.id])
        key = setting_key(craft.id, "max_wind_kn")
        # The limit comes last, so that it takes the place of a step that reads the same.
        steps = {knots(each): each for each in [*range(10, 71), *([] if limit is None else [limit])]}
        controls.choice(
            controls.setting(key, label, craft)._replace(value=limit),
            {None: tr("No limit")} | {each: knots(each) for each in sorted(steps.values())},
        )
    controls.slider(controls.setting("sea_state.wind_from_deg", tr("Wind blows from")), _steps((5, 360)), degrees)
    controls.slider(
        controls.setting("sea_state.leeway", tr("Leeway")),
        _steps((0.005, 0.1), (0.05, 1)),
        _share,
        tr("The share of the wind's speed that moves a ship."),
    )
    controls.slider(controls.setting("sea_state.current_kn", tr("Current")), _steps((0.1, 8)), knots)
    controls.slider(controls.setting("sea_state.current_to_deg", tr("Current sets towards")), _steps((5, 360)), degrees)


def _policy(controls: Controls, scenario: Scenario) -> None:
    currency = currency_name(scenario.currency)
    controls.choice(
        controls.setting("policy.shortfall", tr("If not all can be served")),
        {"refuse": tr("Give no plan"), "serve_most": tr("Serve what can be served")},
        tr("What is left out is listed, with the reason.") if scenario.policy.serves_most else "",
    )
    controls.limit(
        controls.setting("policy.build_budget", tr("Building budget ({currency})", currency=currency)),
        tr("The most that the reserves may cost together."),
    )
    controls.choice(
        controls.setting("policy.objective", tr("Who decides")),
        {"bilevel": tr("Authority, then rescue unit"), "joint": tr("One body, for least total cost")},
        tr("The authority picks ports; the rescue unit, routes."),
    )
    fixed = scenario.policy.reserve_count
    counts = sorted({*range(1, len(scenario.reserves) + 1), *([] if fixed is None else [fixed])})
    controls.choice(
        controls.setting("policy.reserve_count", tr("Number of reserves")),
        {None: tr("As many as is best")} | {count: tr("Exactly {count}", count=count) for count in counts},
    )


def _search_option(state: PageState, name: str, label: str) -> Binding:
    def change(value: Any) -> None:
        state.set_search(replace(state.search, **{name: value}), change_label(label))

    return Binding(f"search.{name}", label, getattr(state.search, name), change)


def _effort(controls: Controls, state: PageState, note: str) -> None:
    efforts = dict(sorted(({state.search.effort: tr("Custom")} | _shown(_EFFORTS)).items()))
    controls.choice(
        _search_option(state, "effort", tr("Effort")),
        {effort: tr("{name} ({effort}×)", name=name, effort=number(effort)) for effort, name in efforts.items()},
        note,
    )


def _search(controls: Controls, state: PageState) -> None:
    option = partial(_search_option, state)
    _effort(controls, state, tr("More effort takes longer and may save a ship."))
    controls.choice(
        option("algorithm", tr("Method")), {"aco-ts": tr("Ant colony with tabu search"), "aco": tr("Ant colony alone")}
    )
    controls.whole_number(option("seed", tr("Seed")), tr("From scratch, the same seed gives the same plan."))
    st.button(
        tr("Solve from scratch"), key="solve-afresh", on_click=state.solve, kwargs={"afresh": True}, width="stretch"
    )


def _base_map(controls: Controls, base: BaseMap) -> None:
    controls.choice(
        Binding("base-map", tr("Base map"), base.source, lambda source: setattr(base, "source", source)),
        _shown(_BASE_MAPS),
        tr("An online source learns which area you look at."),
    )
    if base.source == "own":
        address = Binding("tile-url", tr("Tile address"), base.url, lambda url: setattr(base, "url", url.strip()))
        controls.line(address, base.problem or "")
    elif base.source == "tianditu":
        key = Binding("tianditu-key", tr("Your Tianditu key"), base.key, lambda key: setattr(base, "key", key.strip()))
        controls.line(key, base.problem or tr("It stays in this tab, and is never saved or exported."), secret=True)
