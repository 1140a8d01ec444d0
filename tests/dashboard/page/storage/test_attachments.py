"""Studies that release 0.2.0 saved, with their charts, must open and say what they said."""

import gzip
import json
import shutil

import pytest

from dashboard.page.autosaving import Extras
from dashboard.page.storage.attachments import attach, read_attachment
from dashboard.page.storage.autosave import Autosave
from dashboard.reports.studies.catalogue import OFFERS, presented
from memd_core.plan import Plan
from tests.support import FIXTURES

RELEASED = FIXTURES / "version-2/released"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("MEMD_DATA_DIR", str(tmp_path))
    return shutil.copytree(RELEASED / "autosave", tmp_path / "autosave")


def test_the_studies_in_autosaved_work_are_still_up_to_date():
    draft = Autosave.resume(None).restored
    extras = Extras.of(draft)
    assert (list(extras.studies), extras.warnings) == (["tipping", "outage", "delay"], [])
    for study, _ in extras.studies.values():
        assert study.is_current(draft.scenario, extras.plan)
        assert presented(study).charts[0].table.rows


@pytest.mark.parametrize("path", sorted((RELEASED / "studies").iterdir()), ids=lambda path: path.name)
def test_each_kind_of_study_opens_with_its_figures_and_is_saved_without_its_charts(folder, path):
    shutil.copy(path, folder / f"attachments/{'0' * 64}.json.gz")
    saved = json.loads(gzip.decompress(path.read_bytes()))[2]
    plan = Plan.model_validate(saved["today"] or saved["plans"][-1 if saved["key"] == "comparison" else 0])
    study = read_attachment("0" * 64, plan)
    assert study.key in OFFERS
    assert study.is_current(plan.scenario, plan)
    for chart, old in zip(presented(study).charts, saved["charts"], strict=True):
        assert list(map(list, chart.table.rows)) == old["table"]["rows"]
        assert len(getattr(chart.panels[0], "rows", ())) == len(old["panels"][0].get("rows", ()))
    digest = attach(study)
    assert b'"charts"' not in gzip.decompress((folder / f"attachments/{digest}.json.gz").read_bytes())
    assert read_attachment(digest, None) == study
