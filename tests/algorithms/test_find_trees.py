import importlib.util
import math

import numpy as np
import pytest
from osgeo import gdal, osr
from qgis.core import QgsCoordinateReferenceSystem, QgsRasterLayer, QgsRasterRange

from thinning_planner.core.text.units import Length
from thinning_planner.tests.crowns import SIDE, TREES, crowns
from thinning_planner.tests.gis import ORIGIN, UTM, Log, Run, column, mark, points, refused
from thinning_planner.tests.rasters import virtual_layer, write_raster
from thinning_planner.tests.reference import ROOT

pytestmark = pytest.mark.usefixtures("provider")
SHARED = ROOT.parent / "shared"
FOOT = 0.3048
IN_FEET = "+proj=utm +zone=39 +datum=WGS84 +units=ft"
NORTH_UP = (0.5, 0, 0, -0.5)


def reference(crs):
    found = osr.SpatialReference()
    found.SetFromUserInput(crs)
    found.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return found


def moved(xy, source, target):
    change = osr.CoordinateTransformation(reference(source), reference(target))
    return np.array(change.TransformPoints(np.asarray(xy, float).tolist()))[:, :2]


def ground(x, y):
    return 300 + 0.3 * x + 0.1 * y


def surface(x, y):
    return ground(x, y) + crowns(x, y)


def times(factor, values=crowns):
    return lambda x, y: values(x, y) * factor


@pytest.fixture
def raster(tmp_path):
    """Writes bands, each a function of metres from ORIGIN, on a grid around the stand. `cell` is in the CRS's units."""

    def write(*bands, crs=UTM, cell=NORTH_UP, shape=(130, 130), kind=gdal.GDT_Float32, change=None, options=()):
        path = tmp_path / f"raster{len(list(tmp_path.iterdir()))}.tif"
        steps = np.reshape(cell, (2, 2))
        corner = moved([np.add(ORIGIN, SIDE / 2)], UTM, crs or UTM)[0] - steps @ shape[::-1] / 2
        centres = corner + (np.indices(shape)[::-1].reshape(2, -1).T + 0.5) @ steps.T
        x, y = ((centres if crs in (UTM, "") else moved(centres, crs, UTM)) - ORIGIN).T
        dataset = gdal.GetDriverByName("GTiff").Create(str(path), *shape[::-1], len(bands), kind, list(options))
        dataset.SetGeoTransform((corner[0], *steps[0], corner[1], *steps[1]))
        if crs:
            dataset.SetSpatialRef(reference(crs))
        for number, values in enumerate(bands, 1):
            cells = np.asarray(values(x, y), float).tobytes()
            dataset.GetRasterBand(number).WriteRaster(0, 0, *shape[::-1], cells, buf_type=gdal.GDT_Float64)
        if change:
            change(dataset)
        return path

    return write


def find(canopy, **parameters):
    return Run("thinning:findtrees", CANOPY=canopy, **parameters)


def assert_finds_the_trees(run, crs=UTM, trees=TREES):
    xy, heights = moved(points(run.layer), crs, UTM) - ORIGIN, column(run.layer, "height_m")
    assert column(run.layer, "tree_no") == list(range(1, len(trees) + 1))
    for x, y, height in trees:
        away = np.hypot(*(xy - (x, y)).T)
        assert away.min() < 0.7
        assert heights[away.argmin()] == pytest.approx(height, abs=1.2)


COS, SIN = 0.5 * math.cos(0.5), 0.5 * math.sin(0.5)
GRIDS = {
    "plain": {},
    "south up": {"cell": (0.5, 0, 0, 0.5)},
    "oblong": {"cell": (0.25, 0, 0, -0.8), "shape": (80, 260)},
    "rotated": {"cell": (COS, SIN, SIN, -COS), "shape": (180, 180)},
    "5 cm": {"cell": (0.05, 0, 0, -0.05), "shape": (1203, 1207)},
    "degrees": {"crs": "EPSG:4326", "cell": (5e-6, 0, 0, -5e-6), "shape": (120, 210)},
    "web mercator": {"crs": "EPSG:3857", "cell": (1.4, 0, 0, -1.4), "shape": (84, 84)},
    "no crs": {"crs": ""},
}


@pytest.mark.parametrize("grid", GRIDS.values(), ids=GRIDS)
def test_any_grid_gives_the_trees_in_its_own_crs(raster, grid):
    crs = grid.get("crs", UTM)
    terrain = raster(ground, cell=(2, 0, 0, -2), shape=(60, 60))
    for run in (find(raster(crowns, **grid)), find(raster(surface, **grid), TERRAIN=terrain)):
        assert_finds_the_trees(run, crs or UTM)
        assert (run.layer.crs().authid(), run.warnings) == (crs, "")


@pytest.mark.parametrize("grid", ["rotated", "5 cm", "degrees"])
def test_the_terrain_may_have_any_grid(raster, grid):
    assert_finds_the_trees(find(raster(surface, shape=(120, 120)), TERRAIN=raster(ground, **GRIDS[grid])))


@pytest.mark.parametrize(("shift", "warns"), [("", True), (" +towgs84=23.57,-140.95,-79.8", False)])
def test_a_terrain_with_no_datum_shift_is_warned_of(raster, shift, warns):
    local = "+proj=tmerc +lon_0=51.0001 +k=0.9996 +x_0=500000 +ellps=krass +units=m" + shift
    run = find(raster(surface, shape=(120, 120)), TERRAIN=raster(ground, crs=local))
    assert ("no datum shift" in run.warnings) == warns


def with_holes(filling, values=crowns):
    return lambda x, y: np.where((x < 1) | (np.arange(len(x)) % 17 == 0), filling, values(x, y))


def declare(value):
    return lambda dataset: dataset.GetRasterBand(1).SetNoDataValue(value)


@pytest.mark.parametrize("filling", [math.nan, -9999, 9999, 3.4e38, -3.4e38, math.inf, 55.5])
def test_no_data_is_neither_a_tree_nor_the_ground(raster, filling):
    change = declare(filling) if filling == 55.5 else None
    assert_finds_the_trees(find(raster(with_holes(filling), change=change)))
    assert_finds_the_trees(find(raster(surface), TERRAIN=raster(with_holes(filling, ground), change=change)))


def test_a_mask_and_an_alpha_band_hide_cells(raster):
    def hide_first_rows(dataset):
        dataset.CreateMaskBand(gdal.GMF_PER_DATASET)
        dataset.GetRasterBand(1).GetMaskBand().WriteRaster(0, 0, 130, 130, bytes(390) + b"\xff" * 16510)

    assert_finds_the_trees(find(raster(lambda x, y: np.where(y > 61, 50, crowns(x, y)), change=hide_first_rows)))
    run = find(raster(with_holes(50), with_holes(0, lambda x, _: x * 0 + 255), options=["ALPHA=YES"]))
    assert_finds_the_trees(run)
    assert not run.warnings


def as_vrt(path):
    gdal.Translate(f"{path}.vrt", str(path))
    return QgsRasterLayer(f"{path}.vrt")


def with_option(path):
    """Only the option makes GDAL prefer the true place, in a world file, to the wrong one inside."""
    dataset = gdal.Open(str(path), gdal.GA_Update)
    x, across, _, y, _, down = dataset.GetGeoTransform()
    path.with_suffix(".tfw").write_text(f"{across}\n0\n0\n{down}\n{x + across / 2}\n{y + down / 2}\n")
    dataset.SetGeoTransform((x + 500, across, 0, y, 0, down))
    del dataset
    return QgsRasterLayer(f"{path}|option:GEOREF_SOURCES=WORLDFILE,INTERNAL")


@pytest.mark.parametrize("make", [lambda path: QgsRasterLayer(str(path)), as_vrt, with_option, virtual_layer])
def test_any_kind_of_layer_is_read_with_the_no_data_set_on_it(raster, make):
    def masked(path, low, high):
        layer = make(path)
        layer.dataProvider().setUserNoDataValue(1, [QgsRasterRange(low, high)])
        return layer

    terrain = masked(raster(with_holes(0, with_holes(-9999, ground))), 0, 0)
    for run in (
        find(masked(raster(with_holes(55.1)), 55.1, 55.1)),
        find(masked(raster(with_holes(60, with_holes(7)), change=declare(7)), 50, math.nan)),
        find(make(raster(surface)), TERRAIN=masked(raster(with_holes(260, ground)), 250, 270)),
        find(raster(surface), TERRAIN=terrain),
    ):
        assert_finds_the_trees(run)
    assert_finds_the_trees(find(make(raster(with_holes(55.5), change=declare(55.5)))))


def test_a_no_data_value_that_is_switched_off_is_data(raster):
    terrain = QgsRasterLayer(str(raster(times(0), change=declare(0))))
    with refused("does not lie under"):
        find(raster(crowns), TERRAIN=terrain)
    terrain.dataProvider().setUseSourceNoDataValue(1, False)
    assert_finds_the_trees(find(raster(crowns), TERRAIN=terrain))


def test_the_files_behind_a_layer_are_not_overwritten(raster):
    for make in (as_vrt, with_option, virtual_layer):
        path = raster(crowns)
        with refused("never overwritten"):
            find(make(path), OUTPUT=path)


def test_a_vertical_crs_that_the_heights_contradict_is_asked_about(raster):
    feet, metres = {"crs": UTM + "+8228"}, {"crs": UTM + "+5703"}
    for canopy, others, unit in (
        (raster(crowns, **feet), {}, Length.METRE),
        (raster(times(4), **metres), {}, None),
        (raster(times(100), **metres), {}, Length.CENTIMETRE),
        (raster(surface, **feet), {"TERRAIN": raster(ground)}, Length.METRE),
        (raster(surface), {"TERRAIN": raster(ground, **feet)}, Length.METRE),
        (raster(surface, **feet), {"TERRAIN": raster(ground, **metres)}, Length.METRE),
        (raster(surface, **metres), {"TERRAIN": raster(ground, **feet)}, Length.METRE),
    ):
        with refused("State the unit.*HEIGHT_UNIT"):
            find(canopy, **others)
        if unit:
            assert_finds_the_trees(find(canopy, **others, HEIGHT_UNIT=int(unit)))


def test_too_large_a_raster_is_refused(tmp_path):
    path = tmp_path / "huge.vrt"
    path.write_text(
        '<VRTDataset rasterXSize="200000" rasterYSize="200000"><GeoTransform>0, 0.1, 0, 0, 0, -0.1</GeoTransform>'
        '<VRTRasterBand dataType="Float32" band="1"/></VRTDataset>'
    )
    with refused("5000 ha at 10 cm.*Clip"):
        find(path)


def test_stated_units_need_no_warning(raster):
    def scale(dataset):
        dataset.GetRasterBand(1).SetScale(0.01)
        dataset.GetRasterBand(1).SetOffset(-10)

    def feet(dataset):
        dataset.GetRasterBand(1).SetUnitType("ft")

    def metres(dataset):
        dataset.GetRasterBand(1).SetUnitType("metre")

    for run in (
        find(raster(lambda x, y: 100 * crowns(x, y) + 1000, kind=gdal.GDT_UInt16, change=scale)),
        find(raster(times(1 / FOOT), change=feet)),
        find(raster(times(1 / FOOT), crs=UTM + "+8228")),
        find(raster(times(10), kind=gdal.GDT_Int16), HEIGHT_UNIT=3),
        find(raster(times(1 / FOOT, surface), change=feet), TERRAIN=raster(ground, change=metres)),
        find(raster(times(1 / FOOT, surface), crs=UTM + "+8228"), TERRAIN=raster(ground, crs=UTM + "+5703")),
        find(raster(surface, crs=UTM + "+5703"), TERRAIN=raster(times(1 / FOOT, ground), crs=UTM + "+8228")),
    ):
        assert_finds_the_trees(run)
        assert not run.warnings


@pytest.mark.parametrize(("factor", "unit"), [(1 / FOOT, "feet"), (10, "dm"), (100, "cm")])
def test_an_unstated_unit_is_assumed_aloud(raster, factor, unit):
    for run in (
        find(raster(times(factor), kind=gdal.GDT_Int32)),
        find(raster(times(factor, surface)), TERRAIN=raster(times(factor, ground))),
    ):
        assert_finds_the_trees(run)
        assert f"“{unit}”" in run.warnings


@pytest.mark.parametrize(("factor", "unit"), [(1 / FOOT, "feet"), (1, "m")])
def test_a_map_in_feet_may_have_heights_in_either_unit(raster, factor, unit):
    run = find(raster(times(factor), crs=IN_FEET, cell=(1.6, 0, 0, -1.6)))
    assert_finds_the_trees(run, IN_FEET)
    assert f"“{unit}”" in run.warnings


def test_of_several_bands_the_named_one_is_read_or_else_the_first(raster):
    named = find(raster(ground, crowns, change=lambda dataset: dataset.GetRasterBand(2).SetDescription("CHM")))
    first = find(raster(crowns, ground))
    assert_finds_the_trees(named)
    assert_finds_the_trees(first)
    assert not named.warnings
    assert "band 1 was read" in first.warnings


@pytest.mark.parametrize("level", [-270, -200, 0, 2500])
@pytest.mark.parametrize("filled", [False, True])
def test_a_surface_needs_its_terrain(raster, level, filled):
    with refused("Give the terrain.*TERRAIN"):
        find(raster(lambda x, y: np.where(filled & (x < 5), 0, surface(x, y) + level)))


def test_a_surface_near_sea_level_is_questioned(raster):
    assert "give the terrain" in find(raster(lambda x, y: crowns(x, y) + 8)).warnings
    assert "give the terrain" in find(raster(lambda x, y: crowns(x, y) + 0.6 * x)).warnings


def test_what_shows_no_trees_is_refused(raster, tmp_path):
    def grey(x, y):
        return 60 + 6 * crowns(x, y)

    (tmp_path / "text.tif").write_text("no raster")
    whole = raster(crowns).read_bytes()
    (tmp_path / "half.tif").write_bytes(whole[: len(whole) // 2])
    for words, path in [
        ("bare ground", raster(ground)),
        ("photograph", raster(grey, grey, grey, kind=gdal.GDT_Byte)),
        ("photograph", raster(grey, grey, grey, kind=gdal.GDT_UInt16, options=["PHOTOMETRIC=RGB"])),
        ("photograph", raster(grey, kind=gdal.GDT_Byte)),
        ("holds no data", raster(lambda x, _: x * math.nan)),
        ("no tree of 5 m", raster(times(0))),
        ("not georeferenced", raster(crowns, crs="", change=lambda made: made.SetGeoTransform((0, 1, 0, 0, 0, 1)))),
        ("true CRS", raster(crowns, change=lambda made: made.SetSpatialRef(reference("EPSG:4326")))),
        ("too coarse", raster(crowns, cell=(30, 0, 0, -30))),
        ("could not be opened", tmp_path / "text.tif"),
        ("damaged|could not be opened", tmp_path / "half.tif"),
    ]:
        with refused(words):
            find(path)


def test_a_terrain_that_does_not_fit_is_named(raster):
    dsm = raster(surface)
    run = find(dsm, TERRAIN=raster(lambda x, y: np.where(x < 30, ground(x, y), math.nan)))
    assert_finds_the_trees(run, trees=[tree for tree in TREES if tree[0] < 30])
    assert "missing under 50%" in run.warnings
    assert "by +14 m" in find(dsm, TERRAIN=raster(lambda x, y: ground(x, y) - 14)).warnings
    assert "by -9 m" in find(dsm, TERRAIN=raster(lambda x, y: ground(x, y) + 9)).warnings
    with refused("swapped"):
        find(raster(ground), TERRAIN=dsm)
    with refused("does not lie under"):
        find(dsm, TERRAIN=raster(ground, change=lambda made: made.SetSpatialRef(reference("EPSG:32640"))))


def test_the_crs_set_on_the_layer_overrules_the_file(raster):
    layer = QgsRasterLayer(str(raster(crowns, change=lambda made: made.SetSpatialRef(reference("EPSG:4326")))))
    layer.setCrs(QgsCoordinateReferenceSystem(UTM))
    assert find(layer).layer.crs().authid() == UTM


@pytest.mark.parametrize("name", ["tops.gpkg", "tops.shp"])
@pytest.mark.parametrize("grid", ["plain", "degrees", "no crs"])
def test_the_tops_are_marked_with_no_hints(raster, tmp_path, name, grid):
    tops = find(raster(crowns, **GRIDS[grid]), OUTPUT=tmp_path / name)["OUTPUT"]
    run = mark(tops, ESTIMATE_DIAMETERS=True, MEAN_DIAMETER=22)
    assert len(run.status) == len(TREES)
    assert set(run.status) == {"cut", "keep"}


def test_no_raster_is_overwritten(raster, tmp_path):
    dsm, dtm, package = raster(surface), raster(ground), tmp_path / "flight.gpkg"
    gdal.Translate(str(package), str(raster(crowns)))
    for output in (dsm, dtm):
        with refused("never overwritten"):
            find(dsm, TERRAIN=dtm, OUTPUT=output)
    with refused("Choose another name"):
        find(package, OUTPUT=f"{package}|layername=flight")
    with refused("never overwritten"):
        find(package, OUTPUT=package)
    assert_finds_the_trees(find(package))


def test_a_cancelled_search_writes_nothing(raster, tmp_path, monkeypatch):
    monkeypatch.setattr("thinning_planner.layers.basics.task._PROGRESS_INTERVAL", -1)
    feedback, path = Log(), raster(crowns)
    feedback.progressChanged.connect(lambda percent: percent > 10 and feedback.cancel())
    with refused("Cancelled"):
        find(path, feedback=feedback, OUTPUT=tmp_path / "tops.gpkg")
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.skipif(not (SHARED / "canopy").is_dir(), reason="needs ../shared")
def test_real_tops_match_the_stem_maps():
    spec = importlib.util.spec_from_file_location("referee", SHARED / "tools" / "canopy_referee.py")
    referee, scores = importlib.util.module_from_spec(spec), []
    spec.loader.exec_module(referee)
    for plot in ("chablais", "lysva01", "lysva05"):
        stem = str(SHARED / "canopy" / plot)
        run = find(f"{stem}_chm.tif")
        assert not run.warnings
        tops = np.column_stack([points(run.layer), column(run.layer, "height_m")])
        scores.append(referee.score(tops, f"{stem}_stems.csv", f"{stem}_outline.wkt")["f"])
    assert np.mean(scores) >= 0.77


def test_broad_crowns_get_a_warning_and_then_one_top_each(tmp_path):
    x, y = np.meshgrid(*[np.arange(-8, 8, 0.5)] * 2)
    limbs = sum(2 * np.exp(-((x - 3 * np.cos(a)) ** 2 + (y - 3 * np.sin(a)) ** 2)) for a in np.arange(5) * 1.257)
    crown = np.where(np.hypot(x, y) < 6.5, 24 - 0.1 * (x**2 + y**2) + limbs, 0)
    path = tmp_path / "oaks.tif"
    write_raster(path, np.tile(crown, (3, 4)), (ORIGIN[0], 0.5, 0, ORIGIN[1], 0, -0.5))
    assert "CROWN_WIDTH" in Run("thinning:findtrees", CANOPY=path).warnings
    run = Run("thinning:findtrees", CANOPY=path, CROWN_WIDTH=13)
    assert (run.layer.featureCount(), bool(run.warnings)) == (12, False)
