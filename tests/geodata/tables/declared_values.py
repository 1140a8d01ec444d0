"""A new value for any declared field, so that tests reach a field as soon as it is declared."""

from geodata.tables.declarations import LISTS
from tests.support import case

_FAST = {"id": "fast", "capacity": 9, "speed_kn": 30, "dispatch_cost": 1, "cost_per_nm": 1}
BEFORE = case("small/nominal").changed(ship_classes=[_FAST])
ATTRIBUTES = [(kind, name) for kind, declared in LISTS.items() for name in declared.record.model_fields if name != "id"]


def with_new_value(scenario, kind, attribute):
    """The scenario with another value for this attribute in the last row of the list."""
    field = next(field for field in LISTS[kind].fields if field.attribute == attribute)
    section = "ship_classes" if kind == "classes" else kind
    *others, row = getattr(scenario, section)
    return scenario.changed(**{section: [*others, row.changed(**{attribute: _other(field, getattr(row, attribute))})]})


def _other(field, old):
    if field.kept_in == "demands":
        return [{"level": 2, "units": 3.5, "expected_h": 1.5, "latest_h": 40}]
    if field.level_label:
        return [7.5, *[None] * (len(BEFORE.levels) - 1)]
    if field.options:
        return next(option.value for option in field.options if option.value != old)
    if field.is_number:
        return (old or 0) + (7 if field.type == "count" else 7.5)
    if field.type == "degrees":
        return round(old + 0.01, 4)
    return {"text": "Another", "craft": {"fast": 2}, "months": [12, 1]}[field.type]
