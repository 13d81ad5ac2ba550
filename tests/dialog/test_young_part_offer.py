"""The verdict's button that plans a young part as a stand of its own."""

import numpy as np

from thinning_planner.tests.gis import column, layer_of


def test_one_click_plans_the_young_part_apart(desktop):
    rng = np.random.default_rng(0)
    old, young = rng.uniform((0, 0), (60, 50), (160, 2)), rng.uniform((0, 50), (60, 80), (260, 2))
    diameters = np.append(rng.normal(32, 4, 160), rng.normal(12, 1.5, 260)).round(1)
    desktop.add(layer_of(np.vstack([old, young]).tolist(), {"dbh_cm": diameters.tolist()}))
    desktop.panel.form.set(MIN_SPACING=0.0)

    def young_kept(layer):
        return (diameters[160:] ** 2)[np.array(column(layer, "status")[160:]) == "keep"].sum() / (
            diameters[160:] ** 2
        ).sum()

    assert young_kept(desktop.mark()) < 0.3
    assert desktop.panel.verdict.buttons[0].text() == "Plan the young part apart"
    desktop.press(desktop.panel.verdict.buttons[0])
    desktop.settle()
    assert young_kept(desktop.session.on_map.layer) > 0.5
    assert "met in 2 of 2 stands" in desktop.session.result.notices[0].text
