"""Base maps from the internet: off unless the user chooses one."""

import re
from dataclasses import dataclass
from typing import Literal
from urllib.parse import urlsplit

_OPEN_STREET_MAP = {
    "url": "https://tile.openstreetmap.org/{z}/{x}/{y}.png",
    "credit": "© OpenStreetMap contributors",
    "link": "https://www.openstreetmap.org/copyright",
}
_PLACEHOLDER = re.compile(r"\{(?:[xyzsr]|-y)\}")


@dataclass
class BaseMap:
    """A tab's choice. It is not saved, so that no start of the program reaches out by itself."""

    source: Literal["offline", "openstreetmap", "own"] = "offline"
    url: str = ""

    @property
    def problem(self) -> str | None:
        """What is wrong with the user's own tile address, if that is the source."""
        if self.source != "own":
            return None
        if not re.match(r"https?://[^/\s\[\]]+/\S*$", self.url):
            return "Give an address that starts with http:// or https://."
        if not ("{z}" in self.url and "{x}" in self.url and re.search(r"\{-?y\}", self.url)):
            return "The address must hold {z}, {x} and {y}."
        if re.search("[{}]", _PLACEHOLDER.sub("", self.url)):
            return "Only {z}, {x}, {y}, {-y}, {s} and {r} can be filled in. Write any key out in full."
        return None

    @property
    def tiles(self) -> dict[str, str] | None:
        """The address and credit for the map, or None for the built-in chart."""
        if self.source == "offline" or self.problem:
            return None
        if self.source == "openstreetmap":
            return _OPEN_STREET_MAP
        return {"url": self.url, "credit": f"Base map: {urlsplit(self.url).hostname}"}
