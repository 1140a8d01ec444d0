"""Lays out a sizing: the answer, the map and the question, the table and the curve, and then the doubts."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import streamlit as st

from dashboard.page import text
from dashboard.page.binding import bind, held
from dashboard.page.map.embed import show_map
from dashboard.page.polling import poll
from dashboard.page.state import PageState
from dashboard.page.views.history.markup import heading_html, table_html
from dashboard.page.views.history.sizing import panel
from dashboard.page.views.history.sizing.state import Proposal, Sizer, design_id
from dashboard.page.views.history.state import Shown
from dashboard.page.views.plan import markup
from dashboard.page.views.plan.charts import CONFIG
from dashboard.page.views.plan.headline import assumptions_html
from dashboard.page.views.whatif.figures import figure_of
from dashboard.reports.history import tables as replay_tables
from dashboard.reports.history.layer import history_scene
from dashboard.reports.sizing import sentences, tables
from dashboard.reports.summary import money, paragraph, percent
from dashboard.reports.table import Table
from memd_core.language import tr
from memd_core.replay.network import Network
from memd_core.scenario import Scenario
from memd_core.sizing.appraisal import Appraisal
from memd_core.sizing.questions import sizing_notices
from memd_core.sizing.result import Sizing

_PANEL_WIDTH = 340
_CURVE_EMS = 34


def show(state: PageState, backdrop: Scenario, network: Network, shown: Shown | None) -> None:
    """The map shows the present `network` and its replay until there is one to propose."""
    sizer = state.memory(Sizer)
    proposal = sizer.proposal(state)
    appraisal = proposal.job.result if proposal is not None and proposal.job is not None else None
    if proposal is None:
        layers = history_scene(state.scenario, network, None if shown is None else shown.replayed)
    else:
        layers = proposal.kept(
            "map", partial(history_scene, proposal.sizing.case, proposal.option.network, proposal.whole)
        )
    st.html(Path(__file__).with_name("style.css"))
    st.html(answer_html(state, sizer, appraisal))
    with st.container(key="stage", horizontal=True, wrap=False):
        with st.container(key="chart"):
            show_map(backdrop, key="sizing-map", layers=layers)
        with st.container(key="panel", width=_PANEL_WIDTH):
            panel.show(state, sizer, proposal)
    with st.container(key="sizing-result" if sizer.is_current else "sizing-result-outdated"):
        if proposal is not None:
            _show_network(sizer, proposal)
    if proposal is not None and proposal.job is not None:
        with st.container(key="sizing-details" if sizer.is_current else "sizing-details-outdated"):
            if appraisal is not None:
                _show_appraisal(state, sizer, appraisal)
            elif proposal.job.problems:
                st.error(text.markdown(paragraph(proposal.job.problems)))
            else:
                poll(proposal.job, "appraisal", None)


def answer_html(state: PageState, sizer: Sizer, appraisal: Appraisal | None) -> str:
    sizing, option = sizer.sizing, sizer.option
    tone = flag = ""
    if sizer.failure:
        tone, said = "warning", [tr("The search could not run."), *sizer.failure]
    elif option is None and (sizer.job is not None or sizer.is_wanted):
        compiling = tr("The first sizing on a machine compiles the search, which takes about 20 s.")
        said = [tr("Looking for a network") + "…", compiling if sizer.is_compiling and sizing is None else ""]
    elif sizing is None:
        about = tr("Sizing chooses the reserves, craft and stock to add to what is open now, for the least money.")
        said = [tr("Which network would have coped?"), about]
        if sizer.saved is not None and sizer.case is not None:
            said.append(tr("The last sizing was of other inputs, so it is out of date."))
    elif option is None or (sizing.chosen is None and option.investment != sizer.picked):
        tone, said = "bad", sentences.no_network(sizing)
        if option is not None and option != sizing.curve[-1]:
            share, cost = percent(option.used.share or 0), sentences.large_sum(option.investment, sizing.case.currency)
            said.append(tr("The one shown below serves {share}, for {sum}.", share=share, sum=cost))
    else:
        said = [sentences.decision(sizing.case, option), sentences.service(sizing, option)]
        if sizer.is_adopted:
            flag = tr("Adopted")
        elif option != sizing.chosen:
            flag = tr("Picked from the curve")
        elif sizing.is_stopped:
            flag = tr("Stopped early")
    if sizing is not None and not sizer.is_current:
        tone = "outdated"
        flag = tr("Out of date")
        said = [*said, tr("The case has changed since. Search again.")]
    elif sizing is not None and sizer.job is not None and option is not None:
        flag = tr("Best so far")
    elif sizing is not None and not sizer.answers(state.scenario):
        flag = tr("For the last question")
    flag = flag and f'<span class="flag">{flag}</span>'
    doubts = sentences.doubts(appraisal)[:1] if appraisal is not None and not tone else []
    rest = text.in_html(paragraph(said[1:])) + "".join(f" <mark>{text.in_html(each)}</mark>" for each in doubts)
    return f'<p class="answer sizing {tone}" role="status"><strong>{text.in_html(said[0])}{flag}</strong> {rest}</p>'


def _show_network(sizer: Sizer, proposal: Proposal) -> None:
    sizing, option = proposal.sizing, proposal.option
    has_curve = bool(sizing.incidents) and len(sizing.curve) > 1
    with st.container(key="sizing-answer", horizontal=True):
        with st.container(key="sizing-table"):
            standing = sentences.standing(sizing) if sizing.is_final and option == sizing.chosen else ""
            purchases = tables.purchases(sizing.case, option)
            st.html(_section(purchases) + markup.note(paragraph([standing, *sizing_notices(sizing.case)])))
            st.html(assumptions_html(sizing.case) or "<div></div>")
        if has_curve:
            with st.container(key="sizing-curve"):
                _show_curve(sizer, proposal)


def _show_curve(sizer: Sizer, proposal: Proposal) -> None:
    """A click replaces the chart, since Plotly would take a second click on that marker to undo the first."""
    sizing = proposal.sizing
    option = proposal.option
    clicks = sizer.clicks
    chart, key = tables.curve(sizing, option), f"curve-{clicks}"

    def clicked() -> None:
        points = held(key, {}).get("selection", {}).get("points")
        if points and sizer.clicks == clicks and (place := points[-1]["customdata"][0]) in range(len(sizing.curve)):
            sizer.picked, sizer.clicks = sizing.curve[place].investment, clicks + 1

    st.html(heading_html(chart.title))
    figure = proposal.kept("curve", partial(figure_of, chart, width=_CURVE_EMS))
    st.plotly_chart(figure, key=key, config=CONFIG, on_select=clicked, selection_mode="points")
    titles = {each.investment: _title(sizing, at) for at, each in enumerate(sizing.curve)}
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.html(markup.note(tr("Click the curve to see another network.")))
        look: dict[str, Any] = {
            "label": tr("Network to show"),
            "label_visibility": "collapsed",
            "filter_mode": None,
            "width": 290,
        }
        look |= {"options": list(titles), "format_func": titles.__getitem__, "disabled": sizer.job is not None}
        bind(st.selectbox, "sizing-pick", option.investment, partial(setattr, sizer, "picked"), **look)
    st.html(markup.note(chart.note) or "<div></div>")


def _title(sizing: Sizing, at: int) -> str:
    option = sizing.curve[at]
    title = f"{percent(option.used.share or 0)} · {money(option.investment, sizing.case.currency)}"
    return tr("{network} (the answer)", network=title) if option == sizing.chosen else title


def _show_appraisal(state: PageState, sizer: Sizer, appraisal: Appraisal) -> None:
    if not appraisal.option.used.incidents:
        return
    trust, given_up = st.columns(2, gap="medium")
    trust.html(heading_html(tr("How far to trust it")) + markup.facts(sentences.trust(appraisal)))
    if said := sentences.given_up(appraisal):
        given_up.html(heading_html(tr("What is given up")) + markup.facts([paragraph(said)]))
        worst, incidents = appraisal.worst_miss, appraisal.sizing.case.incidents
        if worst is not None and design_id(incidents[worst]) not in incidents.row_of:
            given_up.button(
                tr("Make the largest miss a design spill, and search again"),
                key="sizing-require",
                on_click=sizer.require,
                args=(state, worst),
                disabled=not sizer.is_settled,
            )
        with st.expander(tr("The misses, by size and place"), key="sizing-misses"):
            st.html(_side_by_side(replay_tables.by_size(appraisal.whole), tables.places(appraisal)))
    with st.expander(tr("If a reserve is lost, or demand grows"), key="sizing-risks"):
        st.html(_side_by_side(replace(tables.risks(appraisal), note=paragraph(sentences.risks(appraisal)))))
    with st.expander(tr("The order of building, and the costs"), key="sizing-order"):
        costs = replace(tables.costs(appraisal), title=tr("Costs"))
        st.html(_side_by_side(tables.steps(appraisal), costs))


def _section(table: Table) -> str:
    return f"<section>{heading_html(table.title)}{table_html(table)}{markup.note(table.note)}</section>"


def _side_by_side(*listed: Table) -> str:
    return f'<div class="side-by-side">{"".join(_section(each) for each in listed if each.rows)}</div>'
