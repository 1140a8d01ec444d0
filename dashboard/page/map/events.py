"""What the user did on the map. The map resends its last 20 events, so each is taken only once."""

from collections import deque
from dataclasses import dataclass, field
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, ValidationError

from dashboard.reports.map.land import Window
from dashboard.reports.map.scene import SiteKind

_RESENT = 20


class MapEvent(BaseModel):
    """`site` is a site's key. `window` is the land that the view now needs.

    A further layer sends its own name and `data`, which its handler must check.
    """

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    id: str
    action: Literal["move", "add", "ports", "delete", "select", "pick", "undo", "redo", "view", "layer"]
    site: str | None = None
    kind: SiteKind | Literal["spill"] = "point"
    lon: float = 0.0
    lat: float = 0.0
    ship: int | None = None
    window: Window | None = None
    # For "ports": the west, south, east and north of the view, and the harbour sizes wanted.
    box: tuple[float, float, float, float] = (0, 0, 0, 0)
    sizes: str = "large"
    layer: str = ""
    data: dict[str, Any] = {}


@dataclass
class Inbox:
    """`seen` goes back to the map, which holds a dropped marker in place until it hears of that drop."""

    seen: deque[str] = field(default_factory=lambda: deque(maxlen=2 * _RESENT))

    def unseen(self, message: Any) -> list[MapEvent]:
        events = []
        for data in message.get("events", []) if isinstance(message, dict) else []:
            try:
                event = MapEvent.model_validate(data)
            except ValidationError:
                continue
            if event.id not in self.seen:
                self.seen.append(event.id)
                events.append(event)
        return events
