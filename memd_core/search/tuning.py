"""The one set of search parameters that serves every scenario."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tuning:
    """Temperatures and penalties are in a typical delivery's cost. Benchmarks vary these to see what each adds."""

    exact_up_to: int = 6  # Deliveries. So small a case is solved exactly, with no search.
    tabu_search: bool = True
    moves_per_delivery: int = 130
    tenure: float = 0.8  # Moves, for each delivery in the problem
    return_tenure: float = 0.05  # The same, for going back to a ship. A longer ban keeps bad moves from being undone.
    hot: float = 0.35  # The threshold of acceptance starts between hot and warm, and ends cold.
    warm: float = 0.08
    cold: float = 0.015
    overload_penalty: float = 3.0
    valid_share: float = 0.55  # Of a walk's moves, the share that the penalty on overload aims to keep valid
    squeeze_share: float = 0.5  # While a ship is overloaded, the moves that pair it with ships that have room
    most_removed: int = 12  # By one ruin. Where routes are long, it is up to half as many again.

    ants: int = 4
    ant_share: float = 0.85  # The other colonies start from the best plan.
    rebuilt_share: float = 0.25  # Of the best plan's routes, about those that ants build anew
    redraw: float = 0.9  # How often tabu search passes over a delivery whose next leg every good plan has
    pheromone: bool = True
    evaporation: float = 0.2
    least_pheromone: float = 1e-6  # The pheromone on an arc that no good plan has used
    greed: float = 0.3  # How often an ant takes its favourite step outright

    drop_share: float = 0.5  # Colonies that aim at one ship fewer, until that has often failed
    # A fleet is tight if a ship costs as much as `dear_ship` deliveries, and if it has at most `tight_fleet` times
    # the fewest ships that could carry the goods, and one more.
    dear_ship: float = 2.0
    tight_fleet: float = 1.3
    sure_drops: int = 10  # In a tight fleet, every colony aims at one ship fewer until so many have failed.
    late_drop_share: float = 0.1
    keep_share: float = 0.85  # Of the other colonies in a tight fleet, those that may not add a ship
    tight_effort: float = 2.2  # A tight fleet gets this many times the work, since its searches end far apart.
    restarts: int = 3  # Further searches of the leading set, if its fleet is tight
    keep_penalty: float = 14.0
    packing_penalty: float = 40.0  # This and the next four are for the colonies that aim at one ship fewer.
    packing_squeeze_share: float = 0.7
    packing_most_removed: int = 8
    packing_hot: float = 0.8
    packing_cold: float = 0.06

    whole_up_to: int = 160  # Deliveries. A larger case is searched by regions, unless it has few ships.
    few_ships: int = 48
    region_ships: int = 12
    region_size: int = 100
    region_visits: int = 20  # Colonies are cut short so that each delivery is in at least so many regions.
    region_drop_share: float = 0.75
    region_ant_share: float = 0.2

    # While deliveries within reach are left out: colonies that choose anew which, and that try to squeeze in one more.
    choosing_share: float = 0.5
    one_more_share: float = 0.25
    fresh_share: float = 0.2  # Of choosing colonies, those that start from no routes

    # Long walks begin where a set has so many moves left for each delivery.
    long_from: int = 6_000
    walks: int = 2
    walk_share: float = 0.8  # Of the colonies; the others go on as before.
    cooling_moves_per_delivery: int = 40_000
    stretch_moves: int = 40_000
    walk_hot: float = 0.4
    walk_cold: float = 0.007

    def colony_work(self, deliveries: int) -> int:
        """The length of one colony's run: some hundredths of a second, so that a stop is felt at once."""
        return self.moves_per_delivery * min(max(deliveries, 8), self.region_size)

    def screening_work(self, deliveries: int, budget: int) -> int:
        """The length of a set's first run, which only has to show whether the set is promising."""
        return max(600, first_plan_work(deliveries), min(budget // 100, 30 * deliveries + 1000))


def first_plan_work(deliveries: int) -> int:
    """Building and checking a first plan takes about as long as this many moves."""
    return 8 * deliveries


def default_moves(deliveries: int) -> int:
    """The work of a search at effort 1."""
    if deliveries > 150:
        return round(300_000 * (deliveries / 150) ** 0.85)
    return min(max(300 * deliveries**2, 60_000), 300_000)
