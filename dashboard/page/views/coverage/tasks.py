"""A task of the coverage on the page: its progress bar while it runs, and why it ended if it gave nothing."""

import streamlit as st

from dashboard.page.polling import poll
from dashboard.page.text import in_html
from dashboard.page.views.coverage.state import Result, Task
from dashboard.reports.summary import paragraph
from memd_core.language import tr


def follow(task: Task[Result], key: str, *, partial_results: bool = False) -> Result | None:
    """Gives what the task has found. The page is drawn again when it finds more."""
    job = task.job
    # `running` is read before the result, so that a job which ends in between is polled once more.
    running = job is not None and job.running
    found = (job.latest if partial_results else job.result) if job else None
    with st.container(key=f"job-{key}"):
        if job is not None and running:
            poll(job, key, found, partial_results=partial_results)
        elif job is not None and job.problems:
            st.html(f'<p class="refusal" role="alert">{in_html(paragraph(job.problems))}</p>')
        elif job is not None and job.stopped:
            st.button(tr("Stopped. Start again"), key=f"again-{key}", on_click=task.drop, width="stretch")
    return found
