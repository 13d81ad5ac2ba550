"""Resolves the Qt names of the plugin, or of the given files, against real PyQt6, which QGIS 4 runs on.

It follows imports, enums, constructors' keywords, and the methods of objects whose class the file states.
A line that ends in `# Qt 5 only` is left out.
"""

from __future__ import annotations

import ast
import importlib
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from package import ROOT, shipped_files
from PyQt6 import QtCore, QtGui, QtWidgets

# QGIS's qgis.PyQt keeps these where Qt 5 had them.
QtWidgets.QAction, QtWidgets.QShortcut = QtGui.QAction, QtGui.QShortcut
# As annotations, these stand for any of their subclasses.
_VAGUE = (QtCore.QObject, QtCore.QEvent, QtWidgets.QWidget)


class Resolver(ast.NodeVisitor):
    def __init__(self) -> None:
        self.known: dict[str, Any] = {}  # an expression's text: the Qt object, or the class that it is an instance of
        self.unknown: list[tuple[int, str]] = []

    def resolved(self, node: ast.AST | None) -> Any:
        if isinstance(node, ast.Call):
            # What a method returns is not known.
            return found if isinstance(found := self.resolved(node.func), type) else None
        if isinstance(node, (ast.Name, ast.Attribute)) and ast.unparse(node) in self.known:
            return self.known[ast.unparse(node)]
        return getattr(self.resolved(node.value), node.attr, None) if isinstance(node, ast.Attribute) else None

    def visit(self, node: ast.AST) -> None:
        if isinstance(node, ast.ImportFrom):
            self._import(node)
        elif isinstance(node, (ast.ClassDef, ast.FunctionDef, ast.Lambda)):
            self._scope(node)
        else:
            self.generic_visit(node)
        if isinstance(node, ast.Attribute):
            self._attribute(node)
        elif isinstance(node, ast.Call):
            self._keywords(node)
        elif isinstance(node, ast.arg):
            found = self.resolved(node.annotation)
            self.known[node.arg] = self.known.get("self") if node.arg == "self" else None if found in _VAGUE else found
        elif isinstance(node, ast.Assign):
            for target in node.targets:
                self._assign(target, node.value)

    def _import(self, node: ast.ImportFrom) -> None:
        if (node.module or "").startswith("PyQt"):
            self.unknown.append((node.lineno, f"{node.module} in QGIS: use qgis.PyQt"))
        elif (node.module or "").startswith("qgis.PyQt"):
            module = node.module.replace("qgis.PyQt", "PyQt6")
            for alias in node.names:
                try:
                    found = getattr(importlib.__import__(module, fromlist=[alias.name]), alias.name)
                    self.known[alias.asname or alias.name] = found
                except (ImportError, AttributeError):
                    self.unknown.append((node.lineno, f"{module}.{alias.name}"))

    def _scope(self, node: ast.ClassDef | ast.FunctionDef | ast.Lambda) -> None:
        outer = dict(self.known)
        if isinstance(node, ast.ClassDef):
            base = self.resolved(node.bases[0]) if node.bases else None
            self.known["self"] = base
            self.known.update((f"self.{name}", None) for name in _members(node))
        self.generic_visit(node)
        if not isinstance(node, ast.ClassDef):
            outer.update((text, found) for text, found in self.known.items() if text.startswith("self."))
        self.known = outer

    def _assign(self, target: ast.expr, value: ast.expr | None) -> None:
        if isinstance(target, ast.Tuple):
            values = value.elts if isinstance(value, ast.Tuple) else [None] * len(target.elts)
            for pair in zip(target.elts, values):
                self._assign(*pair)
        else:
            self.known[ast.unparse(target)] = self.resolved(value)

    def _attribute(self, node: ast.Attribute) -> None:
        owner = self.resolved(node.value)
        if (
            isinstance(owner, (type, type(QtCore)))
            and ast.unparse(node) not in self.known
            and not hasattr(owner, node.attr)
        ):
            self.unknown.append((node.end_lineno, f"{owner.__name__}.{node.attr}"))

    def _keywords(self, node: ast.Call) -> None:
        """A constructor takes its own arguments, which its docstring lists, and any property or signal."""
        made = self.known.get("self") if ast.unparse(node.func) == "super().__init__" else self.resolved(node)
        for name in (keyword.arg for keyword in node.keywords if keyword.arg and hasattr(made, "staticMetaObject")):
            is_signal = isinstance(getattr(made, name, None), QtCore.pyqtSignal)
            if not is_signal and made.staticMetaObject.indexOfProperty(name) < 0 and f"{name}: " not in made.__doc__:
                self.unknown.append((node.lineno, f"{made.__name__}({name}=)"))


def _members(node: ast.ClassDef) -> Iterator[str]:
    """Yields the names that a class adds to its base."""
    for child in ast.walk(node):
        if isinstance(child, ast.FunctionDef):
            yield child.name
        elif isinstance(getattr(child, "ctx", None), ast.Store):
            yield ast.unparse(child).removeprefix("self.")


def faults(path: Path) -> Iterator[str]:
    source, resolver = path.read_text(encoding="utf-8"), Resolver()
    resolver.visit(ast.parse(source))
    for line, name in resolver.unknown:
        if not source.splitlines()[line - 1].endswith("# Qt 5 only"):
            yield f"{path}:{line}: Qt 6 has no {name}"


if __name__ == "__main__":
    paths = [*map(Path, sys.argv[1:])] or [ROOT / path for path in shipped_files() if path.suffix == ".py"]
    sys.exit("\n".join(fault for path in paths for fault in faults(path)) or None)
