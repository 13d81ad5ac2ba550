"""Which column is which, and in what unit, with no hints."""

import numpy as np
import pytest

from thinning_planner.core.text.units import Unit
from thinning_planner.layers.reading import table_positions
from thinning_planner.tests.files import save
from thinning_planner.tests.gis import import_survey, layer_of, mark, opened, points, refused
from thinning_planner.tests.surveys import DBH, ROW, TREES, X, Y, laid_out, marked, planned, written

pytestmark = pytest.mark.usefixtures("provider")

# Each is read with no question. A code page may follow the layout.
CLEAN = """
tag=no|lx=x_within|ly=y_within|x_grid=x|y_grid=y|dbh=d
treeID=no|stemID=count|tag=no|StemTag=one|sp=species|quadrat=quadrat|gx=x|gy=y|DBHID=count|CensusID=one|dbh=mm|pom=one
tag=no|quadrat=quadrat|lx=x_within|ly=y_within|NAD83_X=east|NAD83_Y=north|dbh=d
Tag=no|Mnemonic=species|Quadrat=quadrat|QX=x_within|QY=y_within|PX=x|PY=y|DBH=d|HOM=one
individualID=no|adjEasting=east|adjNorthing=north|stemDiameter=d|maxCrownDiameter=crown|ninetyCrownDiameter=crown|height=h
individualID=no|itcEasting=east|itcNorthing=north|stemDiameter=d|basalStemDiameter=girth|measurementHeight=one
PlotId=one|TreeId=no|x_tree_base=x|y_tree_base=y|z_tree_base=one|DBH=m|CCI_at_BH=radius|Height=h|Crown_mean_x=x|Crown_mean_y=y
TreeID=no|X=x|Y=y|Radius=radius|Error=radius|H=h
TreeID=no|npoints=count|TH=h|DBH=m|X=x|Y=y
TrNo=no|TrSpec=species|X_m=x|Y_m=y|d1.3 [cm]=d|h [m]=h|hcb=base
TreeNo=no|Xpos=x|Ypos=y|DBHcm=d|CrownDiam=crown
TREE_NUM=no|UTMX=east|UTMY=north|DBH_CM=d
tree=no|xloc=x|yloc=y|dbh=d|n_points=count
tree=no|relx=x|rely=y|dbh=d
tree=no|xutm=east|yutm=north|dbh=d
tree=no|UTM_E=east|UTM_N=north|dbh=d
tree=no|UTME=east|UTMN=north|dbh=d
tree=no|X_L93=east|Y_L93=north|diam=d
tree=no|POINT_X=east|POINT_Y=north|d13=d
tree=no|xcoordinate=x|ycoordinate=y|dbh=d|search_radius=crown
tree=no|stemlocx=x|stemlocy=y|dbh=d
tree=no|x=x|y=y|dbh=d|dbh_height=one
tree=no|x=x|y=y|dbh=d|d7=earlier|d03=girth
tree=no|x=x|y=y|dbh=d|CBH=base|height=h
tree=no|x=x|y=y|dbh=d|CD=crown|r=crown
tree=no|x=x|y=y|treediameter=d
tree=no|x=x|y=y|dbh=d|crowndiameter=crown
tree=no|x=x|y=y|Diameter at breast height (cm)=d|Diameter of crown (m)=crown
tree=no|x=x|y=y|Trunk diameter=d|Canopy diameter=crown
tree=no|x=x|y=y|GBH=girth
tree=no|x_ft=x_ft|y_ft=y_ft|dbh_in=inch
tree=no|x=x_ft|y=y_ft|DIA=inch|HT_FT=h_ft
BaumNr=no|Baumart=species|Rechtswert=east|Hochwert=north|BHD [mm]=mm|Höhe=h|Kronenansatz=base @cp1252
Baumnummer=no|BA=species|RW=east|HW=north|Brusthöhendurchmesser=d|Kronendurchmesser=crown @cp1252
Nr=no|X-Koordinate=x|Y-Koordinate=y|Stammumfang=girth @cp1252
Nr=no|Ost=east|Nord=north|Stammdurchmesser in cm=d @cp1252
N° arbre=no|Essence=species|X=x|Y=y|Diamètre à 1,30 m=d|Hauteur d'arbre=h @cp1252
NumArbre=no|espar=species|x=x|y=y|circ130=girth|htot=h
Numéro=no|X=x|Y=y|Circonférence à 1,30 m (cm)=girth|Diamètre du houppier=crown @cp1252
Nº árbol=no|Especie=species|Coordenada X=east|Coordenada Y=north|Diámetro normal (cm)=d|Altura total=h @cp1252
Arbol=no|Especie=species|X=x|Y=y|Dn=d|Ht=h
Árvore=no|Espécie=species|X=x|Y=y|CAP (cm)=girth|Altura=h @cp1252
Árvore=no|Espécie=species|X=x|Y=y|Diâmetro à altura do peito=d @cp1252
Nr drzewa=no|Gatunek=species|X=x|Y=y|Pierśnica [cm]=d|Wysokość=h|Średnica korony=crown @cp1250
Nr drzewa=no|Gatunek=species|X=x|Y=y|Obwód pnia=girth @cp1250
Nr drzewa=no|Gatunek=species|X=x|Y=y|Średnica=d @iso-8859-2
Číslo stromu=no|Dřevina=species|Souřadnice X=x|Souřadnice Y=y|Výčetní tloušťka (mm)=mm|Výška=h @cp1250
Strom=no|Dřevina=species|X=x|Y=y|Obvod kmene=girth @cp1250
Puunumero=no|Puulaji=species|X-koordinaatti=x|Y-koordinaatti=y|Rinnankorkeusläpimitta=mm|Pituus=h @cp1252
puu=no|pl=species|x=x|y=y|lpm=d|latvusläpimitta=crown @cp1252
Trädnr=no|Trädslag=species|Öst=east|Norr=north|Brösthöjdsdiameter=mm|Höjd=h|Krondiameter=crown @cp1252
Träd=no|Trädslag=species|X=x|Y=y|Stamomkrets=girth @cp1252
№ дерева=no|Порода=species|Х, м=x|У, м=y|Диаметр на высоте 1,3 м, см=d|Высота, м=h|Диаметр кроны, м=crown @cp1251
№ п/п=no|Порода=species|X=x|Y=y|Длина окружности ствола, см=girth @cp1251
№=no|Порода=species|X=x|Y=y|Ступень толщины=d @cp866
""".strip().splitlines()


@pytest.mark.parametrize("case", CLEAN)
def test_a_layout_is_read_with_no_question(tmp_path, case):
    layout, _, encoding = case.partition(" @")
    table = laid_out(layout)
    run = marked(tmp_path, table, encoding or "utf-8")
    assert planned(run) == pytest.approx(DBH, abs=0.06)
    assert not run.warnings
    assert set(table) - {"DBH_CM"} <= set(run.layer.fields().names())
    offsets = (np.array(points(run.layer)) - np.column_stack([X, Y])).std(axis=0)
    assert offsets == pytest.approx([0, 0], abs=0.01) or "x=x_ft" in layout
    assert any(f"Tree numbers from “{part[:-3]}”" in run.log for part in layout.split("|") if part.endswith("=no"))


@pytest.mark.parametrize(
    "other",
    ["winRadius=crown", "CBH=base", "crownDiameter=crown", "diameter=crown", "r=crown", "D7=earlier", "radius=crown"],
)
def test_tree_tops_with_no_stem_size_are_refused(tmp_path, other):
    with refused("DIAMETER_FIELD"):
        marked(tmp_path, laid_out(f"treeID=no|x=x|y=y|height=h|{other}"))


@pytest.mark.parametrize("names", [("dbh_2012", "dbh_2019"), ("DBH08", "DBH14"), ("D2012", "D2019"), ("dbh1", "dbh2")])
def test_of_censuses_side_by_side_the_user_chooses(tmp_path, names):
    table = laid_out("tree=no|x=x|y=y|{}=earlier|{}=d".format(*names))
    with refused("DIAMETER_FIELD"):
        marked(tmp_path, table)


@pytest.mark.parametrize("name", ["diameter", "radius"])
def test_sizes_that_may_be_crowns_are_asked_about(tmp_path, name):
    assert "DIAMETER_FIELD" in marked(tmp_path, laid_out(f"id=no|x=x|y=y|{name}=crown")).warnings


@pytest.mark.parametrize("name", ["C13", "c130"])
def test_c_at_breast_height_is_a_girth_with_a_question(tmp_path, name):
    run = marked(tmp_path, laid_out(f"id=no|x=x|y=y|{name}=girth"))
    assert planned(run) == pytest.approx(DBH, abs=0.06)
    assert "DIAMETER_MEASURE" in run.warnings


def test_a_count_of_points_numbers_no_tree(tmp_path):
    assert "by row" in marked(tmp_path, laid_out("x=x|y=y|dbh=d|n=count|num_points=count")).log


def test_repeated_numbers_are_warned_of(tmp_path):
    assert "repeat" in marked(tmp_path, laid_out(tree=ROW % 50)).warnings


def test_inches_follow_from_a_crs_in_feet():
    feet = [f"Point ({6e6 + x / 0.3048} {2e6 + y / 0.3048})" for x, y in zip(X, Y)]
    run = mark(layer_of(feet, {"dbh": (DBH / 2.54).tolist()}, "EPSG:2227"), EFFORT=1)
    assert planned(run) == pytest.approx(DBH, abs=0.06)


@pytest.mark.parametrize(("unit", "metres"), [(2, 0.01), (3, 0.1), (4, 0.3048)])
def test_the_unit_of_a_local_grid_can_be_chosen(tmp_path, unit, metres):
    in_metres = marked(tmp_path, laid_out(), TARGET_BASAL_AREA=20)
    table = laid_out("tree=no|dbh_cm=d", x=X / metres, y=Y / metres)
    run = marked(tmp_path, table, TARGET_BASAL_AREA=20, COORDINATE_UNIT=unit)
    assert run["KEPT_SHARE"] == pytest.approx(in_metres["KEPT_SHARE"], abs=0.01)


@pytest.mark.parametrize(
    ("name", "scale", "code"),
    [("dbh_mm", 10, 999), ("dbh", 10, 9999), ("dbh", 1, 99), ("dbh", 1, 999), ("dbh", 1, 99.9), ("dbh", 1, -9)],
)
@pytest.mark.parametrize("every", [7, TREES])
def test_a_code_for_missing_is_no_tree(tmp_path, name, scale, code, every):
    coded = ROW % every == 3
    run = marked(tmp_path, laid_out("tree=no|x=x|y=y", **{name: np.where(coded, code, DBH * scale)}))
    assert planned(run) == pytest.approx(DBH[~coded])


@pytest.mark.parametrize("code", [-999, -9999, 9999, 999, -99])
def test_a_code_for_missing_is_no_position(tmp_path, code):
    coded = ROW % 7 == 3
    run = marked(tmp_path, laid_out(x=np.where(coded, code, X), y=np.where(coded, code, Y)))
    assert planned(run) == pytest.approx(DBH[~coded])


@pytest.mark.parametrize(
    "layout",
    [
        "azimuth=degrees|distance=reach",
        "stemAzimuth=degrees|stemDistance=reach",
        "Azimut=gon|Entfernung=reach",
        "Azimut (gr)=gon|Dist=reach",
        "Rumbo=gon|Distancia=reach",
        "Азимут, град=degrees|Расстояние, м=reach",
        "Azimut=gon|Horizontaldistanz=reach",
        "Azi=gon|Hori=reach",
        "direction=degrees|distance=reach",
    ],
)
def test_azimuths_run_clockwise_from_north_around_the_centre(tmp_path, layout):
    path = written(tmp_path, laid_out(f"tree=no|dbh=d|{layout}"))
    run = import_survey(path, CRS="EPSG:32639", CENTRE="500016,6200016")
    assert np.array(points(run.layer)) - (500_000, 6_200_000) == pytest.approx(np.column_stack([X, Y]), abs=0.02)


def test_the_user_can_add_words(tmp_path, monkeypatch):
    table = laid_out("tree=no|x=x|y=y|átmérő=d")
    with refused("DIAMETER_FIELD"):
        marked(tmp_path, table)
    own = tmp_path / "own.ini"
    monkeypatch.setattr(table_positions, "OWN_WORDS", str(own))
    own.write_text("[diameter]\nhu = átmérő\n", encoding="utf-8")
    assert planned(marked(tmp_path, table)) == pytest.approx(DBH)
    own.write_text("[diametre]\nhu = átmérő\n", encoding="utf-8")
    with refused(r"no section \[diametre\]"):
        marked(tmp_path, table)


def test_collapsed_coordinates_are_named_as_the_cause(tmp_path):
    with refused("different positions: only 2"):
        marked(tmp_path, laid_out(x=ROW % 2 * 100, y=50))


def test_a_shapefile_with_no_cpg_is_refused_for_its_encoding(tmp_path):
    path = save(layer_of(list(zip(X, Y)), {"AAAAAAA": DBH.tolist()}), tmp_path / "trees.shp")
    table = path.with_suffix(".dbf")
    table.write_bytes(table.read_bytes().replace(b"AAAAAAA", "Диаметр".encode("cp1251")))
    path.with_suffix(".cpg").unlink()
    with refused("encoding"):
        mark(opened(path))


def test_the_warning_on_swapped_axes_names_the_parameter(tmp_path):
    path = written(tmp_path, laid_out("tree=no|x=north|y=east|dbh=d"))
    assert "SWAP_XY" in import_survey(path, CRS="EPSG:32639").warnings
    assert not import_survey(path, CRS="EPSG:32639", SWAP_XY=True).warnings


@pytest.mark.parametrize(
    ("field", "content"),
    [("№ п/п", "tree numbers"), ("q", "tree numbers"), ("X, м", "coordinates"), ("u", "coordinates"), ("h", "heights")],
)
def test_another_thing_chosen_as_the_diameter_is_warned_of(tmp_path, field, content):
    table = laid_out("№ п/п=no|q=no|X, м=x|Y, м=y|u=y|h=h|dbh=d")
    assert (
        f"seems to hold {content}"
        in marked(tmp_path, table, DIAMETER_FIELD=field, DIAMETER_UNIT=Unit.CENTIMETRE.value).warnings
    )


def test_an_impossible_size_is_told_in_plain_digits_and_blames_the_field(tmp_path):
    with refused(r"be \d{4} cm thick. Check that this field"):
        marked(tmp_path, laid_out("X, м=x|Y, м=y|dbh=d"), DIAMETER_FIELD="X, м")
