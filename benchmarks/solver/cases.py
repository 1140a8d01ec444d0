"""The benchmark scenarios, each with the best cost known for it."""

import json
import random
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from dashboard import api
from memd_core.limits import MAX_POINTS, MAX_RESERVES

FIXTURES = Path(__file__).parents[2] / "tests" / "fixtures"
# Augerat et al. (1995); Uchoa et al. (2017); Cordeau, Gendreau and Laporte (1997); Prins et al. (2006);
# Pessoa, Sadykov and Uchoa (2018).
_BEST_KNOWN = {
    "A-n32-k5": 784,
    "A-n80-k10": 1763,
    "X-n101-k25": 27591,
    "X-n157-k13": 16876,
    "X-n186-k15": 24145,
    "X-n200-k36": 58578,
    "X-n237-k14": 27042,
    "X-n261-k13": 26558,
    "X-n284-k15": 20226,
    "X-n303-k21": 21736,
    "X-n327-k20": 27532,
    "X-n393-k38": 38260,
    "X-n420-k130": 107798,
    "X-n513-k21": 24201,
    "p01": 576.87,
    "p04": 1001.04,
    "prins-20-5-1": 54793,
    "prins-50-5-1": 90111,
    "prins-100-5-2": 193671,
    "prins-100-10-1": 287661,
    "prins-200-10-1": 474702,
    "X101-FSMFD": 35170.24,
    "X110-HD": 15859.34,
    "X115-HVRP": 19412.56,
    "X120-FSMF": 26778.84,
}


class Case(NamedTuple):
    """`reference` is a `lower` where `upper` is given, and otherwise a `total`."""

    name: str
    scenario: api.Scenario
    reference: float
    upper: float | None = None

    def cost(self, plan: Any) -> float:
        """The plan's cost by the checker, never by its own account. A plan that breaks a rule is an error."""
        verdict = api.check(self.scenario, plan)
        if not verdict.valid or verdict.costs is None:
            raise AssertionError(f"{self.name}: {verdict.violations[0].message}")
        if self.upper is not None and abs(verdict.costs.upper - self.upper) > 1e-3:
            raise AssertionError(f"{self.name}: upper is {verdict.costs.upper}, not {self.upper}")
        return verdict.costs.total if self.upper is None else verdict.costs.lower

    def gap(self, plan: Any) -> float:
        """Per cent above the reference."""
        return 100 * (self.cost(plan) / self.reference - 1)


def bohai_rows() -> list[Case]:
    """The unchanged case first."""
    return [
        Case(_name_of(row["set"]), api.load_scenario(FIXTURES / "bohai.json", row["set"]), row["lower"], row["upper"])
        for row in _reference_rows()
    ]


def bohai_rows_by_sea() -> dict[str, api.Scenario]:
    changes = [*(row["set"] for row in _reference_rows()), {"uncertainty.demand_ratio": 0.2, "uncertainty.gamma": 3}]
    return {_name_of(settings): api.load_scenario("bohai", settings) for settings in changes}


def _reference_rows() -> list[dict[str, Any]]:
    return list(json.loads((FIXTURES / "bohai-reference.json").read_bytes()))


def _name_of(settings: dict[str, Any]) -> str:
    return ", ".join(f"{key.partition('.')[2]} {value}" for key, value in settings.items()) or "unchanged"


def tenfold() -> Case:
    return Case("tenfold", api.load_scenario(FIXTURES / "tenfold.json"), 260_050, 1_026_055)


def public_instances(folder: Path) -> Iterator[Case]:
    for name, best in _BEST_KNOWN.items():
        if (folder / f"{name}.json").exists():
            yield Case(name, api.load_scenario(folder / f"{name}.json"), best)


def at_the_limits() -> api.Scenario:
    """The tenfold case's sites and demands, repeated at random offsets up to the largest scenario allowed."""
    base, rng = tenfold().scenario, random.Random(0)

    def scattered(sites: Any, count: int) -> list[Any]:
        return [
            site.changed(
                id=str(n), name="", lon=site.lon + rng.uniform(-0.3, 0.3), lat=site.lat + rng.uniform(-0.3, 0.3)
            )
            for n, site in enumerate(rng.choices(sites, k=count))
        ]

    reserves = [
        site.changed(build_cost=rng.randrange(150_000, 250_000)) for site in scattered(base.reserves, MAX_RESERVES)
    ]
    return base.changed(reserves=reserves, points=scattered(base.points, MAX_POINTS))
