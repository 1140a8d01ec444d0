"""The Folium map that every scene is drawn on. It never changes, and it asks nothing of the network."""

import base64
import json
import re
from functools import cache
from pathlib import Path
from typing import Any

import folium
from branca.element import MacroElement
from jinja2 import Template

from dashboard.reports import palette
from dashboard.reports.map.land import WORLD, land_of
from dashboard.reports.map.scene import Scene
from geodata.bundled import ASSETS
from memd_core.language import language, tr

_SCRIPTS = Path(__file__).parent / "script"
_SCRIPT_ORDER = (
    "language",
    "elements",
    "land",
    "routes",
    "labels",
    "places",
    "keyboard",
    "sites",
    "panels",
    "tools",
    "sketch",
    "shapes",
    "layers",
    "chart",
)
_COLOURS = ("INK", "MUTED", "ACCENT", "SEA", "LAND", "COAST", "CHOSEN_PORT", "CANDIDATE_PORT", "POINT", "OUT_OF_REACH")
_CALL = re.compile(r'\btr\(\s*"([^"\\]+)"')


class _Start(MacroElement):
    _template = Template(
        "{% macro script(this, kwargs) %}window.memd = startChart({{ this._parent.get_name() }});{% endmacro %}"
    )


class Sync(MacroElement):
    """The one call that brings the map up to date with a scene, and with the present language."""

    _template = Template(
        "{% macro script(this, kwargs) %}setLanguage({{ this.language }});"
        "window.memd.sync({{ this.scene }});{% endmacro %}"
    )

    def __init__(self, scene: Scene) -> None:
        super().__init__()
        self.scene, self.language = _as_script(scene), _as_script(_script_language())


def base_map() -> folium.Map:
    """An empty chart that waits for a `Sync`."""
    chart = folium.Map(
        location=(0, 0),
        zoom_start=2,
        tiles=None,
        zoom_control=False,
        attribution_control=False,
        zoom_snap=0.1,
        zoom_delta=0.7,
        fade_animation=False,
    )
    # Scripts loaded by address are also safe from streamlit-folium, which rewrites `_name` tokens in inline ones.
    chart.default_js, chart.default_css = [("memd", _script_uri())], [("memd-css", _style_uri())]
    chart.add_child(_Start())
    return chart


def _as_script(data: Any) -> str:
    """An expression for the data with nothing in it for HTML, Jinja or streamlit-folium to act on."""
    literal = json.dumps(json.dumps(data, separators=(",", ":")))
    for mark in "<{_":
        literal = literal.replace(mark, f"\\u{ord(mark):04x}")
    return f"JSON.parse({literal})"


@cache
def _script_uri() -> str:
    leaflet = (ASSETS / "leaflet" / "leaflet.js").read_text(encoding="utf-8").partition("//# sourceMappingURL")[0]
    paths = [*(_SCRIPTS / f"{name}.js" for name in _SCRIPT_ORDER), *sorted(_SCRIPTS.glob("layers/*.js"))]
    ours = [path.read_text(encoding="utf-8") for path in paths]
    constants = f"const WORLD = {_as_script(land_of(WORLD))};\nconst COLOURS = {json.dumps(_colours())};"
    return _data_uri("text/javascript", "\n".join([leaflet, constants, *ours]))


@cache
def _style_uri() -> str:
    variables = "".join(f"--{name}:{colour};" for name, colour in _colours().items())
    paths = [ASSETS / "leaflet" / "leaflet.css", _SCRIPTS / "map.css", *sorted(_SCRIPTS.glob("layers/*.css"))]
    sheets = [path.read_text(encoding="utf-8") for path in paths]
    return _data_uri("text/css", "\n".join([f":root{{{variables}}}", *sheets]))


def _colours() -> dict[str, str]:
    return {name.lower().replace("_", "-"): getattr(palette, name) for name in _COLOURS}


def _data_uri(kind: str, content: str) -> str:
    return f"data:{kind};charset=utf-8;base64,{base64.b64encode(content.encode()).decode()}"


@cache
def script_messages() -> list[str]:
    """The words of the scripts, which are translated from the same catalogue as Python's."""
    scripts = sorted(Path(__file__).parents[2].glob("**/*.js"))
    return list(dict.fromkeys(found for path in scripts for found in _CALL.findall(path.read_text(encoding="utf-8"))))


def _script_language() -> dict[str, Any]:
    """What the scripts' `setLanguage` takes."""
    messages = [] if language() == "en" else script_messages()
    return {"code": language(), "translations": {message: tr(message) for message in messages}}
