"""Beside the map: the list of closed waters and channels, the selected one's form, and ways to bring in more."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import streamlit as st

from dashboard.page import text
from dashboard.page.binding import bind
from dashboard.page.controls import change_label, refusal_html
from dashboard.page.state import PageState, Refusal
from dashboard.page.views.plan import markup
from dashboard.page.views.waters import editing
from dashboard.page.views.waters.editing import Shape, WatersView
from dashboard.reports import summary
from dashboard.reports.exports.waters_used import months_text
from dashboard.reports.map.scene import Scene, frame_of
from dashboard.reports.map.water_shapes import built_in_within, cut_off_sites
from geodata.sea.winter import winter_ice_for
from geodata.tables.amounts import parse_amount
from geodata.tables.dates import months_in
from geodata.tables.sources.waters_file import WATERS_ENDINGS, FoundWaters, waters_in
from memd_core.errors import InputError
from memd_core.language import language, tr, trn
from memd_core.waters import Channel

_PANEL = "waters panel"
_MOST_NAMED = 6
_IMPORT = "waters import"
_MOST_LISTED = 4


def layers_of(state: PageState) -> Scene:
    view = state.memory(WatersView)
    view.follow(state.scenario)
    shown = view.open and state.scenario.distance.mode == "sea" and state.scenario.sites
    return {
        "watersPage": {"open": view.open, "selected": view.selected},
        "builtInChannels": built_in_within(frame_of(state.scenario)) if shown else [],
    }


def show_waters(state: PageState) -> None:
    """Until it is opened, only what closed waters cut off."""
    view, shapes = state.memory(WatersView), editing.shapes_of(state.scenario)
    with st.container(key="waters"):
        if not view.open:
            if sentences := _cut_off(state):
                st.html(markup.facts(sentences))
            return
        st.html(Path(__file__).with_name("style.css"))
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.html(f'<h3 class="title">{tr("Waters")}</h3>')
            st.button(tr("Close"), key="close-waters", type="tertiary", on_click=setattr, args=(view, "open", False))
        refused = state.refusal.problems if state.refusal and state.refusal.source == _PANEL else ()
        st.html(_summary(state) + (refusal_html(refused) if refused else ""))
        with st.container(key="waters-list"):
            for key, shape in shapes.items():
                _show_row(state, key, shape)
                if key == view.selected:
                    _show_form(state, key, shape)
        with st.container(key="waters-more"):
            _show_example(state)
            _show_import(state)


def _summary(state: PageState) -> str:
    scenario = state.scenario
    if scenario.distance.mode != "sea":
        return markup.facts([tr("Closed waters and channels have no effect unless distances are measured by sea.")])
    if scenario.closed_waters or scenario.channels:
        return markup.facts(_cut_off(state)) + markup.note(tr("Click a shape on the map to reshape or rename it."))
    return markup.note(
        tr(
            "Use Close water on the map for ice or a restricted area, and Add channel for a canal or river. "
            "The world's main channels are built in."
        )
    )


def _cut_off(state: PageState) -> list[str]:
    areas = cut_off_sites(state.plan if state.plan_is_current else None)
    sites = summary.with_display_names(state.scenario).sites if areas else ()
    labels = summary.point_labels(state.scenario) if areas else {}
    by_area: dict[str, list[str]] = {}
    for row, area in areas.items():
        is_reserve = row < len(state.scenario.reserves)
        by_area.setdefault(area, []).append(sites[row].name if is_reserve else labels[sites[row].id])
    return [
        tr("{area} cuts off {sites}.", area=area, sites=summary.listed(names, _MOST_NAMED))
        for area, names in by_area.items()
    ]


def _show_row(state: PageState, key: str, shape: Shape) -> None:
    view, name = state.memory(WatersView), shape.name

    def switch(active: bool) -> None:
        label = tr("Switch on {name}", name=name) if active else tr("Switch off {name}", name=name)
        editing.change(state, _PANEL, key, label, active=active)

    with st.container(horizontal=True, vertical_alignment="center", wrap=False, gap="xsmall"):
        if isinstance(shape, Channel):
            limit = " · " + tr("{knots} kn", knots=summary.number(shape.speed_kn)) if shape.speed_kn else ""
            st.html(f'<p class="channel-row">{text.in_html(name + limit)}</p>')
        else:
            label = text.markdown(f"{name} · {months_text(shape)}" if shape.months else name)
            bind(st.toggle, _widget("active", key), shape.active, switch, label=label, width="stretch")
        chosen = None if key == view.selected else key
        st.button(
            tr("Edit") if chosen else tr("Done"),
            key=_widget("edit", key),
            type="tertiary",
            on_click=view.select,
            args=(chosen, state.scenario),
        )


def _show_form(state: PageState, key: str, shape: Shape) -> None:
    def rename(name: str) -> None:
        editing.change(state, _PANEL, key, tr("Rename {name}", name=shape.name), name=name.strip())

    def limit(typed: str) -> None:
        try:
            knots = parse_amount(typed, "speed_kn", label=tr("The speed limit")) if typed.strip() else None
        except InputError as error:
            state.refusal = Refusal(_PANEL, error.problems)
        else:
            editing.change(state, _PANEL, key, change_label(tr("Speed limit (kn)")), speed_kn=knots)

    def close_in(typed: str) -> None:
        try:
            months = months_in(typed) or None
        except InputError as error:
            state.refusal = Refusal(_PANEL, error.problems)
        else:
            editing.change(state, _PANEL, key, change_label(tr("Closed months")), months=months)

    with st.container(key="waters-form"):
        bind(st.text_input, _widget("name", key), shape.name, rename, label=tr("Name"), autocomplete="off")
        if isinstance(shape, Channel):
            knots = f"{shape.speed_kn:g}" if shape.speed_kn else ""
            words = {"label": tr("Speed limit (kn)"), "placeholder": tr("No limit")}
            bind(st.text_input, _widget("speed", key), knots, limit, autocomplete="off", **words)
        else:
            words = {"label": tr("Closed months"), "placeholder": tr("All year, or such as Dec-Feb")}
            bind(st.text_input, _widget("months", key), months_text(shape), close_in, autocomplete="off", **words)
        st.html(markup.note(tr("Drag a handle on the map to reshape it. Double-click a corner to remove it.")))
        delete = partial(editing.delete, state, _PANEL, key)
        st.button(tr("Delete"), key="delete-shape", icon=":material/delete:", on_click=delete)


def _show_example(state: PageState) -> None:
    if ice := winter_ice_for(state.scenario):
        label = tr("Add winter ice (illustrative)")

        def add() -> None:
            editing.add(state, _PANEL, label, ice)

        st.button(label, key="winter-ice", icon=":material/ac_unit:", on_click=add, width="stretch")
        note = tr("A sketch, not taken from an ice chart. In January 2011 ice reached 54 nm out in Liaodong Bay.")
        st.html(markup.note(note))


def _widget(field: str, key: str) -> str:
    return f"waters-{field}-{key.replace(':', '-')}"


@dataclass
class _Upload:
    """What was made of the file, by its id and the language."""

    read: tuple[str, str] = ("", "")
    found: FoundWaters | None = None
    problems: Sequence[str] = ()


def _show_import(state: PageState) -> None:
    """What a file holds is shown before any of it is added."""
    view, upload = state.memory(WatersView), state.memory(_Upload)
    with st.expander(tr("Import polygons or lines"), key="waters-import"):
        label = tr("GeoJSON, KML, GeoPackage or a zipped shapefile")
        file = st.file_uploader(label, WATERS_ENDINGS, key=f"waters-file-{view.uploads}")
        if file is None:
            return
        if upload.read != (file.file_id, language()):
            upload.read = (file.file_id, language())
            upload.found = None
            upload.problems = ()
            try:
                upload.found = waters_in(file.getvalue(), file.name)
            except InputError as error:
                upload.problems = error.problems
        refused = state.refusal.problems if state.refusal and state.refusal.source == _IMPORT else upload.problems
        st.html(refusal_html(refused) if refused else '<p class="note"></p>')
        if upload.found is not None:
            _show_offers(state, upload.found, tr("Import {file}", file=file.name))


def _show_offers(state: PageState, found: FoundWaters, label: str) -> None:
    """Apart, since a file of areas may hold lines that are no channels."""
    view, known = state.memory(WatersView), list(editing.shapes_of(state.scenario).values())
    areas, channels = ([each for each in shapes if each not in known] for shapes in found[:2])

    def add(shapes: Sequence[Shape]) -> None:
        if editing.add(state, _IMPORT, label, shapes) and not (areas and channels):
            view.uploads += 1

    offers = {
        "areas": (areas, trn("Add {count} closed area", "Add {count} closed areas", len(areas))),
        "channels": (channels, trn("Add {count} channel", "Add {count} channels", len(channels))),
    }
    for key, (shapes, words) in offers.items():
        if shapes:
            st.html(markup.note(summary.listed([each.name for each in shapes], _MOST_LISTED)))
            st.button(words, key=f"waters-add-{key}", type="primary", on_click=add, args=(shapes,), width="stretch")
    notices = found.notices if areas or channels else [tr("The case already has every shape of this file.")]
    st.html(markup.note(summary.paragraph(notices[:_MOST_LISTED])) or '<p class="note"></p>')
