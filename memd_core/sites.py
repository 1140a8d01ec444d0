"""What reserves, points and incidents have in common."""

from typing import Self

from pydantic import model_validator

from memd_core.fields import Amount, Latitude, LevelNumber, Longitude, Named
from memd_core.language import tr
from memd_core.validation import Record


class Site(Named):
    """A named position in WGS 84 degrees."""

    lon: Longitude
    lat: Latitude


class Demand(Record):
    level: LevelNumber
    units: Amount
    expected_h: Amount
    latest_h: Amount

    @model_validator(mode="after")
    def _window_is_in_order(self) -> Self:
        if self.latest_h < self.expected_h:
            raise ValueError(
                tr(
                    "latest_h ({latest:g}) is before expected_h ({expected:g}).",
                    latest=self.latest_h,
                    expected=self.expected_h,
                )
            )
        return self
