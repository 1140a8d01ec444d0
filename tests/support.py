"""Scenarios that many tests share."""

from pathlib import Path
from typing import NamedTuple

from memd_core.formats import read_scenario
from memd_core.settings import with_settings

FIXTURES = Path(__file__).parent / "fixtures"


class Outcome(NamedTuple):
    code: int
    out: str
    err: str


def case(name, settings=None):
    """A fixture scenario, on great circles: "bohai", "tenfold" or "small/nominal"."""
    return with_settings(read_scenario(FIXTURES / f"{name}.json"), settings or {})
