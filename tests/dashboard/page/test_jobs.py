import threading

import pytest

from dashboard.page import jobs
from dashboard.page.jobs import Job
from memd_core.errors import InputError, WorkersLostError


def until_stopped(job):
    while not job.should_stop():
        job.wait(0.001)
    return "best so far"


def test_a_partial_result_shows_while_running_but_is_not_the_result():
    reported, go_on = threading.Event(), threading.Event()

    def work(job):
        job.report(0.5, "Halfway", "draft")
        reported.set()
        go_on.wait()
        return "final"

    job = Job(work, "Starting")
    reported.wait()
    assert (job.running, job.label, job.fraction, job.latest, job.result) == (True, "Halfway", 0.5, "draft", None)
    go_on.set()
    job.wait()
    assert (job.running, job.result, job.stopped) == (False, "final", False)


def test_stop_keeps_what_the_work_returns():
    job = Job(until_stopped, "Working")
    job.stop()
    assert job.wait(30)
    assert job.result == "best so far"


def test_a_closed_tab_stops_its_job_only_after_the_grace(monkeypatch):
    job = Job(until_stopped, "Working", watched=lambda: False)
    monkeypatch.setattr(jobs, "GRACE_S", 3600)
    assert not job.should_stop()
    monkeypatch.setattr(jobs, "GRACE_S", 0)
    assert job.wait(30)
    assert job.stopped


@pytest.mark.parametrize(
    "error", [InputError("Too far inland."), WorkersLostError("A worker died."), MemoryError("No room.")]
)
def test_any_failure_becomes_a_sentence(error):
    def work(job):
        job.report(0.1, partial="draft")
        raise error

    job = Job(work, "Working")
    job.wait()
    assert job.result is None
    assert str(error) in job.problems[0]
