"""Coverage in the Plan view: one sentence and a switch; and once that is on, the map's layer and its controls."""

from functools import partial
from pathlib import Path

import streamlit as st

from dashboard.page.binding import bind
from dashboard.page.controls import Controls
from dashboard.page.state import PageState
from dashboard.page.views.coverage import drawing
from dashboard.page.views.coverage.standards import example_standards
from dashboard.page.views.coverage.state import CoverageView
from dashboard.page.views.coverage.tasks import follow
from dashboard.page.views.plan import markup
from dashboard.reports import summary
from dashboard.reports.coverage import description
from dashboard.reports.coverage.layer import coverage_layer, ports_of
from dashboard.reports.map.scene import Scene
from geodata.coverage.measured import Coverage
from memd_core.language import tr
from memd_core.plan import Plan

# Most changes are measured within this, and are then drawn at once, with no progress bar in between.
_WAIT_S = 0.5


class CoveragePanel:
    """Made once for each run, so that the map and the words beside it show one and the same coverage."""

    def __init__(self, state: PageState) -> None:
        self._state, self._view = state, state.memory(CoverageView)
        bands, started = self._view.bands, self._view.bands.job
        self._view.follow(state)
        if bands.job is not None and bands.job is not started and bands.earlier and not state.solving:
            bands.job.wait(_WAIT_S)
        self._found = bands.result

    @property
    def plan(self) -> Plan | None:
        """The plan for the map: none while another set of ports is on show."""
        return None if self._view.picked and not self._view.picked_is_planned(self._state) else self._state.plan

    def layers(self) -> Scene:
        state, view = self._state, self._view
        if not view.shown:
            return {}
        layers = drawing.area_tools(state.scenario)
        if self.plan is not state.plan:
            layers["coverageRemark"] = tr("These ports are only on show. The plan changes if you adopt them.")
        if (found := self._found or view.bands.earlier) is not None:
            planned = self.plan is not None and self.plan.open_reserves
            ports = {} if planned else ports_of(view.ports(state) or ())
            layers["coverage"] = coverage_layer(found, view.shading) | ports | {"stale": found is not self._found}
        return layers

    def show(self) -> None:
        state = self._state
        view = self._view
        plan = self._state.plan
        if not state.scenario.reserves and not view.shown:
            return
        with st.container(key="coverage"):
            st.html(Path(__file__).with_name("style.css"))
            bind(st.toggle, "coverage-shown", view.shown, partial(setattr, view, "shown"), label=tr("Show coverage"))
            if view.shown:
                self._show_all()
            elif plan is not None and plan.open_reserves and (found := view.of_plan(state)) is not None:
                sentence = summary.paragraph([description.points_sentence(found), description.conditions(found)])
                st.html(_faded(markup.facts([sentence]), outdated=not state.plan_is_current))

    def _show_all(self) -> None:
        from dashboard.page.views.coverage.best_ports import show_best_ports, show_price
        from dashboard.page.views.coverage.files import show_area, show_downloads

        state, view = self._state, self._view
        found = self._found or view.bands.earlier
        words = _answer(found) if found else markup.note(tr("Waiting for the plan.") if view.bands.job is None else "")
        st.html(_faded(words, outdated=found is not None and found is not self._found))
        if follow(view.bands, "coverage-bands") is not self._found:
            st.rerun()
        with st.container(key="coverage-standard"):
            _show_standard(state)
        with st.container(key="coverage-best"):
            show_best_ports(state, view)
        with st.container(key="coverage-price"):
            show_price(state, view)
        with st.container(key="coverage-more"):
            if found is not None and found.water is not None:
                show_shading(view)
            show_area(state)
            show_downloads(view, self._found)


def show_shading(view: CoverageView) -> None:
    bind(
        st.segmented_control,
        "coverage-shading",
        view.shading,
        partial(setattr, view, "shading"),
        label=tr("Shade the water by"),
        label_visibility="collapsed",
        options=["time", "twice"],
        format_func=lambda shading: tr("Response time") if shading == "time" else tr("Reached twice"),
        required=True,
        width="stretch",
    )


def _answer(found: Coverage) -> str:
    lead = markup.facts([summary.paragraph([description.ports_sentence(found), description.answer(found)])])
    return lead + markup.note(summary.paragraph(description.notices(found)))


def _faded(content: str, *, outdated: bool) -> str:
    return f'<div class="coverage-answer {"outdated" if outdated else ""}" role="status">{content}</div>'


def _show_standard(state: PageState) -> None:
    controls = Controls(state)
    examples = example_standards(state.scenario)
    hours = controls.setting("coverage.hours", tr("Within (hours)"))
    example = next((key for key, each in examples.items() if each.hours == hours.value), None)
    left, right = st.columns([5, 9])
    with left:
        controls.number(hours, step=0.5)
    with right:
        bind(
            st.selectbox,
            "coverage-example",
            example,
            lambda key: key and hours.change(examples[key].hours),
            label=tr("Example standards"),
            options=list(examples),
            format_func=lambda key: f"{examples[key].name} · {description.limit(examples[key].hours)}",
            placeholder=tr("Choose"),
            filter_mode=None,
        )
    caveat = tr("It is only an example: it is for rescue or spill response as a whole.")
    if example is not None:
        st.html(markup.note(summary.paragraph([examples[example].says, caveat])))
