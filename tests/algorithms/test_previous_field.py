import pytest

from thinning_planner.tests.gis import mark, refused, tree_layer

pytestmark = pytest.mark.usefixtures("provider")


def differing(first, second):
    return sum(a != b for a, b in zip(first.status, second.status))


def test_our_own_output_is_changed_little_by_a_small_step():
    first = mark(tree_layer(300))
    second = mark(first.layer, PREVIOUS_FIELD="status", KEEP_SHARE=0.61, SEED=5)
    assert 0 < differing(first, second) <= 7
    assert f"Trees changed: {differing(first, second)}." in second.log
    assert second["KEPT_SHARE"] == pytest.approx(0.61, abs=0.005)


@pytest.mark.parametrize(
    ("name", "cut", "keep", "parameters"),
    [
        ("решение", "В рубку", "Оставить", {}),
        ("plan", "fell", None, {}),
        ("cut", 1, 0, {}),
        ("keep", "no", "yes", {}),
        ("Рубить", "+", None, {}),
        ("first", 0, 1, {"CUT_MARK": "0"}),
    ],
)
def test_a_marking_is_read_however_it_is_written(name, cut, keep, parameters):
    first = mark(tree_layer())
    layer = tree_layer(**{name: [cut if status == "cut" else keep for status in first.status]})
    assert mark(layer, PREVIOUS_FIELD=name, SEED=5, **parameters).status == first.status


def test_it_does_not_guess_which_value_means_cut():
    with refused("Say which value means cut.*CUT_MARK"):
        mark(tree_layer(first=[0, 1] * 30), PREVIOUS_FIELD="first")


def test_only_the_report_of_a_fresh_plan_says_that_its_settings_repeat_it(tmp_path):
    first = mark(tree_layer(), REPORT=str(tmp_path / "fresh.html"))
    mark(first.layer, PREVIOUS_FIELD="status", KEEP_SHARE=0.65, REPORT=str(tmp_path / "stepped.html"))
    fresh, stepped = ((tmp_path / f"{name}.html").read_text(encoding="utf-8") for name in ("fresh", "stepped"))
    assert ("repeat the run" in fresh, "reached by steps" in fresh) == (True, False)
    assert ("repeat the run" in stepped, "reached by steps" in stepped) == (False, True)
