from geodata.travel import travel_for
from memd_core.leader.contender import Contender
from memd_core.leader.covering import ReserveSets
from memd_core.leader.field import Field
from memd_core.leader.floors import Floors
from memd_core.model.instance import Decision, Instance, Trip
from memd_core.model.preference import Score
from memd_core.plan import Costs
from memd_core.search.tables import Tables
from memd_core.search.tuning import Tuning
from tests.support import case


def field_of(*standings):
    """One contender for each (lower, ships), all equally dear to the leader. A ship costs 900."""
    scenario = case("bohai")
    sets = ReserveSets(Instance(scenario, travel_for(scenario)))
    tables = Tables.of(sets.instance)
    floors = Floors(sets, tables)
    field = Field(sets, floors)
    for third, (lower, ships) in zip((0, 2, 3), standings, strict=True):
        reserves = frozenset({1, 4, third})
        contender = field.contenders[reserves] = Contender(sets, tables, reserves, None, 0, Tuning())
        contender.decision = Decision(reserves, (Trip(third, (0,)),) * ships)
        costs = Costs.model_construct(upper=1.0, satisfaction_loss=floors.greatest_loss(()), lower=lower)
        contender.score = Score((0, 0, 0), costs)
    return field


def survivors(field, most):
    return [contender.score.costs.lower for contender in field.shortlist(None, 0.1, most)]


def test_a_set_that_trails_only_by_a_ship_it_may_yet_save_stays_in_the_race():
    assert survivors(field_of((27_600, 21), (27_800, 21), (27_900, 22)), 2) == [27_600, 27_900]
    assert survivors(field_of((27_600, 21), (27_800, 21), (28_700, 22)), 2) == [27_600, 27_800]


def test_promise_alone_never_wins_the_race():
    assert survivors(field_of((27_600, 21), (27_800, 21), (27_900, 22)), 1) == [27_600]
