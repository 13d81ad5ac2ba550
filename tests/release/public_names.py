"""Lists what a script written against the plugin can rely on, as flat facts: a name and its value."""

import dataclasses
import enum
import inspect
import re

from qgis.core import QgsApplication

from thinning_planner import core
from thinning_planner.tests.gis import layer_of, mark, opened, ring, tree_layer, wkt
from thinning_planner.tests.reference import ROOT


def python_facts():
    facts = {}
    for name in core.__all__:
        found = getattr(core, name)
        facts[name] = "exported"
        if inspect.isclass(found) and issubclass(found, enum.Enum):
            facts.update({f"{name}.{member.name}": member.value for member in found})
        elif inspect.isclass(found) and issubclass(found, Exception):
            facts[f"{name} is a ValueError"] = issubclass(found, ValueError)
        else:
            facts.update(_arguments(name, found))
            facts.update(_members(name, found) if inspect.isclass(found) else {})
    stand = core.sample_stand(20)
    facts.update(_members("AreaMarking.parts[0]", type(core.plan_area(stand, [core.Compartment("", None)]).parts[0])))
    facts.update(_members("Marking.notices[0]", type(core.plan(stand).notices[0])))
    facts.update(_members("Figures.species[name]", type(core.plan(stand).before.species["pine"])))
    return facts


def processing_facts():
    facts = {}
    for algorithm in QgsApplication.processingRegistry().providerById("thinning").algorithms():
        for parameter in algorithm.parameterDefinitions():
            key, default = f"{algorithm.id()} {parameter.name()}", parameter.defaultValue()
            required = not parameter.flags() & parameter.Flag.FlagOptional and default is None
            facts[key] = [parameter.type(), default, "required" if required else "optional"]
            if parameter.type() == "enum":
                facts.update({f"{key} ({index})": label for index, label in enumerate(parameter.options())})
        facts.update({f"{algorithm.id()} gives {out.name()}": out.type() for out in algorithm.outputDefinitions()})
    return facts


def field_facts(folder):
    stands = layer_of([wkt("Polygon", ring(-1, -1, 40, 40))], {"name": ["A"]}, kind="Polygon")
    run = mark(tree_layer(), STANDS=stands, STAND_FIGURES="memory:", CUT_LIST=folder / "cut.gpkg")
    layers = {"OUTPUT": run.layer, "STAND_FIGURES": run.output("STAND_FIGURES"), "CUT_LIST": opened(run["CUT_LIST"])}
    return {
        f"{name}.{field.name()}": "number" if field.isNumeric() else "text"
        for name, layer in layers.items()
        for field in layer.fields()
    }


def make_facts():
    targets = re.findall(r"(?m)^([a-z-]+):", (ROOT / "Makefile").read_text(encoding="utf-8"))
    return dict.fromkeys(targets, "target")


def _arguments(name, function):
    facts = {}
    for place, argument in enumerate(inspect.signature(function).parameters.values()):
        if argument.kind == argument.VAR_KEYWORD:
            continue
        default = "required" if argument.default is argument.empty else repr(argument.default)
        facts[f"{name}({argument.name})"] = ["keyword" if argument.kind == argument.KEYWORD_ONLY else place, default]
    return facts


def _members(name, kind):
    members = {*dir(kind), *(field.name for field in dataclasses.fields(kind))}
    return {f"{name}.{member}": "member" for member in sorted(members) if not member.startswith("_")}
