"""Base maps from the internet: off unless the user chooses one."""

import os
import re
from dataclasses import dataclass, field
from typing import Any, Literal
from urllib.parse import urlsplit

from memd_core.language import tr

_OPEN_STREET_MAP = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
_TIANDITU = "https://t{s}.tianditu.gov.cn"
# Its ground and its place names are two layers. The ending _w asks for Web Mercator.
_TIANDITU_LAYERS = ("vec", "cva")
_TIANDITU_TILE = (
    "/{layer}_w/wmts?SERVICE=WMTS&REQUEST=GetTile&VERSION=1.0.0&LAYER={layer}&STYLE=default&TILEMATRIXSET=w"
    "&FORMAT=tiles&TILEMATRIX={{z}}&TILEROW={{y}}&TILECOL={{x}}&tk={key}"
)
_PLACEHOLDER = re.compile(r"\{(?:[xyzsr]|-y)\}")


@dataclass
class BaseMap:
    """A tab's choice. It is not saved, so that no start of the program reaches out by itself, and no key is kept."""

    source: Literal["offline", "openstreetmap", "tianditu", "own"] = "offline"
    url: str = field(default="", repr=False)
    key: str = field(default="", repr=False)

    @property
    def problem(self) -> str | None:
        """What is wrong with the user's own tile address or key, if the source needs one."""
        if self.source == "tianditu" and not re.fullmatch("[0-9A-Za-z]+", self.key):
            return tr("Paste a browser key from your own Tianditu account: letters and digits only.")
        if self.source != "own":
            return None
        if not re.match(r"https?://[^/\s\[\]]+/\S*$", self.url):
            return tr("Give an address that starts with http:// or https://.")
        if not ("{z}" in self.url and "{x}" in self.url and re.search(r"\{-?y\}", self.url)):
            return tr("The address must hold {z}, {x} and {y}.", z="{z}", x="{x}", y="{y}")
        if re.search("[{}]", _PLACEHOLDER.sub("", self.url)):
            return tr(
                "Only {parts} can be filled in. Write any key out in full.", parts="{z}, {x}, {y}, {-y}, {s}, {r}"
            )
        return None

    @property
    def tiles(self) -> dict[str, Any] | None:
        """The layers' addresses and their credit for the map, or None for the built-in chart."""
        if self.source == "offline" or self.problem:
            return None
        if self.source == "openstreetmap":
            credit = tr("© OpenStreetMap contributors")
            return {"urls": [_OPEN_STREET_MAP], "credit": credit, "link": "https://www.openstreetmap.org/copyright"}
        if self.source == "tianditu":
            server = os.environ.get("MEMD_TIANDITU_URL", _TIANDITU).rstrip("/")
            return {
                "urls": [server + _TIANDITU_TILE.format(layer=layer, key=self.key) for layer in _TIANDITU_LAYERS],
                "subdomains": "01234567",
                "credit": tr("© Tianditu"),
                "link": "https://www.tianditu.gov.cn/",
            }
        return {"urls": [self.url], "credit": tr("Base map: {server}", server=urlsplit(self.url).hostname)}
