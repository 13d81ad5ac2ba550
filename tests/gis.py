"""Layers in and out of the algorithms, through QGIS alone."""

import json
import sys
from pathlib import Path

import pytest
from qgis.core import (
    NULL,
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsGeometry,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProject,
    QgsVectorLayer,
)

from thinning_planner.tests.reference import random_stand

UTM, ORIGIN = "EPSG:32639", (500_000, 6_200_000)
in_russian = pytest.mark.parametrize("language", ["ru_RU"], indirect=True)


def layer_of(shapes, columns, crs=UTM, kind="Point", name="trees"):
    """Shapes are WKT, or metres from ORIGIN. A column's type follows its values."""
    types = {bool: "boolean", int: "integer", float: "double", str: "string(0)"}
    fields = [
        f"field={field}:{types[next((type(value) for value in values if value is not None), str)]}"
        for field, values in columns.items()
    ]
    layer = QgsVectorLayer(f"{kind}?" + "&".join(fields), name, "memory")
    layer.setCrs(QgsCoordinateReferenceSystem(crs))
    features = []
    for row, shape in enumerate(shapes):
        features.append(QgsFeature(layer.fields()))
        features[-1].setAttributes([values[row] for values in columns.values()])
        if shape is not None:
            wkt = shape if isinstance(shape, str) else f"Point ({shape[0] + ORIGIN[0]} {shape[1] + ORIGIN[1]})"
            features[-1].setGeometry(QgsGeometry.fromWkt(wkt))
    assert layer.dataProvider().addFeatures(features)[0]
    layer.updateExtents()
    return layer


def survey(trees=60, seed=0):
    """Positions and columns as a surveyor would round them."""
    stand = random_stand(trees, seed, species=["сосна", "берёза", "ель"])
    return stand.xy.round(2).tolist(), {
        "tree_no": [f"{number:03}" for number in range(1, trees + 1)],
        "species": stand.species.tolist(),
        "dbh_cm": (100 * stand.diameter).round(1).tolist(),
    }


def tree_layer(trees=60, crs=UTM, **changes):
    """A column given as None is left out."""
    xy, columns = survey(trees)
    return layer_of(xy, {name: values for name, values in {**columns, **changes}.items() if values is not None}, crs)


def wkt(kind, *rings):
    """From corners in metres from ORIGIN."""
    text = ", ".join("(" + ", ".join(f"{x + ORIGIN[0]} {y + ORIGIN[1]}" for x, y in ring) + ")" for ring in rings)
    return f"{kind} ({text})" if kind == "Polygon" else f"{kind} {text}"


def ring(left, bottom, right, top):
    return [(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)]


def column(layer, name):
    values = [feature[name] for feature in sorted(layer.getFeatures(), key=QgsFeature.id)]
    return [None if type(value) is type(NULL) else value for value in values]


def points(layer):
    vertices = [feature.geometry().vertexAt(0) for feature in sorted(layer.getFeatures(), key=QgsFeature.id)]
    return [(vertex.x(), vertex.y()) for vertex in vertices]


def content(layer):
    return json.dumps(
        [(feature.attributes(), feature.geometry().asWkt()) for feature in layer.getFeatures()], default=str
    )


def opened(path):
    layer = QgsVectorLayer(str(path), "file", "ogr")
    assert layer.isValid()
    return layer


class Log(QgsProcessingFeedback):
    def __init__(self):
        super().__init__()
        self.lines, self.warnings = [], []

    def pushInfo(self, text):  # noqa: N802
        if not text.startswith("Results: "):  # Processing's own line
            self.lines.append(text)

    def pushWarning(self, text):  # noqa: N802
        self.lines.append(text)
        self.warnings.append(text)


def import_processing():
    """Processing is a plugin, which only QGIS's own programs put on Python's path."""
    plugins = str(Path(QgsApplication.pkgDataPath(), "python", "plugins"))
    if plugins not in sys.path:
        sys.path.append(plugins)
    import processing

    return processing


class Run(dict):
    """The results of `processing.run`, with its log and its OUTPUT as a layer."""

    def __init__(self, name, feedback=None, **parameters):
        self.context, feedback = QgsProcessingContext(), feedback or Log()
        self.context.setProject(QgsProject.instance())
        # As a child, it leaves each output as its source, and the temporary layers in the context.
        super().__init__(
            import_processing().run(name, parameters, None, feedback, self.context, is_child_algorithm=True)
        )
        self.log, self.warnings = "\n".join(feedback.lines), "\n".join(feedback.warnings)
        self.layer = self.output("OUTPUT") if "OUTPUT" in self else None

    def output(self, name):
        return self.context.takeResultLayer(self[name]) or opened(self[name])

    @property
    def status(self):
        return column(self.layer, "status")


def mark(layer, **parameters):
    return Run("thinning:marktrees", INPUT=layer, **parameters)


def import_survey(path, **parameters):
    return Run("thinning:importsurvey", FILE=path, **parameters)


def refused(words):
    return pytest.raises(QgsProcessingException, match=words)
