"""A plan's map as one HTML file that opens with no network."""

import html

from branca.element import Element, Figure

from dashboard.reports import summary
from dashboard.reports.exports import file_notes
from dashboard.reports.map.base import Sync, base_map
from dashboard.reports.map.land import window_round
from dashboard.reports.map.scene import frame_of, scene_of
from memd_core.plan import Plan


def standalone_html(plan: Plan, title: str | None = None) -> str:
    """The map under its title, the answer and the settings, with the page's filters and ship picking."""
    title = summary.case_name(plan.scenario) if title is None else title
    frame = frame_of(plan.scenario, plan)
    # No server is there to send more coast, so the file carries it for zooming in and for zooming out.
    scene = scene_of(plan.scenario, plan, window_round(frame, finer=8), window_round(frame, wider=4))
    scene["heading"] = [title, file_notes.verdict(plan), *filter(None, file_notes.map_notes(plan, plan.routes))]
    figure = Figure()
    figure.add_child(base_map().add_child(Sync(scene)))
    # Folium runs the header through Jinja once more, so braces are escaped as well.
    figure.header.add_child(Element(f"<title>{html.escape(title).replace('{', '&#123;')}</title>"))
    return str(figure.render())
