"""The kinds of incident and the classes of size, by which shares are counted."""

from collections import Counter
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dashboard.reports.summary import number, units
from geodata.preset_names import preset_names
from memd_core.incidents import Incidents
from memd_core.language import tr, without_direction_controls
from memd_core.scenario import Scenario

_MOST_SIZE_CLASSES = 6


class Groups(NamedTuple):
    """`of` gives each incident's place in `names`. Pass it to `Replay.tallies_by`."""

    of: NDArray[np.int64]
    names: list[str]


def kinds(scenario: Scenario) -> Groups:
    """The commonest kind comes first."""
    of, stored = _kinds(scenario.incidents)
    own = preset_names(scenario.reserves)
    return Groups(of, [_shown(own.get(("kind", "", kind), kind)) or tr("Kind not given") for kind in stored])


def sizes(scenario: Scenario) -> Groups:
    """In rising order: by the sizes that the list gave, or else by the units needed."""
    given = _sizes(scenario.incidents)
    if np.isnan(given).all():
        needed, of = np.unique(scenario.incidents.units, return_inverse=True)
        if len(needed) <= _MOST_SIZE_CLASSES:
            return Groups(of, [units(each) for each in needed.tolist()])
        return _by_powers_of_ten(scenario.incidents.units, tr("units"))
    return _by_powers_of_ten(given, size_unit(scenario))


def size_unit(scenario: Scenario) -> str:
    unit = scenario.incident_list.size_unit
    return _shown(preset_names(scenario.reserves).get(("size unit", "", unit), unit))


def _by_powers_of_ten(amounts: NDArray[np.float64], unit: str) -> Groups:
    """The classes span the middle nine tenths of the amounts, so that a few extreme ones add none."""
    positive = amounts[amounts > 0]
    low, high = np.floor(np.log10(np.percentile(positive, [5, 95]))) if len(positive) else (0, 0)
    high = max(high, low + 1)
    limits = 10.0 ** np.arange(max(low + 1, high - _MOST_SIZE_CLASSES + 2), high + 1)
    figures = [number(limit, 9) for limit in limits]
    names = [
        tr("Under {limit} {unit}", limit=figures[0], unit=unit),
        *(tr("{low} to {high} {unit}", low=a, high=b, unit=unit) for a, b in pairwise(figures)),
        tr("{limit} {unit} or more", limit=figures[-1], unit=unit),
        tr("Size not given"),
    ]
    of = np.where(np.isnan(amounts), len(limits) + 1, np.searchsorted(limits, amounts, side="right"))
    return Groups(of, [" ".join(name.split()) for name in names])


def _shown(text: str) -> str:
    return without_direction_controls(text).strip()


@lru_cache(maxsize=4)
def _kinds(incidents: Incidents) -> tuple[NDArray[np.int64], list[str]]:
    counts = Counter(each.kind for each in incidents)
    place = {kind: index for index, (kind, _) in enumerate(counts.most_common())}
    return np.array([place[each.kind] for each in incidents], np.int64), list(place)


@lru_cache(maxsize=4)
def _sizes(incidents: Incidents) -> NDArray[np.float64]:
    return np.array([np.nan if each.size is None else each.size for each in incidents])
