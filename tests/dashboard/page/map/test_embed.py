from types import SimpleNamespace

from dashboard.page.map import embed
from tests.memd_core.tiny import TINY


def test_a_new_session_does_not_repeat_the_edits_that_the_browser_still_holds(monkeypatch):
    events, taken = [{"id": "old", "action": "delete", "site": "point:P"}], []
    monkeypatch.setattr(embed, "st", SimpleNamespace(session_state={}, rerun=lambda: None))
    monkeypatch.setattr(embed, "st_folium", lambda *_, **__: {"events": events})
    embed.show_map(TINY, key="map", on_event=taken.append)
    events.append({"id": "new", "action": "undo"})
    embed.show_map(TINY, key="map", on_event=taken.append)
    assert [event.id for event in taken] == ["new"]
