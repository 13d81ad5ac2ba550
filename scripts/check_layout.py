"""Checks that imports follow the order of the folders, that none run in a circle, and that no folder is crowded."""

from __future__ import annotations

import ast
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import graphlib
from package import ROOT, shipped_files

# A module may import from its own level and from those before it. Within a level, folders only must not form a circle.
LEVELS = (
    "i18n core/basics core/geometry core/model",
    "core/text core/survey core/timber core/canopy core/mensuration core/growth core/fieldwork",
    "core/solvers core/solvers/packing core/solvers/even core/solvers/article core/review core/trails"
    " core/trails/layout",
    "core/planning core",
    "layers layers/basics layers/options layers/reading layers/trails layers/canopy",
    "layers/run layers/saved",
    "layers/output layers/charts layers/export layers/report layers/field layers/live",
    "algorithms",
    "ui/controls ui/pages ui .",
)
_LEVEL_OF = {Path(folder): level for level, folders in enumerate(LEVELS) for folder in folders.split()}
_FOR_ALL = {Path("assets.py"), Path("dependencies.py"), Path("__init__.py")}
_MOST_MODULES = 16


def imports_of(path: Path) -> Iterator[tuple[Path | str, bool]]:
    """Each module of ours or outside package that the file imports, and whether a function imports it late."""
    tree = ast.parse((ROOT / path).read_text(encoding="utf-8"))
    late = {node for parent in ast.walk(tree) if isinstance(parent, ast.FunctionDef) for node in ast.walk(parent)}
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from ((alias.name, node in late) for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield str(node.module), node in late
        elif isinstance(node, ast.ImportFrom):
            base = path.parents[node.level - 1].joinpath(*(node.module or "").split("."))
            for alias in node.names:
                candidates = base / f"{alias.name}.py", Path(f"{base}.py"), base / "__init__.py"
                yield next(found for found in candidates if (ROOT / found).exists()), node in late


def faults() -> Iterator[str]:
    modules = [path for path in shipped_files() if path.suffix == ".py"]
    sizes = Counter(path.parent.as_posix() for path in modules if path.name != "__init__.py")
    yield from (f"{folder} has {size} modules: split it" for folder, size in sizes.items() if size > _MOST_MODULES)
    unlisted = {path.parent.as_posix() for path in modules if path.parent not in _LEVEL_OF}
    if unlisted:
        yield f"Give these folders a place in LEVELS: {', '.join(sorted(unlisted))}"
        return
    graph = graphlib.TopologicalSorter()  # of modules, and apart from them, of folders
    for path in modules:
        for target, late in imports_of(path):
            if isinstance(target, str):
                if path.parts[0] == "core" and target.startswith(("qgis", "PyQt", "osgeo")):
                    yield f"{path} imports {target}, but core runs without QGIS"
                continue
            if target not in _FOR_ALL and target.parent != path.parent:
                graph.add(path.parent, target.parent)
                if _LEVEL_OF[target.parent] > _LEVEL_OF[path.parent]:
                    yield f"{path} imports {target}, whose folder comes later"
            if not (late and path in _FOR_ALL):  # the root's classFactory loads the whole plugin
                graph.add(path, target)
    try:
        graph.prepare()
    except graphlib.CycleError as error:
        yield "Imports run in a circle: " + " < ".join(map(str, error.args[1]))


if __name__ == "__main__":
    sys.exit("\n".join(dict.fromkeys(faults())) or None)
