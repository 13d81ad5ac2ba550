import ast
import functools
import importlib

from thinning_planner.tests.reference import ROOT


def dotted(node):
    if isinstance(node, ast.Attribute):
        return [*dotted(node.value), node.attr]
    return [getattr(node, "id", None)]


def test_every_qgis_name_in_the_source_exists_in_this_version():
    """QGIS moves its enums between versions, and mypy cannot see into it."""
    unknown = []
    for path in (path for folder in ("algorithms", "i18n", "layers", "ui") for path in (ROOT / folder).rglob("*.py")):
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        imports = [
            node for node in nodes if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("qgis")
        ]
        modules = {alias.name: importlib.import_module(node.module) for node in imports for alias in node.names}
        for names in (dotted(node) for node in nodes if isinstance(node, ast.Attribute)):
            try:
                if names[0] in modules:
                    functools.reduce(getattr, names, modules[names[0]])
            except AttributeError:
                unknown.append(f"{path.name}: {'.'.join(names)}")
    assert unknown == []
