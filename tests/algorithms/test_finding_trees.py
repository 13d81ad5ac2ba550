"""The clues that lead a crew to the right tree, in the lists, on paper and on the phone."""

import math
import re
import shutil
import subprocess

import pytest
from qgis.core import QgsCoordinateReferenceSystem as Crs
from qgis.core import QgsCoordinateTransform, QgsProject

from thinning_planner.tests.gis import column, in_russian, layer_of, mark, opened, points, survey, tree_layer

pytestmark = pytest.mark.usefixtures("provider")
CLUES = ["bearing", "step_m", "neighbours", "look_alike", "north_ref"]
STEM = re.compile(r"(\d+)° ([\d.]+) m (\w+) (\d+) cm, (stays|to cut)")


def turn(one, other):
    return abs((one - other + 180) % 360 - 180)


def by_number(layer, name):
    return dict(zip(column(layer, "tree_no"), column(layer, name)))


@pytest.mark.parametrize(
    ("crs", "longitude", "latitude"),
    [("EPSG:32639", 56, 64), ("EPSG:3857", 56, 64), ("EPSG:4326", 56, -44), ("EPSG:2285", -117.2, 48.5)],
)
def test_bearings_and_neighbours_are_those_on_the_ellipsoid(tmp_path, crs, longitude, latitude):
    geod = pytest.importorskip("pyproj").Geod(ellps="WGS84")
    xy, columns = survey(40)
    places = [geod.fwd(longitude, latitude, math.degrees(math.atan2(x, y)), math.hypot(x, y))[:2] for x, y in xy]
    to_crs = QgsCoordinateTransform(Crs("EPSG:4326"), Crs(crs), QgsProject.instance())
    shapes = [to_crs.transform(*place).asWkt() for place in places]
    run = mark(layer_of(shapes, columns, crs), DECLINATION=14.5, CUT_LIST=tmp_path / "cut.gpkg")
    listed, before = list(opened(run["CUT_LIST"]).getFeatures()), None
    assert len(listed) > 5
    assert not listed[0]["step_m"]
    assert not listed[0]["bearing"]
    for tree in listed:
        row = int(tree["tree_no"]) - 1
        if before is not None:
            azimuth, _, metres = geod.inv(*places[before], *places[row])
            assert 0 <= tree["bearing"] < 360
            assert turn(tree["bearing"], azimuth - 14.5) < 0.06
            assert tree["step_m"] == pytest.approx(metres, abs=0.01, rel=0.005)
        sights = [geod.inv(*places[row], *place) for place in places]
        nearest = sorted(range(40), key=lambda other: sights[other][2])[1:4]
        told = STEM.findall(tree["neighbours"])
        assert len(told) == 3
        assert tree["north_ref"] == "magnetic"
        for other, (bearing, metres, species, diameter, fate) in zip(nearest, told):
            assert turn(int(bearing), sights[other][0] - 14.5) < 0.51
            assert abs(float(metres) - sights[other][2]) < 0.07
            assert (species, fate == "stays") == (columns["species"][other], run.status[other] == "keep")
            assert abs(int(diameter) - columns["dbh_cm"][other]) <= 0.5
        before = row


def test_with_no_crs_bearings_are_the_grids_and_an_input_field_is_kept(tmp_path):
    run = mark(tree_layer(crs="", bearing=["own"] * 60), CUT_LIST=tmp_path / "cut.gpkg")
    listed = opened(run["CUT_LIST"])
    assert listed.fields().names()[-6:] == ["bearing_in", *CLUES]
    assert set(column(listed, "bearing_in")) == {"own"}
    for (x, y), (east, north), bearing in zip(points(listed), points(listed)[1:], column(listed, "bearing")[1:]):
        assert turn(bearing, math.degrees(math.atan2(east - x, north - y))) < 0.06
    assert set(column(listed, "north_ref")) == {"grid"}


def test_a_look_alike_is_a_close_kept_tree_of_the_same_species_and_size(tmp_path):
    xy, columns = survey()
    run = mark(tree_layer(species=["ель", "сосна"] * 30), CUT_LIST=tmp_path / "cut.gpkg")
    sizes, flagged = columns["dbh_cm"], by_number(opened(run["CUT_LIST"]), "look_alike")
    for number, twin in flagged.items():
        row = int(number) - 1
        alike = [
            (math.dist(xy[row], xy[other]), columns["tree_no"][other])
            for other in range(row % 2, 60, 2)
            if run.status[other] == "keep" and 1 / 1.1 <= sizes[row] / sizes[other] <= 1.1
        ]
        assert twin == (min(alike)[1] if alike and min(alike)[0] <= 4 else None)
    assert any(flagged.values())
    assert not all(flagged.values())


def test_overlaid_plots_keep_their_own_neighbours_and_walks(tmp_path):
    xy, columns = survey(30)
    both = {"plot": ["A"] * 30 + ["B"] * 30, "species": ["pine"] * 30 + ["oak"] * 30, "dbh_cm": columns["dbh_cm"] * 2}
    listed = opened(mark(layer_of(xy * 2, both, ""), CUT_LIST=tmp_path / "cut.gpkg")["CUT_LIST"])
    stands = column(listed, "stand")
    assert [step is None for step in column(listed, "step_m")] == [a != b for a, b in zip([None, *stands], stands)]
    for species, neighbours in zip(column(listed, "species"), column(listed, "neighbours")):
        assert neighbours.count(species) == 3


@in_russian
def test_neighbours_fit_a_shapefile(tmp_path, language):
    layer = tree_layer(species=["лиственница сибирская, форма плакучая"] * 60, status=["живое", "сухостой"] * 30)
    run = mark(layer, CUT_LIST=tmp_path / "cut.shp")
    texts = column(opened(run["CUT_LIST"]), "neighbours")
    assert all(len(re.findall("остаётся|в рубку", text)) == 3 for text in texts)
    assert "254" not in run.log
    assert "сухостой" in "".join(texts)


def test_paper_gps_and_phone_tell_what_the_list_does(tmp_path):
    layer = tree_layer(species=["<b>pine"] * 60)
    run = mark(layer, CUT_LIST=tmp_path / "cut.gpkg", FIELD_PACKAGE=tmp_path / "out")
    listed, phone = opened(run["CUT_LIST"]), opened(f"{next(tmp_path.rglob('field_package.gpkg'))}|layername=trees")
    for name in CLUES:
        assert by_number(listed, name).items() <= by_number(phone, name).items()
    notes = column(opened(mark(layer, CUT_LIST=tmp_path / "cut.gpx")["CUT_LIST"] + "|layername=waypoints"), "desc")
    mark(layer, CUT_LIST=tmp_path / "cut.html", ORDER_HEADING="Owner: <i>Parish")
    page = (tmp_path / "cut.html").read_text(encoding="utf-8")
    rows = page.split("☐")[1:]
    assert "&lt;i&gt;Parish" in page
    assert "<b>pine" not in page
    assert "true north" in page
    assert len(rows) == len(notes) == listed.featureCount()
    for tree, note, row in zip(listed.getFeatures(), notes, rows):
        assert tree["neighbours"] in note
        assert "true north" in note
        assert f"<td>{tree['tree_no']}</td>" in row
        assert ("calliper" in note) == ("Calliper" in row) == bool(tree["look_alike"])
        assert not tree["step_m"] or all(f"{round(tree['bearing']) % 360}° " in text for text in (note, row))


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs Poppler")
def test_a_printed_page_has_its_headings_and_only_whole_rows(tmp_path):
    run = mark(tree_layer(90), CUT_LIST=tmp_path / "cut.pdf")
    text = subprocess.check_output(["pdftotext", "-layout", run["CUT_LIST"], "-"], encoding="utf-8")
    pages = [" ".join(page.split()) for page in text.split("\f")[:-1]]
    assert len(pages) > 1
    assert text.count("☐") == run.status.count("cut")
    for page in pages:
        assert "Neighbours" in page
        assert len(STEM.findall(page)) == 3 * page.count("☐") > 0


def test_the_crew_is_told_where_diameters_are_estimates(tmp_path):
    heights = [round(8 + size / 2, 1) for size in survey()[1]["dbh_cm"]]
    tops = tree_layer(dbh_cm=None, height_m=heights)
    mark(
        tops, ESTIMATE_DIAMETERS=True, MEAN_DIAMETER=25, CUT_LIST=tmp_path / "cut.html", FIELD_PACKAGE=tmp_path / "out"
    )
    page, project = (tmp_path / "cut.html").read_text(encoding="utf-8"), QgsProject()
    assert "unlisted trees stand between" in page
    assert page.count("≈") == 4 * page.count("☐") > 0
    assert project.read(str(next(tmp_path.rglob("*.qgs"))))
    (trees,) = project.mapLayersByName("Trees")
    shown = {tab.name(): trees.fields().indexOf(tab.name()) for tab in trees.editFormConfig().tabs()}
    assert all(trees.editFormConfig().readOnly(shown[name]) for name in CLUES[:4])
    assert "unlisted trees stand between" in trees.attributeAlias(shown["neighbours"])
    project.clear()
