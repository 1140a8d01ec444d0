import pytest

from dashboard import api
from memd_core.leader.shortfall_advice import serving_most_may_help
from tests.memd_core.tiny import tiny

Q_TOO_FAR = {"reserves.B.status": "closed", "fleet.speed_kn": 5}


@pytest.mark.parametrize(
    ("settings", "helps"),
    [
        (Q_TOO_FAR, True),
        ({"reserves.A.stock": 4, "reserves.B.stock": 4}, True),
        ({"fleet.speed_kn": 5, "policy.build_budget": 1000}, True),  # Only A is affordable, and it reaches P.
        ({"fleet.speed_kn": 0.1}, False),  # Nothing is in reach.
        ({"policy.build_budget": 999}, False),
        ({"policy.reserve_count": 3}, False),
        ({"reserves.B.status": "open", "policy.build_budget": 1200}, False),
        ({"policy.survive_outage": True, "policy.reserve_count": 1}, False),
    ],
)
def test_serving_most_is_advised_just_where_it_then_delivers_something(settings, helps):
    refused, served = (
        api.solve(tiny(settings | {"policy.shortfall": shortfall}).scenario, effort=0.01, workers=1)
        for shortfall in ("refuse", "serve_most")
    )
    assert not refused.found
    assert serving_most_may_help(refused) == bool(served.routes) == helps
    assert not serving_most_may_help(served)
