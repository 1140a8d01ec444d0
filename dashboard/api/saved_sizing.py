"""What a sizing found, in a form that is small enough to autosave, and the sizing made again from that."""

from dataclasses import dataclass, replace

from geodata.sorties import sortie_legs
from memd_core.replay.network import Holding, Network, network_of
from memd_core.scenario import Scenario
from memd_core.sizing.prices import own_holding
from memd_core.sizing.questions import usable_reserves
from memd_core.sizing.result import Sizing, SizingQuestion, Status

_AS_THEY_ARE = (
    *("question", "status", "incidents", "most_on_time", "obstacles"),
    *("lower_bound", "seed", "effort", "is_stopped"),
)


@dataclass(frozen=True)
class SavedSizing:
    """`networks` are those of the curve: by reserve, the craft and the stocks. `chosen` is a position among them."""

    networks: list[dict[int, tuple[tuple[float, ...], tuple[float, ...]]]]
    chosen: int | None
    has_today: bool
    question: SizingQuestion
    status: Status
    incidents: int
    most_on_time: int
    obstacles: tuple[int, ...]
    lower_bound: float | None
    seed: int
    effort: float
    is_stopped: bool

    @classmethod
    def of(cls, sizing: Sizing) -> "SavedSizing":
        return cls(
            [{row: (held.craft, held.stocks) for row, held in each.network.items()} for each in sizing.curve],
            None if sizing.chosen is None else sizing.curve.index(sizing.chosen),
            sizing.today is not None,
            **{name: getattr(sizing, name) for name in _AS_THEY_ARE},
        )

    def restored(self, case: Scenario) -> Sizing:
        """`case` is the one that was sized. No share or cost is saved, so each network is replayed again."""
        legs, facts = sortie_legs(case, usable_reserves(case)), {name: getattr(self, name) for name in _AS_THEY_ARE}
        sizing = Sizing(case, legs, chosen=None, curve=(), today=None, **facts)
        limits = [own_holding(reserve, case).stock for reserve in case.reserves]
        networks: list[Network] = [
            {row: Holding(*held, limits[row]) for row, held in each.items()} for each in self.networks
        ]
        curve = tuple(map(sizing.judged, networks))
        today = sizing.judged(network_of(case)) if self.has_today else None
        return replace(sizing, curve=curve, chosen=None if self.chosen is None else curve[self.chosen], today=today)
