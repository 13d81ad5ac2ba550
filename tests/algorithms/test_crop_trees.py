import pytest

from thinning_planner.tests.gis import column, mark, opened, refused, survey, tree_layer

pytestmark = pytest.mark.usefixtures("provider")


def test_crop_trees_get_their_fields_their_list_and_their_figures(tmp_path):
    run = mark(
        tree_layer(300),
        METHOD=3,
        MIN_SPACING=0,
        KEEP_SHARE=0.75,
        CROP_TREES="tree_no = '007'",
        CROP_TREES_PER_HA=100,
        CROP_LIST=tmp_path / "crop.gpkg",
        CUT_LIST=tmp_path / "cut.gpkg",
        REPORT=tmp_path / "report.html",
    )
    numbers, crop, frees, reason = (column(run.layer, name) for name in ("tree_no", "crop_tree", "frees", "reason"))
    crop_numbers = {number for number, flag in zip(numbers, crop) if flag}
    assert "007" in crop_numbers
    assert len(crop_numbers) == pytest.approx(48, abs=3)  # 100 a hectare on about 0.48 ha
    assert [why == "competitor" for why in reason] == [number in crop_numbers for number in frees]
    assert set(column(opened(run["CROP_LIST"]), "tree_no")) == crop_numbers
    assert set(column(opened(run["CUT_LIST"]), "frees")) - {None} == set(frees) - {None}
    assert "Competition removed" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_without_crop_trees_their_fields_are_absent():
    assert "crop_tree" not in mark(tree_layer()).layer.fields().names()


def test_saplings_bring_an_offer_and_the_threshold_spares_them():
    layer = tree_layer(200, dbh_cm=[3.0] * 40 + survey(200)[1]["dbh_cm"][40:])
    assert "look like undergrowth" in mark(layer).warnings
    run = mark(layer, MIN_DIAMETER=6)
    assert run.status[:40] == ["keep"] * 40
    assert column(run.layer, "reason").count("undergrowth") == 40
    assert (run["SKIPPED"], run.warnings) == (0, "")
    with refused("Every living tree is undergrowth"):
        mark(layer, MIN_DIAMETER=100)
