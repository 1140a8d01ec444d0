"""Which rows of a file the user wants, as the page's controls hold it. Knows nothing of Streamlit."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Literal

from geodata.tables.area import FilterArea
from geodata.tables.choices import Choices
from memd_core.errors import InputError

Test = Literal["=", "!=", "~", "range"]


@dataclass
class RowFilter:
    """A test of one column. `number` tells it from the others while they come and go."""

    number: int
    header: str
    test: Test
    values: list[str] = field(default_factory=list)
    words: str = ""
    low: float | str | None = None
    high: float | str | None = None

    @property
    def conditions(self) -> list[str]:
        """As they would be given to --where; none until a value is chosen."""
        if self.test == "range":
            ends = ((">=", self.low), ("<=", self.high))
            return [f"{self.header} {operator} {end}" for operator, end in ends if end is not None]
        values = self.values if self.test != "~" else [self.words] if self.words.strip() else []
        return [f"{self.header} {self.test} {value}" for value in values]


@dataclass
class Narrowing:
    """`bounds` are west, south, east and north as typed. They become the area once all four make a box."""

    on: bool = False
    area: FilterArea | None = None
    bounds: list[float | None] = field(default_factory=lambda: [None] * 4)
    area_problem: str | None = None
    filters: list[RowFilter] = field(default_factory=list)
    gather: float | None = None
    filters_made: int = 0
    # The map resends its last events, even to a new session.
    events_seen: set[str] = field(default_factory=set)

    def applied_to(self, choices: Choices) -> Choices:
        if not self.on:
            return choices
        where = tuple(condition for each in self.filters for condition in each.conditions)
        return replace(choices, where=where, within=self.area, gather=self.gather)

    def choose_area(self, make: Callable[[], FilterArea | None]) -> None:
        """If the area cannot be made, the last one stands and `area_problem` says why."""
        try:
            self.area, self.area_problem = make(), None
        except InputError as error:
            self.area_problem = str(error)
        else:
            self.bounds = list(self.area.box) if self.area and self.area.box else [None] * 4

    def set_bound(self, side: int, degrees: float | None) -> None:
        self.bounds[side], self.area_problem = degrees, None
        given = [bound for bound in self.bounds if bound is not None]
        if len(given) == len(self.bounds):
            self.choose_area(lambda: FilterArea.of_box(*given))
        elif self.area and self.area.box:
            self.area = None

    def add_filter(self, header: str, test: Test) -> None:
        self.filters_made += 1
        self.filters.append(RowFilter(self.filters_made, header, test))

    def remove_filter(self, number: int) -> None:
        self.filters[:] = [each for each in self.filters if each.number != number]
