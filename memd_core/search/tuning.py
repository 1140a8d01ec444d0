"""The one set of search parameters that serves every scenario."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tuning:
    """Heats are shares of a typical delivery's cost. Benchmarks change these only to measure what each adds."""

    # Tabu search
    tabu_search: bool = True
    moves_per_delivery: int = 150
    tenure: int = 300
    variant: int = 4
    hot: float = 0.5
    warm: float = 0.1
    cold: float = 0.02
    overload_price: float = 3.0
    valid_share: float = 0.4
    p1: float = 13
    p2: float = 0.12
    p3: float = 0.2
    p4: float = 0.3
    # Ants
    ants: int = 4
    ant_share: float = 0.6
    pheromone: bool = True
    evaporation: float = 0.2
    trail_floor: float = 1e-4
    greed: float = 0.3
    # Regions of a large scenario
    whole_up_to: int = 160
    region_size: int = 100
    drop_share: float = 0.5

    def colony_moves(self, deliveries: int) -> int:
        """The length of one colony's run: some hundredths of a second, so that a stop is felt at once."""
        if deliveries > self.whole_up_to:
            # A move takes longer the more stops there are to try.
            return max(200, self.moves_per_delivery * self.region_size * self.whole_up_to // deliveries)
        return self.moves_per_delivery * min(max(deliveries, 8), self.region_size)


def default_moves(deliveries: int) -> int:
    """The work of a search at effort 1."""
    if deliveries > 150:
        return round(400_000 * (deliveries / 150) ** 0.75)
    return min(max(300 * deliveries**2, 60_000), 400_000)
