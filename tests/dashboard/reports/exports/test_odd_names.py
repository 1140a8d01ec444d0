import io
import warnings

import docx

from dashboard.api.exporting import file_bytes
from dashboard.page import text
from dashboard.reports import summary
from dashboard.reports.exports.drawing.lettering import Font
from tests.dashboard.reports.exports.plans import fiji_plan

NAME = "Ship \U0001f6a2\ufe0f \u0e01 \u202eend"


def named_plan():
    plan = fiji_plan()
    reserves = [reserve.changed(name=NAME + reserve.id) for reserve in plan.scenario.reserves]
    return plan.model_copy(update={"scenario": plan.scenario.changed(name=NAME, reserves=reserves)})


def test_a_letter_that_no_font_has_is_drawn_as_a_box_with_no_warning():
    assert Font(9).drawable("é 渤 \U0001f6a2") == "é 渤 □"
    with warnings.catch_warnings(action="error"):
        report = docx.Document(io.BytesIO(file_bytes(named_plan(), "docx")))
    words = "".join(paragraph.text for paragraph in report.paragraphs)
    assert "\U0001f6a2" in words and "\u202e" not in words


def test_a_name_cannot_turn_round_the_words_after_it():
    for shown in (summary.answer(named_plan()), *(show(NAME) for show in (text.markdown, text.in_html, text.plotly))):
        assert "end" in shown and "\u202e" not in shown
