"""Giving each open reserve a point of its own, since each must send a ship."""

import numpy as np
from numpy.typing import NDArray


def own_points(reaches: NDArray[np.bool_], hours: NDArray[np.float64]) -> tuple[dict[int, int], list[int]]:
    """Match rows to columns, near ones first. Returns {column: row}, and rows that share too few columns.

    The second part is empty when every row has a column. Otherwise those rows reach fewer columns than
    there are rows among them (Hall's condition), so they can never all be open.
    """
    owner: dict[int, int] = {}

    def claim(row: int, tried: set[int]) -> bool:
        columns = np.flatnonzero(reaches[row])
        for column in columns[np.argsort(hours[row, columns], kind="stable")].tolist():
            if column not in tried:
                tried.add(column)
                if column not in owner or claim(owner[column], tried):
                    owner[column] = row
                    return True
        return False

    for row in range(len(reaches)):
        tried: set[int] = set()
        if not claim(row, tried):
            return owner, [row, *(owner[column] for column in tried)]
    return owner, []
