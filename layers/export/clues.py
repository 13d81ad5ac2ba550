"""What leads a crew to the right tree: the step from the one before, its neighbours, and any look-alike."""

from __future__ import annotations

import numpy as np
from qgis.core import QgsCoordinateTransform, QgsDistanceArea, QgsPointXY

from ...core import Estimated, Reason
from ...core.basics.arrays import Array
from ...core.fieldwork.nearby_stems import NEIGHBOURS, find_look_alikes, find_nearest_stems
from ...i18n import number, tr
from ..basics.feature_table import Column
from ..reading.coordinates import make_wgs84, transform_points
from ..run.result import Result

TRUE, MAGNETIC, GRID = "true", "magnetic", "grid"
_STEM_BYTES = 66  # with their directions and distances, three stems then fit the 254 bytes of a shapefile's text


def build_clue_columns(result: Result, trees: Array, walk: Array) -> list[Column]:
    """Returns the clues with a value for each of `trees`. Only those that are in `walk` have a step."""
    survey, planned = result.survey, result.whole.cutting_area
    standing = planned.reason != Reason.NOT_FOUND.value
    bearings, steps, twins = (np.full(len(survey.stand), None, object) for _ in range(3))

    in_same_stand = planned.home[walk[:-1]] == planned.home[walk[1:]]
    before, after = walk[:-1][in_same_stand], walk[1:][in_same_stand]
    degrees, metres = _measure_steps(result, before, after)
    bearings[after], steps[after] = np.where(metres > 0, degrees.round(1) % 360, None), metres.round(2)

    cut = trees[~planned.keep[trees]]
    for tree, twin in zip(cut.tolist(), find_look_alikes(survey.stand, cut, standing & planned.keep).tolist()):
        if twin >= 0:
            twins[tree] = survey.numbers[survey.row_of_tree[twin]] or "?"
    return [
        Column.of("bearing", float, bearings[trees].tolist()),
        Column.of("step_m", float, steps[trees].tolist()),
        Column.of("neighbours", str, _describe_neighbours(result, trees, standing)),
        Column.of("look_alike", str, twins[trees].tolist()),
        Column.of("north_ref", str, [_choose_north(result)] * len(trees)),
    ]


def _measure_steps(result: Result, starts: Array, ends: Array) -> tuple[Array, Array]:
    """Returns the bearing in degrees and the distance in metres from each tree of `starts` to that of `ends`."""
    survey = result.survey
    east, north = (survey.stand.xy[ends] - survey.stand.xy[starts]).T
    if _choose_north(result) == GRID:
        azimuths = np.arctan2(east, north)
    else:
        ruler, degrees = (
            QgsDistanceArea(),
            transform_points(survey.map_xy[survey.row_of_tree], make_wgs84_transform(result)),
        )
        ruler.setEllipsoid("EPSG:7030")
        points = [QgsPointXY(x, y) for x, y in degrees.tolist()]
        azimuths = np.array([ruler.bearing(points[a], points[b]) for a, b in zip(starts.tolist(), ends.tolist())])
    return (np.degrees(azimuths) - result.settings["DECLINATION"]) % 360, np.hypot(east, north)


def _describe_neighbours(result: Result, trees: Array, standing: Array) -> list[str | None]:
    nearest = find_nearest_stems(result.survey.stand, trees, standing)
    found = nearest >= 0
    stems = _describe_stems(result, np.unique(nearest[found]))
    degrees, metres = _measure_steps(result, np.repeat(trees, NEIGHBOURS)[found.ravel()], nearest[found])
    texts, unit = np.full(nearest.shape, "", object), tr("m")
    texts[found] = [
        f"{format_step(bearing, distance, unit)} {stems[stem]}"
        for bearing, distance, stem in zip(degrees.tolist(), metres.tolist(), nearest[found].tolist())
    ]
    return ["; ".join(filter(None, row)) or None for row in texts.tolist()]


def _describe_stems(result: Result, trees: Array) -> dict[int, str]:
    """Each tree's species, diameter and fate, with a long name of a species shortened."""
    stand, keep, texts = result.survey.stand, result.whole.cutting_area.keep, {}
    estimated = stand.is_estimated(Estimated.DIAMETER)
    stays, goes, dead, size = tr("stays"), tr("to cut"), tr("dead") + ", ", tr("{width} cm", width="{}")
    for tree in trees.tolist():
        text = ("≈" if estimated[tree] else "") + size.format(round(100 * stand.diameter.item(tree))) + ", "
        text += ("" if stand.alive[tree] else dead) + (stays if keep[tree] else goes)
        texts[tree] = f"{_shorten_text(stand.species[tree], _STEM_BYTES - len(text.encode()) - 1)} {text}".lstrip()
    return texts


def _shorten_text(text: str, most_bytes: int) -> str:
    encoded = text.encode()
    return text if len(encoded) <= most_bytes else encoded[: most_bytes - 1].decode(errors="ignore") + "."


def format_step(bearing: float | None, metres: float, unit: str) -> str:
    """A direction and distance as a hand compass and a tape give them. Stems on one spot have no direction."""
    distance = f"{number(metres, '.1f')} {unit}"
    return distance if bearing is None or not metres else f"{round(bearing) % 360}° {distance}"


def make_wgs84_transform(result: Result) -> QgsCoordinateTransform:
    return QgsCoordinateTransform(result.survey.rows.crs, make_wgs84(), result.survey.rows.transform_context)


def _choose_north(result: Result) -> str:
    if not make_wgs84_transform(result).isValid():
        return GRID
    return MAGNETIC if result.settings["DECLINATION"] else TRUE


def name_north(result: Result) -> str:
    """A few words on the north that the bearings count from, for a heading."""
    north = _choose_north(result)
    if north == GRID and result.settings["DECLINATION"]:
        return tr("from the grid's north, less the declination")
    return {TRUE: tr("from true north"), MAGNETIC: tr("from magnetic north"), GRID: tr("from the grid's north")}[north]


def describe_north(result: Result) -> str:
    """Sentences that say which north the bearings count from, and what that means for a compass."""
    north, declination = _choose_north(result), float(result.settings["DECLINATION"])
    if north == TRUE:
        return tr("Bearings count from true north. Allow for the magnetic declination on your compass.")
    if north == MAGNETIC:
        return tr(
            "Bearings count from magnetic north, with a declination of {degrees:+g}° (east is positive). "
            "Use the compass without correction.",
            degrees=declination,
        )
    text = tr("Bearings count from the grid's north, because no CRS places the trees on Earth.")
    if declination:
        text += " " + tr("A declination of {degrees:+g}° is subtracted.", degrees=declination)
    return text


def describe_tops(result: Result) -> str:
    """What the crew must know where the trees are tops seen from above, and otherwise ""."""
    if not result.survey.stand.is_seen_from_above:
        return ""
    return tr("Diameters are estimates, and unlisted trees stand between the listed ones.")


def describe_look_alike(tree_number: str | None) -> str:
    if tree_number is None:
        return ""
    return tr("Use the calliper: tree {number} looks the same and stays.", number=tree_number)
