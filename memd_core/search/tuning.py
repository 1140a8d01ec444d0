"""The one set of search parameters that serves every scenario."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tuning:
    """Temperatures and penalties are in a typical delivery's cost. Benchmarks vary these to see what each adds."""

    exact_up_to: int = 6  # Deliveries. So small a case is solved exactly, with no search.
    tabu_search: bool = True
    moves_per_delivery: int = 150
    tenure: float = 0.8  # Moves, for each delivery in the problem
    return_tenure: float = 0.05  # The same, for going back to a ship. A longer ban keeps bad moves from being undone.
    hot: float = 0.35  # The threshold of acceptance starts between hot and warm, and ends cold.
    warm: float = 0.08
    cold: float = 0.015
    overload_penalty: float = 3.0
    valid_share: float = 0.45  # Of a walk's moves, the share that the penalty on overload aims to keep valid
    squeeze_share: float = 0.5  # While a ship is overloaded, the moves that pair it with ships that have room

    ants: int = 4
    ant_share: float = 0.7  # The other colonies start from the best plan.
    rebuilt_share: float = 0.2  # Of the best plan's routes, about those that ants build anew
    redraw: float = 0.9  # How often tabu search passes over a delivery whose next leg every good plan has
    pheromone: bool = True
    evaporation: float = 0.2
    least_pheromone: float = 1e-6  # The pheromone on an arc that no good plan has used
    greed: float = 0.3  # How often an ant takes its favourite step outright

    drop_share: float = 0.5  # Colonies that aim at one ship fewer, until that has often failed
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
    long_from: int = 4_000
    walks: int = 2
    walk_share: float = 0.85  # Of the colonies; the others go on as before.
    cooling_moves_per_delivery: int = 12_000
    stretch_moves: int = 20_000
    walk_hot: float = 0.3
    walk_cold: float = 0.008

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
        return round(280_000 * (deliveries / 150) ** 0.85)
    return min(max(300 * deliveries**2, 60_000), 280_000)
