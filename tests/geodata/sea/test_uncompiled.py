from geodata.sea import uncompiled
from geodata.sea.charting import extended
from geodata.sea.legs import SeaLegs
from tests.geodata.voyages import box, scattered


def test_the_plain_search_gives_the_same_miles_as_the_compiled_one(monkeypatch):
    positions, closed = scattered((120.3, 37.6, 121.8, 39.0), 10), ((tuple(box(120.9, 38.4, 121.1, 38.6)),),)
    compiled = extended(SeaLegs.empty(), positions, closed, lambda _: None, compile_now=True)
    monkeypatch.setattr(uncompiled, "is_cached", lambda _: False)
    monkeypatch.setattr(uncompiled, "_spent_s", spent := [0.0])
    plain = extended(SeaLegs.empty(), positions, closed, lambda _: None)
    assert spent[0] > 0
    assert plain.nm.tolist() == compiled.nm.tolist()
