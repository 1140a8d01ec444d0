from geodata.travel import travel_for
from memd_core.leader.candidates import Candidate, Candidates
from memd_core.leader.covering import ReserveSets
from memd_core.leader.set_bounds import SetBounds
from memd_core.model.instance import IndexedRoute, Instance, Solution
from memd_core.model.preference import Score
from memd_core.plan import Costs
from memd_core.search.instance_arrays import InstanceArrays
from memd_core.search.tuning import Tuning
from tests.support import case


def field_of(*scores):
    """One candidate for each (lower, ships), all equally dear to the leader. A ship costs 900."""
    scenario = case("bohai")
    sets = ReserveSets(Instance(scenario, travel_for(scenario)))
    arrays = InstanceArrays(sets.instance)
    bounds = SetBounds(sets)
    candidates = Candidates(sets, bounds)
    for third, (lower, ships) in zip((0, 2, 3), scores, strict=True):
        reserves = frozenset({1, 4, third})
        candidate = candidates.by_set[reserves] = Candidate(sets, arrays, reserves, None, 0, Tuning())
        candidate.solution = Solution(reserves, (IndexedRoute(third, (0,)),) * ships)
        costs = Costs.model_construct(upper=1.0, satisfaction_loss=bounds.greatest_loss(()), lower=lower)
        candidate.score = Score((0, 0, 0), costs)
    return candidates


def survivors(candidates, most):
    return [candidate.score.costs.lower for candidate in candidates.shortlist(None, 0.1, most)]


def test_a_set_that_trails_only_by_a_ship_it_may_yet_save_stays_in_the_race():
    assert survivors(field_of((27_600, 21), (27_800, 21), (27_900, 22)), 2) == [27_600, 27_900]
    assert survivors(field_of((27_600, 21), (27_800, 21), (28_700, 22)), 2) == [27_600, 27_800]


def test_promise_alone_never_wins_the_race():
    assert survivors(field_of((27_600, 21), (27_800, 21), (27_900, 22)), 1) == [27_600]
