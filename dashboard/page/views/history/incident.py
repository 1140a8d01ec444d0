"""Beside the map: one incident's verdict, build-up and sorties, and a design spill's amounts to change."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from dashboard.page import text
from dashboard.page.binding import bind
from dashboard.page.state import PageState
from dashboard.page.views.history import actions, charts, editing
from dashboard.page.views.history.markup import show_refusal, show_title, symbol_html, table_html
from dashboard.page.views.history.sizing.state import Sizer
from dashboard.page.views.history.state import Shown
from dashboard.page.views.plan import markup
from dashboard.page.views.plan.charts import CONFIG
from dashboard.reports.history import groups, tables
from dashboard.reports.history.sentences import incident_name, incident_sentences
from dashboard.reports.history.verdicts import SYMBOLS
from dashboard.reports.summary import level_names, number, paragraph
from memd_core.incidents import Incident
from memd_core.language import tr
from memd_core.replay.outcome import CAUSES, IncidentVerdict
from memd_core.replay.result import Replay
from memd_core.scenario import Scenario


def show(state: PageState, incident_id: str, shown: Shown | None) -> None:
    """`shown` is None until these very incidents have been replayed."""
    scenario = state.scenario
    row = scenario.incidents.row_of[incident_id]
    incident = scenario.incidents[row]
    with show_title(state, incident_name(incident)):
        if incident.time is None:
            _show_tools(state, incident)
    # These keep their room while a replay runs, so that the boxes below do not move under the pointer.
    with st.container(key="outcome"):
        verdict = shown.kept(("verdict", row), partial(_verdict_html, shown.replayed, row)) if shown else ""
        st.html(markup.note(_particulars(scenario, row)) + verdict or "<div></div>")
        if shown is not None and scenario.incidents.units[row]:
            figure = shown.kept(("build-up", row), partial(charts.build_up, shown.replayed, row))
            st.plotly_chart(figure, key="build-up", config=CONFIG, theme=None)
    with st.container(key="spill-editor"):
        if incident.time is None:
            _show_steps(state, incident)
    if shown is not None:
        st.html(shown.kept(("sorties", row), partial(_tables_html, shown.replayed, row)))
        if incident.time is None and shown.replayed.verdicts[row] in CAUSES:
            with st.container(key="actions"):
                cure = partial(state.memory(Sizer).open, scenario, "cure")
                st.button(tr("Find the cheapest cure"), key="open-cure", type="primary", on_click=cure, width="stretch")


def _show_tools(state: PageState, spill: Incident) -> None:
    with st.popover(tr("Rename"), key="rename-spill", type="tertiary"):
        _bound(state, spill, st.text_input, "name", spill.name, _renamed, label=tr("Name"), autocomplete="off")
    st.button(tr("Delete"), key="delete-spill", type="tertiary", on_click=actions.remove_spill, args=(state, spill.id))


def _particulars(scenario: Scenario, row: int) -> str:
    incident, kinds = scenario.incidents[row], groups.kinds(scenario)
    facts = [
        incident.time and f"{incident.time.isoformat(' ', 'minutes')}".removesuffix(" 00:00"),
        incident.kind and kinds.names[kinds.of[row]],
        incident.size is not None and f"{number(incident.size)} {groups.size_unit(scenario)}".strip(),
        incident.wind_kn is not None and tr("Wind {knots} kn", knots=number(incident.wind_kn)),
    ]
    return " · ".join(fact for fact in facts if isinstance(fact, str) and fact)


def _verdict_html(replayed: Replay, row: int) -> str:
    verdict = IncidentVerdict(replayed.verdicts[row])
    look, words = "", f"{symbol_html(verdict)}{tr(SYMBOLS[verdict].name)}"
    if row in replayed.design_rows:
        look, words = ("fails", tr("Fails")) if verdict in CAUSES else ("passes", tr("Passes"))
    said = text.in_html(paragraph(incident_sentences(replayed, row)))
    return f'<p class="fact"><strong class="verdict {look}">{words}</strong> {said}</p>'


def _tables_html(replayed: Replay, row: int) -> str:
    listed = [tables.sorties(replayed, row)]
    if row in replayed.design_rows:
        listed = [tables.contributions(replayed, row), tables.tiers(replayed, row), *listed]
    parts = [markup.section(each.title) + table_html(each) for each in listed if each.rows]
    return "".join(parts) or markup.facts([tr("No craft was sent.")])


def _show_steps(state: PageState, spill: Incident) -> None:
    scenario, levels = state.scenario, level_names(state.scenario)
    steps = editing.steps_of(spill, len(levels))
    box = partial(_bound, state, spill, st.number_input, format="%g", label_visibility="collapsed", step=1.0)
    heads = "".join(f"<span>{text.in_html(name)}</span>" for name in (tr("By hour"), *levels))
    st.html(markup.section(tr("Units due, in all")))
    with st.container(key="spill-steps"):
        st.html(f'<div class="step-heads">{heads}</div>')
        for at, (hour, due) in enumerate(steps):
            with st.container(horizontal=True, wrap=False):
                box(
                    f"hour-{at}",
                    hour,
                    partial(editing.with_hour, step=at, levels=len(levels)),
                    label=tr("Hour of step {number}", number=at + 1),
                )
                for level, name in enumerate(levels, start=1):
                    label = text.markdown(tr("{level}, due at step {number}", level=name, number=at + 1))
                    change = partial(editing.with_due, step=at, level=level, levels=len(levels))
                    box(f"due-{at}-{level}", due[level - 1], change, label=label)
    show_refusal(state, actions.PANEL)
    last = steps[-1] if steps else editing.DemandStep(0.0, (0.0,) * len(scenario.levels))
    with st.container(horizontal=True, wrap=False):
        for key, label, changed in (
            ("add", tr("Add a step"), [*steps, last._replace(hour=last.hour + 24)]),
            ("remove", tr("Remove the last"), steps[:-1]),
        ):
            arguments = (state, spill.id, partial(editing.with_steps, steps=changed))
            st.button(
                label,
                key=f"{key}-step",
                type="tertiary",
                icon=f":material/{key}:",
                on_click=actions.change_spill,
                args=arguments,
                disabled=not changed,
            )
    tiers = tr("A new spill has example amounts, due by the US tiers for facilities (33 CFR 154.1045).")
    st.html(markup.note(tiers))


def _bound(
    state: PageState,
    spill: Incident,
    draw: Callable[..., Any],
    field: str,
    value: Any,
    change: Callable[[Incident, Any], Incident],
    **arguments: Any,
) -> None:
    def changed(new: Any) -> None:
        actions.change_spill(state, spill.id, lambda now: change(now, new))

    bind(draw, f"spill-{spill.id.encode().hex()}-{field}", value, changed, **arguments)


def _renamed(spill: Incident, name: str) -> Incident:
    return spill.changed(name=name.strip() or spill.id)
