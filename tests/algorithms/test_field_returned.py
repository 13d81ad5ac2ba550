"""FIELD_PACKAGE and RETURNED, with the files that phones really send."""

import re
import shutil
import sqlite3
import zipfile
from contextlib import closing
from pathlib import Path

import pytest
from qgis.core import Qgis, QgsProject

from thinning_planner.layers.field import inbox
from thinning_planner.layers.field.package import DATA, PROJECT
from thinning_planner.tests.gis import Log, column, in_russian, mark, opened, refused, tree_layer
from thinning_planner.tests.phones import enter

pytestmark = pytest.mark.usefixtures("provider")


@pytest.fixture
def package(tmp_path):
    return Path(mark(tree_layer(), FIELD_PACKAGE=tmp_path / "out")["FIELD_PACKAGE"])


def zipped(folder, path, prefix=""):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in folder.iterdir():
            archive.writestr(prefix + file.name, file.read_bytes())
    return path


def files_in(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("method", [0, 3])
def test_untouched_trees_stay_as_the_package_showed_them(tmp_path, method):
    settings = {"METHOD": method, "MIN_SPACING": 0, "KEEP_SHARE": 0.8}
    sent = mark(tree_layer(200), FIELD_PACKAGE=tmp_path, SEED=5, **settings)
    package, expected = Path(sent["FIELD_PACKAGE"]), sent.status
    assert mark(tree_layer(200), RETURNED=package, **settings).status == expected
    tree = expected.index("cut")
    enter(package, "anna", tree, decision="keep")
    expected[tree] = "keep"
    back = mark(tree_layer(200), RETURNED=package, FIELD_PACKAGE=tmp_path, REPORT=tmp_path / "r.html", **settings)
    assert (back.status, back["FEASIBLE"]) == (expected, True)
    assert column(opened(f"{back['FIELD_PACKAGE']}/{DATA}|layername=trees"), "decision")[tree] == "keep"


def test_trees_change_where_the_limits_demand_it(package):
    back = mark(tree_layer(), RETURNED=package, KEEP_SHARE=0.4)
    assert back["KEPT_SHARE"] == pytest.approx(0.4, abs=0.05)


def test_a_zip_beside_the_folder_that_went_out_is_read_and_the_rest_is_named(package, tmp_path):
    phone, deep = shutil.copytree(package, tmp_path / "phone"), package.parent / "a" / "b" / "c" / "d"
    enter(phone, "anna", 0, decision="not_found")
    deep.mkdir(parents=True)
    zipped(phone, deep / "бригада.ZIP", "../../../../../../escaped/")
    for name in ("crew.rar", "torn.zip"):
        (package.parent / name).write_bytes(b"PK")
    before = files_in(tmp_path)
    back = mark(tree_layer(), RETURNED=package.parent)
    assert column(back.layer, "decision")[0] == "not_found"
    for words in (f"{package.name}” has no edits", "torn.zip” is damaged", "/crew.rar."):
        assert words in back.warnings
    assert (".qgs" in back.warnings, files_in(tmp_path)) == (False, before)


def test_a_package_is_known_by_its_content_at_any_depth(package, tmp_path):
    names = ["mail_attachments.zip", "field_project_attachments.zip", "crew.qgz", "crew.jpg", "no ending"]
    crews = [shutil.copytree(package, tmp_path / f"phone{row}") for row in range(len(names) + 3)]
    for row, crew in enumerate(crews):
        enter(crew, "", row, decision="not_found")
    for name in names:
        zipped(crews.pop(), package / name)
    shutil.copy(crews.pop() / DATA, package / f"{DATA}.bak")
    (package / "link").symlink_to(crews.pop())
    (package / "loop").symlink_to(package)
    inner = crews.pop()
    for depth in range(5):
        (tmp_path / str(depth)).mkdir()
        inner = zipped(inner, tmp_path / str(depth) / "forwarded.zip").parent
    shutil.move(inner, package / "mail")
    back = mark(tree_layer(), RETURNED=package)
    assert column(back.layer, "decision")[:9] == ["not_found"] * 8 + [None]
    assert back.warnings.count("“") == back.warnings.count("has no edits") == 1


def test_both_packages_in_one_offline_copy_are_read(package, tmp_path):
    other = Path(mark(tree_layer(), FIELD_PACKAGE=tmp_path / "other")["FIELD_PACKAGE"])
    with closing(sqlite3.connect(tmp_path / "data.gpkg")) as database:
        for row, each in enumerate((package, other)):
            enter(each, "", row, decision="not_found")
            database.execute(f"ATTACH ? AS crew{row}", [str(each / DATA)])
            database.execute(f"CREATE TABLE trees_{row} AS SELECT * FROM crew{row}.trees")
    back = mark(tree_layer(), RETURNED=tmp_path / "data.gpkg")
    assert column(back.layer, "decision")[:3] == ["not_found", "not_found", None]


def test_ordinary_side_files_get_no_warning_and_all_else_is_named_with_its_cause(package, tmp_path):
    def put(name, content=b"text"):
        (package.parent / name).parent.mkdir(parents=True, exist_ok=True)
        (package.parent / name).write_bytes(content)

    old, project = (package / DATA).read_bytes(), (package / PROJECT).read_bytes()
    enter(package, "anna", 0, decision="keep")
    put(f"{package.name}/.mergin/{DATA}", old)
    for name in (".mergin/mergin.json", "DCIM/1.jpg", "Thumbs.db", ".nomedia", f"._{DATA}", "field_package.qgs~"):
        put(f"{package.name}/{name}")
    (package / "files").mkdir()
    assert QgsProject().write(str(package.parent / "plan.qgz"))
    for returned in (package.parent, shutil.make_archive(tmp_path / "all", "zip", package.parent)):
        assert mark(tree_layer(), RETURNED=returned).warnings == ""

    put(f"anna/{PROJECT}", project)
    zipped(package.parent / "anna", package / "mail_attachments.zip")
    put(f"boris/.mergin/{DATA}", old)
    (package.parent / "empty").mkdir()
    put(f"{package.name}/{DATA}-wal (1)")
    put("lost/field_package (edit conflict, anna v2).json")
    put(".Trash/crew.gpkg", old)
    put("crew.dat", b"Rar!\x1a\x07")
    with zipfile.ZipFile(package.parent / "secret.zip", "w") as archive:
        archive.writestr(DATA, old)
        archive.infolist()[0].flag_bits |= 1
    with zipfile.ZipFile(package.parent / "notes.xlsx", "w") as archive:
        archive.writestr("xl/workbook.xml", "")
    warnings = mark(tree_layer(), RETURNED=package.parent).warnings
    for words in (
        "missing from: out/anna, out/boris, out/empty, out/trees_field/mail_attachments.zip.",
        f"beside them: out/lost/field_package (edit conflict, anna v2).json, out/trees_field/{DATA}-wal (1).",
        "hidden or deleted, and were not read: out/.Trash/crew.gpkg.",
        "Only ZIP files are unpacked, so these were not read: out/crew.dat.",
        "secret.zip” was not read: it has a password",
        "passed over: out/notes.xlsx.",
    ):
        assert words in warnings


@in_russian
def test_a_package_meets_the_rules_of_qfieldsyncs_checker(tmp_path):
    """These are the rules of libqfieldsync's ProjectChecker for cable and cloud. It is not published as a package."""
    trees = tree_layer()
    trees.setName("Выдел №7: ёлки, forêt 森")
    folder = Path(mark(trees, TRAIL_SPACING=20, FIELD_PACKAGE=tmp_path)["FIELD_PACKAGE"])
    assert folder.name == "Vydel_no7_elki_foret_field"
    project = QgsProject()
    assert project.read(str(folder / PROJECT))
    assert (project.filePathStorage(), project.presetHomePath()) == (Qgis.FilePathType.Relative, "")
    assert not project.isDirty()
    files = list(folder.iterdir())
    assert all(re.fullmatch(r"[a-z_]+\.[a-z]+(-wal|-shm)?", file.name) for file in files)
    assert [file.name for file in files if file.stem == Path(PROJECT).stem] == [PROJECT]
    assert project.count() == 5
    for layer in project.mapLayers().values():
        provider = layer.dataProvider()
        assert (layer.isValid(), provider.storageType(), provider.encoding()) == (True, "GPKG", "UTF-8")
        assert Path(layer.source().split("|")[0]) == folder / DATA
        assert [layer.fields()[index].name() for index in layer.primaryKeyAttributes()] == ["fid"]
        assert [layer.customProperty(f"QFieldSync/{key}") for key in ("action", "cloud_action")] == ["copy", "offline"]
    project.clear()


def test_the_last_edits_are_read_from_the_wal_file(package, tmp_path):
    with closing(sqlite3.connect(package / DATA)) as database:
        for name in ("ST_IsEmpty", "ST_MinX", "ST_MaxX", "ST_MinY", "ST_MaxY"):  # the spatial index names them
            database.create_function(name, 1, lambda _: 0)
        database.execute("PRAGMA journal_mode = WAL")
        with database:
            database.execute("UPDATE trees SET decision = 'keep' WHERE fid = 1")
        phone = shutil.copytree(package, tmp_path / "phone")
    before = files_in(phone)
    for returned in (zipped(phone, tmp_path / "crew.zip"), phone, phone / DATA):
        assert column(mark(tree_layer(), RETURNED=returned).layer, "decision")[0] == "keep"
    assert files_in(phone) == before


def test_nothing_is_marked_where_no_package_can_be_read(package, tmp_path, monkeypatch):
    monkeypatch.setattr(inbox, "MAX_UNPACKED_MB", 0.01)
    for words, trees, returned in (
        ("no more than", tree_layer(), zipped(package, tmp_path / "large.zip")),
        ("another survey", tree_layer(dbh_cm=[30.0] * 60), package),
        ("was not found", tree_layer(), tmp_path / "absent"),
    ):
        with refused(words):
            mark(trees, RETURNED=returned)


@pytest.mark.parametrize("table", ["", "|layername=trees", "|layername=other"])
def test_no_output_overwrites_what_was_returned_and_a_failure_leaves_no_package(package, tmp_path, table):
    before = files_in(tmp_path)
    with refused("never overwritten"):
        mark(tree_layer(), RETURNED=package, OUTPUT=f"{package / DATA}{table}", FIELD_PACKAGE=tmp_path / "new" / "one")
    assert (files_in(tmp_path), (tmp_path / "new").exists()) == (before, False)


def test_a_cancelled_run_leaves_no_package(tmp_path):
    class CancelsAtTheEnd(Log):
        def setProgress(self, _):  # noqa: N802
            pass

        def isCanceled(self):  # noqa: N802
            return any(tmp_path.glob("trees_field"))

    with refused("Cancelled"):
        mark(tree_layer(), FIELD_PACKAGE=tmp_path, feedback=CancelsAtTheEnd())
    assert list(tmp_path.iterdir()) == []
