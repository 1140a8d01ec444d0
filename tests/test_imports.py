"""No modules import each other in a circle, even inside a function or only for their types."""

from graphlib import CycleError, TopologicalSorter

import grimp


def circle_in(graph):
    """The modules of one circle, or None."""
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    try:
        TopologicalSorter(imports).prepare()
    except CycleError as error:
        return error.args[1]
    return None


def test_no_modules_import_each_other():
    graph = grimp.build_graph("dashboard", "geodata", "memd_core", cache_dir=None)
    assert circle_in(graph) is None
    graph.add_import(importer="memd_core.scenario", imported="memd_core.plan")
    assert {"memd_core.scenario", "memd_core.plan"} <= set(circle_in(graph))
