"""Choosing the area to import: on the map, by its four bounds, or from a file of polygons."""

from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import folium
import streamlit as st
from pydantic import ValidationError
from streamlit_folium import st_folium

from dashboard.page import text
from dashboard.page.binding import bind, held
from dashboard.page.map.area_map import AreaEvent, area_map, area_scene
from dashboard.page.views.data.narrowing import Narrowing
from dashboard.reports.map.base import Sync
from dashboard.reports.map.land import Window, within_world
from geodata.sphere import Floats
from geodata.tables.area import FilterArea
from geodata.tables.reading import Reading
from geodata.tables.sources.polygons import polygons_in
from memd_core.language import marked, tr

_BOUNDS = (marked("West"), marked("South"), marked("East"), marked("North"))


@dataclass
class _Mounted:
    windows: tuple[Window, ...] = ()
    files_chosen: int = 0


def show_area_picker(narrowing: Narrowing, coordinates: Floats, reading: Reading, key: str) -> None:
    """`key` is new for each file, so that nothing done on the last file's map is taken for this one's."""
    mounted = st.session_state.setdefault("area-map-mounted", _Mounted())

    def receive(message: object) -> bool:
        events = _unseen(message, narrowing.events_seen)
        for event in events:
            if event.window is not None:
                mounted.windows = (within_world(event.window),)
            else:
                narrowing.choose_area(event.area)
        return bool(events)

    scene = area_scene(coordinates, reading, narrowing.area, mounted.windows)
    message = st_folium(
        area_map(),
        key=key,
        height=430,
        use_container_width=True,
        returned_objects=[],
        feature_group_to_add=folium.FeatureGroup().add_child(Sync(scene)),
        on_change=lambda: receive(held(key)),
    )
    # Streamlit drops a callback that a newer rerun interrupts; its events are still in the value.
    if receive(message):
        st.rerun()
    with st.container(horizontal=True, vertical_alignment="bottom", key="import-bounds"):
        for side, (label, degrees) in enumerate(zip(_BOUNDS, narrowing.bounds, strict=True)):
            change = partial(narrowing.set_bound, side)
            bind(
                st.number_input,
                f"import-bound-{side}",
                degrees,
                change,
                label=tr(label),
                step=1.0,
                format="%g",
                width=84,
            )
        with st.popover(tr("From a file"), key="import-area-from-file"):
            file = st.file_uploader(tr("Polygons in a GIS file"), key=f"import-area-file-{mounted.files_chosen}")
    if file is not None:
        narrowing.choose_area(lambda: FilterArea(polygons_in(file.getvalue(), file.name)))
        mounted.files_chosen += 1
        st.rerun()
    if narrowing.area_problem:
        st.error(text.markdown(tr("The area was not changed: {cause}", cause=narrowing.area_problem)))


def _unseen(message: object, seen: set[str]) -> list[AreaEvent]:
    events = []
    for data in message.get("events", []) if isinstance(message, dict) else []:
        with suppress(ValidationError):
            if (event := AreaEvent.model_validate(data)).id not in seen:
                seen.add(event.id)
                events.append(event)
    return events
