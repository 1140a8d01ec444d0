"""A running job on the page: its progress bar, its Stop button, and the redraws as results arrive."""

import time
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from dashboard.page import text
from dashboard.page.jobs import Job
from memd_core.language import tr

_POLL_S = 0.2
# A search improves its plan many times a second. Redrawing that often would slow it and distract the reader.
_SHORTEST_INTERVAL_S, _LONGEST_INTERVAL_S = 1.2, 8.0
_INTERVAL_PER_DRAWING_TIME = 5


@dataclass
class _Drawn:
    """Which of a job's results the page shows, and since when."""

    result: object
    stage: str
    at: float = field(default_factory=time.monotonic)
    complete: bool = False
    interval_s: float | None = None

    def may_be_redrawn(self) -> bool:
        """The first poll comes once the page is drawn, so a page that is slow to draw is redrawn less often."""
        elapsed = time.monotonic() - self.at
        if self.interval_s is None:
            self.interval_s = min(max(_INTERVAL_PER_DRAWING_TIME * elapsed, _SHORTEST_INTERVAL_S), _LONGEST_INTERVAL_S)
        return elapsed > self.interval_s


def follow(job: Job[Any] | None, key: str) -> None:
    """Show the job while it runs, and rerun the page as it gives partial results and when it ends.

    Call this before reading the job's results, so that none can arrive unseen in between.
    """
    with st.container(key=f"job-{key}"):
        if job is not None and job.running:
            poll(job, key, job.latest)


def poll(job: Job[Any], key: str, drawn: object, *, partial_results: bool = True) -> None:
    """As `follow`, for a caller that has already read the result `drawn`. Polling redraws only the bar."""
    st.fragment(_progress, run_every=_POLL_S)(job, key, _Drawn(drawn, job.label), partial_results)


def _progress(job: Job[Any], key: str, drawn: _Drawn, partial_results: bool) -> None:
    # The first call is part of the page's own run, which must not be cut short.
    if drawn.complete:
        first = drawn.result is None and job.latest is not None
        news = job.latest is not drawn.result or job.label != drawn.stage
        due = drawn.may_be_redrawn() and news
        if not job.running or (partial_results and (first or due)):
            st.rerun()
    drawn.complete = True
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.progress(job.fraction, text.markdown(tr("Stopping") if job.stopped else tr(job.label)) + "…")
        st.button(tr("Stop"), key=f"stop-{key}", on_click=job.stop, disabled=job.stopped)
