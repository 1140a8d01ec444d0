"""The state of an editable table, which keeps every edit however quickly they come. Knows nothing of Streamlit.

`st.data_editor` starts afresh when its input changes, and so loses an edit that was on its way. Its input therefore
stays as it was when it appeared, and each time the whole list of edits is applied to that input again.
"""

from collections import deque
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from dashboard.page.state import PageState
from dashboard.page.views.data.cells import Cells, Edited
from geodata.tables.writing import cell_text
from memd_core.errors import InputError
from memd_core.scenario import Scenario

# Rows by their place in the widget's input, with added rows after them. Deleting one does not renumber the others.
Rows = dict[int, Cells]
# A row's number and its new cells, or None if it was deleted.
Change = tuple[int, Cells | None]

# Each try reads the whole table, so a paste with very many bad cells is not searched to the end for good ones.
_MOST_TRIES = 60


@dataclass(frozen=True)
class Form:
    """One table: how to draw it from a scenario, and how to read it back, given which rows were touched.

    `step` is what Undo calls an edit of it.
    """

    name: str
    step: str
    columns: Mapping[str, Any]
    cells_of: Callable[[Scenario], list[Cells]]
    read: Callable[[Scenario, Sequence[Cells], Collection[int]], Edited]
    grows: bool = True


@dataclass
class Editor:
    """`start` is the widget's input and `typed` is what it shows now. `good` is the same without the bad edits.

    `agreed` is the table that the scenario held when the last edit was taken.
    """

    form: Form
    start: list[Cells] = field(default_factory=list)
    typed: Rows = field(default_factory=dict)
    good: Rows = field(default_factory=dict)
    agreed: list[Cells] | None = None
    generation: int = 0
    must_restart: bool = False
    taken: Mapping[str, Any] = field(default_factory=dict)
    problems: Sequence[str] = ()
    incomplete: Sequence[str] = ()
    notices: Sequence[str] = ()

    def left_out(self, scenario: Scenario) -> list[str]:
        """A sentence for each row that the table shows but the scenario does not hold as typed."""
        reasons = [*self.problems, *self.incomplete]
        return reasons if reasons and self._agrees_with(self.form.cells_of(scenario)) else []

    def follow(self, form: Form, scenario: Scenario, *, on_screen: bool) -> None:
        """Start again if the scenario was changed elsewhere, if the columns have changed, or if the widget has gone."""
        present = form.cells_of(scenario)
        if not self._agrees_with(present):
            self.problems = self.incomplete = self.notices = ()
        elif on_screen and form.columns == self.form.columns and not self.must_restart:
            return
        if self.problems or self.incomplete:
            unused = present[0] if present else dict.fromkeys(form.columns, "")
            numbers = sorted(self.typed.keys() | self.good.keys())
            self.typed, self.good = (
                {
                    place: {key: rows[number].get(key, unused[key]) for key in form.columns}
                    for place, number in enumerate(numbers)
                    if number in rows
                }
                for rows in (self.good | self.typed, self.good)
            )
        else:  # This also shows the ids and defaults that were filled in.
            self.typed = self.good = dict(enumerate(present))
        self.form = form
        self.start = list(self.typed.values())
        self.agreed = present
        self.must_restart = False
        self.generation += 1
        self.taken = {}

    def take(self, state: PageState, edits: Mapping[str, Any]) -> None:
        """Apply all edits so far. A bad cell keeps its last good value, and the other edits are applied."""
        touched = self._note(edits)
        try:
            edited = self._read(state, self.typed, touched)
            self.good = self.typed
            self.problems = ()
        except InputError as error:
            edited = self._read_good_edits(state, touched)
            self.problems = error.problems
            self.must_restart |= not self.good.keys() <= self.typed.keys()  # A row that may not be deleted comes back.
        state.apply(edited.scenario, self.form.step)
        self.incomplete = edited.incomplete
        self.notices = edited.notices
        self.agreed = self.form.cells_of(state.scenario)

    def discard(self) -> None:
        """Go back to what the scenario holds."""
        self.agreed = None

    def _agrees_with(self, present: list[Cells]) -> bool:
        """A column that has just been added is no change, as long as it has the same unused value in every row."""
        if self.agreed is None or len(present) != len(self.agreed):
            return False
        return all(
            cell == before.get(key, present[0][key])
            for before, now in zip(self.agreed, present, strict=True)
            for key, cell in now.items()
        )

    def _note(self, edits: Mapping[str, Any]) -> set[int]:
        """Bring `typed` up to date. Gives the numbers of the rows that were touched."""
        first_added = len(self.start)
        added = edits.get("added_rows", ())
        added_before = self.taken.get("added_rows", ())
        if len(added) < len(added_before):  # The widget does renumber the added rows when one of them is deleted.
            self.good = {number: cells for number, cells in self.good.items() if number < first_added} | {
                first_added + added.index(cells): self.good[number]
                for number, cells in enumerate(added_before, first_added)
                if cells in added and number in self.good
            }
        self.taken = edits
        changed = {int(number): cells for number, cells in edits.get("edited_rows", {}).items()}
        changed |= dict(enumerate(added, first_added))
        self.typed = {}
        for number, cells in enumerate([*self.start, *(self._blank() for _ in added)]):
            if number not in edits.get("deleted_rows", ()):
                new = changed.get(number, {})
                self.typed[number] = {key: cell_text(new[key]) if key in new else cell for key, cell in cells.items()}
        touched = changed.keys() & self.typed.keys()
        if self.form.grows:
            for number in sorted(touched):
                touched.update(self._spread_pasted_block(number))
        return touched

    def _spread_pasted_block(self, top: int) -> list[int]:
        """Clicking the last row opens one cell for typing, and rows pasted then all land in that cell."""
        keys = list(self.form.columns)
        left = next((place for place, key in enumerate(keys) if "\t" in self.typed[top][key]), None)
        if left is None:
            return []
        lines = self.typed[top][keys[left]].strip("\r\n").splitlines()
        end = max(*self.typed, len(self.start) - 1) + 1
        numbers = [*(number for number in self.typed if number >= top), *range(end, end + len(lines))][: len(lines)]
        for number, line in zip(numbers, lines, strict=True):
            self.typed.setdefault(number, self._blank()).update(zip(keys[left:], line.split("\t"), strict=False))
        self.must_restart = True
        return numbers

    def _read(self, state: PageState, rows: Rows, touched: Collection[int]) -> Edited:
        # A new row that is left out stays as a blank one, so that the others keep their numbers in messages.
        numbers = sorted(rows.keys() | self.typed.keys())
        table = [rows.get(number, self._blank()) for number in numbers]
        edited = self.form.read(state.scenario, table, {at for at, number in enumerate(numbers) if number in touched})
        state.require_usable(edited.scenario)
        return edited

    def _read_good_edits(self, state: PageState, touched: Collection[int]) -> Edited:
        """Add to `good` the changes that can be read. A group of them that cannot is halved and tried again."""
        edited = Edited(state.scenario, incomplete=self.incomplete)
        groups: deque[list[Change]] = deque([[]])  # With no change, `good` may still have lost an added row.
        has_gained = True
        for _ in range(_MOST_TRIES):
            if not groups:
                # A refused change may have needed one that was taken after it, as an hour needs a later deadline.
                if not has_gained:
                    break
                groups.append(self._changes())
                has_gained = False
            group = groups.popleft()
            rows = _with_changes(self.good, group)
            try:
                edited = self._read(state, rows, touched)
            except InputError:
                if half := len(group) // 2:
                    groups += [group[:half], group[half:]]
            else:
                has_gained = True
                self.good = rows
        return edited

    def _changes(self) -> list[Change]:
        """What turns `good` into `typed`, cell by cell. A new row is one change, and so is a position."""
        changes: list[Change] = [(number, None) for number in self.good if number not in self.typed]
        for number, cells in self.typed.items():
            if number not in self.good:
                changes.append((number, cells))
                continue
            new = {key: cell for key, cell in cells.items() if cell != self.good[number][key]}
            if position := {key: new.pop(key) for key in list(new) if key in ("lat", "lon")}:
                changes.append((number, position))
            changes += [(number, {key: cell}) for key, cell in new.items()]
        return changes

    def _blank(self) -> Cells:
        return dict.fromkeys(self.form.columns, "")


def _with_changes(rows: Rows, changes: Sequence[Change]) -> Rows:
    rows = dict(rows)
    for number, cells in changes:
        if cells is None:
            del rows[number]
        else:
            rows[number] = rows.get(number, {}) | cells
    return rows
