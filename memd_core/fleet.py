"""The craft that a scenario may send."""

from pydantic import StrictBool

from memd_core.fields import Amount, Count, Name, Named, Positive
from memd_core.validation import Record

STANDARD = "standard"


class ShipClass(Named):
    """Craft that are alike. `count` caps their routes over all reserves, and `range_nm` each round trip."""

    capacity: Positive
    speed_kn: Positive
    dispatch_cost: Amount
    cost_per_nm: Amount
    ready_h: Amount = 0.0
    count: Count | None = None
    range_nm: Amount | None = None
    price: Amount | None = None
    max_wind_kn: Amount | None = None
    flies: StrictBool = False


class Fleet(Record):
    """The standard class, whose capacity also splits demands; and the unloading time of every class."""

    name: Name = ""
    capacity: Positive
    speed_kn: Positive
    dispatch_cost: Amount
    cost_per_nm: Amount
    unload_h_per_unit: Amount = 0.0
    ready_h: Amount = 0.0
    count: Count | None = None
    range_nm: Amount | None = None
    price: Amount | None = None
    max_wind_kn: Amount | None = None

    def as_class(self) -> ShipClass:
        fields = {name: value for name, value in self if name in ShipClass.model_fields}
        return ShipClass.model_construct(**{**fields, "id": STANDARD, "name": self.name or STANDARD})
