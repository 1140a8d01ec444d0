import ast
import json
import pickle
from string import Formatter

import pytest

from geodata.travel import travel_for
from memd_core import sentences
from memd_core.errors import InputError
from memd_core.formats import parse_plan, to_json
from memd_core.language import english, in_language, joined, translated
from memd_core.plan import Plan
from memd_core.sentences import codes_of, renamed, stored
from memd_core.solver import solve
from tests.support import case
from tests.translations import SOURCES

AWKWARD = "St. Kitts, Trinidad and Tobago (id 7) {x}"


def plan_saying(*notices):
    return Plan(status="unknown", scenario=case("small/nominal"), notices=notices)


def reread(plan, edit=lambda data: None):
    data = json.loads(to_json(plan))
    edit(data)
    return parse_plan(json.dumps(data).encode(), "plan.json")


def in_chinese(text):
    with in_language("zh"):
        return translated(text)


def test_a_name_is_translated_whole_whatever_words_it_holds():
    twice = "Point {point} is served from more than one reserve: {others} and {last}."
    assert "Trinidad and Tobago" in in_chinese(english(twice, point="1", others=["Trinidad and Tobago"], last="B"))
    plan = plan_saying(joined(stored("reserve_inland", reserve=AWKWARD), stored("set_approach")))
    for copy in (plan, reread(plan), pickle.loads(pickle.dumps(plan)), plan.changed(status="infeasible")):
        assert AWKWARD in in_chinese(copy.notices[0]) and "inland" not in in_chinese(copy.notices[0])
        assert copy.notices == plan.notices


def test_the_file_has_plain_english_with_the_codes_beside_it():
    text = "No craft that can get there in time can carry its 12.5 units."
    data = plan_saying(stored("load_too_large", load=12.5)).model_dump()
    assert data["notices"] == (text,) and type(data["notices"][0]) is str
    assert data["codes"] == ({"text": text, "sentences": ({"code": "load_too_large", "values": {"load": 12.5}},)},)


def test_a_code_outlives_a_rewording_of_its_english(monkeypatch):
    with monkeypatch.context() as earlier_release:
        earlier_release.setitem(sentences.MESSAGES, "stock_used_up", "{reserve} ran dry.")
        earlier_release.setitem(sentences._CODES, "{reserve} ran dry.", "stock_used_up")
        content = to_json(plan_saying(stored("stock_used_up", reserve="A"))).encode()
    (notice,) = parse_plan(content, "plan.json").notices
    assert notice == "A ran dry." and in_chinese(notice) == in_chinese(stored("stock_used_up", reserve="A")) != notice


@pytest.mark.parametrize(
    "edit",
    [
        lambda data: data.pop("codes"),
        lambda data: data["codes"][0]["sentences"][0].update(code="of_a_later_release"),
        lambda data: data["codes"][0]["sentences"][0].update(values={}),
    ],
)
def test_with_no_usable_code_the_values_are_read_from_the_english(edit):
    text = joined(stored("too_far", reserve="St. Louis", hours=1234.5, deadline=3), stored("no_craft"))
    (notice,) = reread(plan_saying(text), edit).notices
    assert (in_chinese(notice), codes_of(notice)) == (in_chinese(text), {"too_far", "no_craft"})
    assert renamed(notice, {"reserves": {"St. Louis": "Dakar"}}) == text.replace("St. Louis", "Dakar")


def test_damaged_codes_are_refused_by_their_place():
    with pytest.raises(InputError, match=r"codes\[0\]"):
        reread(plan_saying(stored("no_craft")), lambda data: data["codes"][0].update(sentences=7))


def test_renaming_a_port_changes_neither_our_words_nor_a_point_of_that_name():
    text = stored("reached_once", point="Point", reserve=["Point", "Point 7"])
    expected = stored("reached_once", point="Point", reserve=["Dover", "Point 7"])
    assert renamed(text, {"reserves": {"Point": "Dover"}}) == expected


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"fleet.ready_h": 99},
        {"fleet.capacity": 3, "policy.build_budget": 1},
        {"fleet.ready_h": 99, "policy.shortfall": "serve_most"},
        {"policy.reserve_count": 1, "policy.survive_outage": True},
    ],
)
def test_every_text_of_a_solved_plan_has_its_codes(settings):
    scenario = case("small/nominal", settings)
    plan, texts = solve(scenario, travel_for(scenario), effort=0.01, workers=1), set()
    plan.with_texts(lambda text: texts.add(text) or text)
    assert {each.text for each in reread(plan).codes} == texts - {""} != set()


def test_every_code_is_used_and_is_given_its_values():
    used = set()
    for source in (path.read_text(encoding="utf-8") for path in SOURCES):
        for call in ast.walk(ast.parse(source)) if "stored(" in source else ():
            if isinstance(call, ast.Call) and getattr(call.func, "id", "") == "stored":
                code = call.args[0].value
                given = {keyword.arg for keyword in call.keywords}
                wanted = {key for _, key, *_ in Formatter().parse(sentences.MESSAGES[code]) if key}
                assert given == wanted or None in given, code
                used.add(code)
    assert used == sentences.MESSAGES.keys()


def test_a_sentence_in_the_wording_of_an_earlier_release_is_translated():
    earlier = "The points need 9 units, but stock and ship limits let the reserves in reach (A, B) send 7: 2 short."
    with in_language("zh"):
        assert translated(earlier).startswith("各事故点共需 9 单位")
