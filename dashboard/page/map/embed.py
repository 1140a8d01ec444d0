"""The map inside the page. The base stays mounted, so pan and zoom stay put while scenes come and go."""

from collections.abc import Callable
from dataclasses import dataclass, field

import folium
import streamlit as st
from streamlit_folium import st_folium

from dashboard.page.map.events import Inbox, MapEvent
from dashboard.reports.map.base import Sync, base_map
from dashboard.reports.map.land import Window, within_world
from dashboard.reports.map.scene import Scene, scene_of
from memd_core.language import Language, language
from memd_core.plan import Plan
from memd_core.scenario import Scenario


@dataclass
class _Mounted:
    inbox: Inbox = field(default_factory=Inbox)
    windows: tuple[Window, ...] = ()
    _drawn: tuple[Scenario, Plan | None, tuple[tuple[Window, ...], Language], Scene] | None = None

    def scene(self, scenario: Scenario, plan: Plan | None) -> Scene:
        """The scene is kept from run to run, since most runs, such as a click on a site, change none of it."""
        drawn = self._drawn
        form = self.windows, language()
        if drawn is None or drawn[0] is not scenario or drawn[1] is not plan or drawn[2] != form:
            drawn = self._drawn = scenario, plan, form, scene_of(scenario, plan, *self.windows)
        return drawn[3]


def show_map(
    scenario: Scenario,
    plan: Plan | None = None,
    *,
    key: str,
    height: int = 420,
    editing: Scene | None = None,
    layers: Scene | None = None,
    on_event: Callable[[MapEvent], None] = lambda event: None,
) -> None:
    """Draw a scenario and its plan. Read-only, and fitted to the sites whenever they change, unless `editing`.

    `editing` tells an editable map what the page holds: the case, the selection, the ship picked and any message.
    `layers` adds to the scene, for the scripts in the map's `layers` folder.
    """
    is_new = f"{key}-mounted" not in st.session_state
    mounted = st.session_state.setdefault(f"{key}-mounted", _Mounted())

    def receive(message: object, *, replayed: bool = False) -> bool:
        events = mounted.inbox.unseen(message)
        for event in events:
            if event.window is not None:
                mounted.windows = (within_world(event.window),)
            elif not replayed:
                on_event(event)
        return bool(events)

    def changed() -> None:
        # Reading `st.session_state[key]` would let a newer rerun end the callback.
        receive(st.session_state.to_dict().get(key))

    scene = mounted.scene(scenario, plan) | (layers or {}) | {"editing": editing, "seen": list(mounted.inbox.seen)}
    message = st_folium(
        base_map(),
        key=key,
        height=height,
        use_container_width=True,
        returned_objects=[],
        feature_group_to_add=folium.FeatureGroup().add_child(Sync(scene)),
        on_change=changed,
    )
    # Streamlit drops a callback that a newer rerun interrupts; its events are still in the value.
    # After a lost connection the browser brings its old events to a new session, whose case already holds them.
    if receive(message, replayed=is_new):
        st.rerun()
