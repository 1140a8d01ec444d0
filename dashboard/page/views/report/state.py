"""What the Report view keeps for one tab. Knows nothing of Streamlit."""

import re
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, Literal, TypeVar, cast

from dashboard.api.previews import sheet_count
from dashboard.reports.exports.options import Options, PageSize
from dashboard.reports.summary import case_name
from memd_core.language import language
from memd_core.plan import Plan

Made = TypeVar("Made")
Scope = Literal["all", "reserve", "ship", "each"]

_MOST_PREVIEWS = 24
_LONGEST_STEM = 60


@dataclass
class Report:
    """The user's choices outlive the plan, so `map_options` fits them to the present one."""

    SAVED_AS: ClassVar[str] = "report"

    preview: str = "Route map"
    map_title: str = ""
    page: PageSize = "a4"
    portrait: bool = False
    scope: Scope = "all"
    reserve: str | None = None
    ship: int = 1
    sheet: int = 1
    report_title: str = ""
    report_page: PageSize = "a4"
    studies_left_out: list[str] = field(default_factory=list)
    chart: tuple[str, int] | None = None
    _made: dict[Hashable, tuple[tuple[object, ...], Any]] = field(default_factory=dict)

    def map_options(self, plan: Plan) -> Options:
        scope = self.scope if plan.routes else "all"
        reserve = self.reserve if self.reserve in plan.open_reserves else next(iter(plan.open_reserves), None)
        options = Options(
            title=self.map_title.strip() or None,
            page=self.page,
            portrait=self.portrait and self.page != "slide",
            reserve=reserve if scope == "reserve" else None,
            ship=min(self.ship, len(plan.routes)) if scope == "ship" else None,
            each_ship=scope == "each",
        )
        return replace(options, sheet=min(self.sheet, sheet_count(plan, options))) if scope == "each" else options

    def report_options(self) -> Options:
        return Options(self.report_title.strip() or None, self.report_page)

    def remembered(self, key: Hashable, sources: tuple[object, ...], make: Callable[[], Made]) -> Made:
        """What `make` gave for this key, language and these very sources, so that a rerun draws nothing twice."""
        key = key, language()
        before, made = self._made.pop(key, (None, None))
        if before is None or [*map(id, before)] != [*map(id, sources)]:
            made = make()
        self._made[key] = sources, made
        if len(self._made) > _MOST_PREVIEWS:
            del self._made[next(iter(self._made))]
        return cast(Made, made)


def file_name(plan: Plan, subject: str, ending: str) -> str:
    """Such as bohai-sea-route-map.png, in letters that every file system takes."""
    return f"{file_stem(case_name(plan.scenario))}-{file_stem(subject)}.{ending}".lstrip("-")


def file_stem(words: str) -> str:
    return re.sub(r"[\W_]+", "-", words.lower())[:_LONGEST_STEM].strip("-")
