"""What `replay` and `size` return, in the forms that programs and notebooks take."""

from dataclasses import fields
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from dashboard.reports.history import files, records, sentences
from dashboard.reports.sizing import sentences as sizing_sentences
from memd_core.disk import write_atomically
from memd_core.errors import InputError
from memd_core.language import in_language
from memd_core.language import language as present_language
from memd_core.replay.result import Replay
from memd_core.sizing.appraisal import Appraisal, appraise
from memd_core.sizing.prices import additions_of
from memd_core.sizing.result import Sizing

if TYPE_CHECKING:
    from geopandas import GeoDataFrame
    from pandas import DataFrame


class ReplayResult(Replay):
    """`to_dict()` has every figure, the other properties are tables, and `save` writes a file."""

    @classmethod
    def of(cls, replayed: Replay) -> Self:
        return cls(*(getattr(replayed, field.name) for field in fields(Replay)))

    def to_dict(self) -> dict[str, Any]:
        """What `memd replay --json` prints."""
        return self.to_data()

    @property
    def on_time(self) -> float | None:
        """The share of the dated incidents."""
        return self.tally.share

    @property
    def by_year(self) -> "DataFrame":
        tallies = self.tallies_by(self.scenario.incidents.years)
        rows = [(year, tally.incidents, tally.share, *tally[1:]) for year, tally in tallies.items()]
        return _frame(rows, columns=["year", "incidents", "on_time", "too_far", "too_big", "busy"])

    @property
    def each(self) -> "GeoDataFrame":
        """Each incident of the period, and what became of it."""
        return _located(records.incident_columns(self))

    @property
    def each_sortie(self) -> "DataFrame":
        return _frame(records.sortie_columns(self))

    @property
    def reserves(self) -> "GeoDataFrame":
        """What each open reserve holds, and the most that it had out at once."""
        return _located(records.reserve_columns(self))

    def save(self, path: str | Path, *, language: str | None = None) -> None:
        """Write the map as .png, .svg or .pdf, or the figures as .geojson, .xlsx or .json."""
        with in_language(language or present_language()):
            write_atomically(path, files.replay_bytes(self, files.writable_ending(path, files.REPLAY_ENDINGS)))

    def __repr__(self) -> str:
        return f"<Replay: {sentences.answer(self)}>"


class SizingResult(Sizing):
    """`to_dict()` has every figure, and `scenario` the network. With no network, it and the figures are None."""

    @classmethod
    def of(cls, sizing: Sizing) -> Self:
        return cls(*(getattr(sizing, field.name) for field in fields(Sizing)))

    def to_dict(self) -> dict[str, Any]:
        """What `memd size --json` prints."""
        return self.to_data()

    @property
    def investment(self) -> float | None:
        return None if self.chosen is None else self.chosen.investment

    @property
    def on_time(self) -> float | None:
        """The share of the incidents that were used to choose."""
        return None if self.chosen is None else self.chosen.used.share

    @property
    def tested(self) -> dict[str, Any] | None:
        """The `incidents` held back, and the share of them `on_time`."""
        return None if self.chosen is None else self.chosen.shares()["tested"]

    @property
    def options(self) -> "DataFrame":
        """The curve: the investment of each network, and its shares on the years used and on those held back."""
        rows = [(each.investment, each.used.share, each.tested and each.tested.share) for each in self.curve]
        return _frame(rows, columns=["investment", "on_time", "tested"])

    @property
    def reserves(self) -> "GeoDataFrame":
        """The chosen network: whether each reserve is `built`, its `investment`, and all that it then holds."""
        additions = additions_of(self.case, self.appraisal.option.network)
        built, investment = [each.is_built for each in additions], [each.investment for each in additions]
        return _located(records.reserve_columns(self.appraisal.whole) | {"built": built, "investment": investment})

    @cached_property
    def appraisal(self) -> Appraisal:
        if self.chosen is None:
            raise InputError(sizing_sentences.answer(self))
        return appraise(self, self.chosen)

    def save(self, path: str | Path, *, language: str | None = None) -> None:
        """Write the scenario as .json, the report as .docx, the figures as .xlsx or .geojson, or the map."""
        with in_language(language or present_language()):
            ending = files.writable_ending(path, files.SIZING_ENDINGS)
            write_atomically(path, files.sizing_bytes(self.appraisal, ending))

    def __repr__(self) -> str:
        return f"<Sizing: {sizing_sentences.answer(self)}>"


def _frame(data: Any, columns: list[str] | None = None) -> "DataFrame":
    import pandas as pd

    return pd.DataFrame(data, columns=columns)


def _located(columns: records.Columns) -> "GeoDataFrame":
    import geopandas as gpd

    positions = gpd.points_from_xy(columns.pop("lon"), columns.pop("lat"))
    return gpd.GeoDataFrame(columns, geometry=positions, crs="EPSG:4326")
