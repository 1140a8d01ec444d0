"""What the dashboard does with a field follows from its declaration."""

from types import SimpleNamespace

from dashboard.page.renaming import same_problem
from dashboard.reports.studies.input_changes import input_rows
from geodata.tables.declarations import LISTS
from memd_core.studies.comparison import input_changes
from tests.geodata.tables.declared_values import ATTRIBUTES, BEFORE, with_new_value


def test_a_change_of_any_field_is_listed_in_words_and_is_a_new_problem_only_if_it_affects_the_plan():
    for kind, attribute in ATTRIBUTES:
        after = with_new_value(BEFORE, kind, attribute)
        rows = input_rows([SimpleNamespace(scenario=each) for each in (BEFORE, after)], input_changes(BEFORE, after))
        assert rows and all("_" not in label and old != new for label, old, new in rows), attribute
        assert same_problem(BEFORE, after) == (attribute in LISTS[kind].labels_only), attribute
