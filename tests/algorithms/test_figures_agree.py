"""The work order's figures, read back from the page, over random mixes of features on simulated stands."""

import html
import re

import numpy as np
import pytest

from thinning_planner.layers.output import style
from thinning_planner.tests.gis import column, layer_of, mark, ring, wkt

pytestmark = pytest.mark.usefixtures("provider")
SIDE, TREES = 50, 120
FEATURES = ("tops", "dead", "skipped", "undergrowth", "zones", "trails", "landing", "stands", "crop", "volume")


def shapes(kind, *corners):
    return layer_of([wkt(kind, each) for each in corners], {"name": list("ABC"[: len(corners)])}, kind=kind)


def mark_mix(seed, path):
    random = np.random.default_rng(seed)
    has = dict(zip(FEATURES, random.random(len(FEATURES)) < 0.5))
    columns = {"dbh_cm": random.uniform(8, 40, TREES).round(1).tolist()}
    borders = (0, 17, 34, SIDE) if has["stands"] else (0, SIDE)
    stands = shapes("Polygon", *(ring(left, 0, right, SIDE) for left, right in zip(borders, borders[1:])))
    settings = {"STANDS": stands, "KEEP_SHARE": 0.7, "MIN_SPACING": 0, "CUT_AT_MOST": True}
    if has["tops"]:
        columns = {"height_m": random.uniform(14, 26, TREES).round(1).tolist()}
        settings.update(ESTIMATE_DIAMETERS=True, MEAN_DIAMETER=24, GROUND_BASAL_AREA=32)
    elif has["volume"]:
        columns["volume"] = [size**2.4 / 5000 for size in columns["dbh_cm"]]
        settings.update(VOLUME_FIELD="volume")
    if has["skipped"]:
        next(iter(columns.values()))[-3:] = [None] * 3
    if has["dead"]:
        columns["status"] = ["dead"] * 9 + ["live"] * (TREES - 9)
        settings.update(DEAD_TREES=int(random.integers(2)))
    if has["undergrowth"]:
        settings.update(MIN_DIAMETER=17)
    if has["zones"]:
        settings.update(KEEP_ZONES=shapes("Polygon", ring(0, 40, SIDE, SIDE)), EXCLUDE_KEEP_ZONES=bool(seed % 3))
    if has["trails"]:
        settings.update(TRAILS=shapes("LineString", [(12, -2), (12, 36)]))
        if has["landing"]:
            settings.update(LANDING=layer_of([(12, -2)], {"id": [1]}))
    if has["crop"]:
        settings.update(METHOD=3)
    return mark(layer_of(random.uniform(0, SIDE, (TREES, 2)).round(2).tolist(), columns), REPORT=path, **settings)


def read_first_table(page):
    rows = re.findall("<tr.*?</tr>", page.split("What is cut and what stays")[1].split("</table>")[0])
    cells = [re.findall("<td[^>]*>(.*?)</td>", row) for row in rows[1:]]
    return [(label, [figure.replace("≈", "") for figure in figures]) for label, *figures in cells]


@pytest.mark.parametrize("seed", range(16))
def test_the_figures_agree(tmp_path, monkeypatch, seed):
    drawn, make = [], style.make_tree_renderer
    monkeypatch.setattr(style, "make_tree_renderer", lambda *given: drawn.append(make(*given)) or drawn[-1].clone())
    run = mark_mix(seed, tmp_path / "order.html")
    page = html.unescape((tmp_path / "order.html").read_text(encoding="utf-8"))
    table = read_first_table(page)
    # A row that begins with … is a part of the one above it.
    unplanned = [figures for label, figures in table if label.startswith("…")]
    table = {label: figures for label, figures in table if not label.startswith("…")}
    labels = list(table)[: list(table).index("Total") + 1]
    rows = {label: np.array([0 if cell == "–" else float(cell) for cell in table[label]]) for label in labels}
    sums = [label for label in labels if label.endswith("in all") or label == "Total"]
    first_kept = next(place for place, label in enumerate(labels) if not re.search("(?i)cut|Unmarked", label))
    for label, start in zip(sums, ({"Staying in all": first_kept}.get(label, 0) for label in sums)):
        parts = [rows[part] for part in labels[start : labels.index(label)] if part not in sums]
        assert sum(parts) == pytest.approx(rows[label], abs=1e-6), label

    assert rows["Total"][0] == TREES
    assert rows.get("Cut in all", rows["To cut"])[0] == run.status.count("cut")
    assert rows.get("Staying in all", rows["Keep"])[0] == run.status.count("keep")
    marked = [
        area
        for area, status, reason in zip(column(run.layer, "ba_m2"), run.status, column(run.layer, "reason"))
        if status == "cut" and reason != "dead"
    ]
    assert rows["To cut"][1] == pytest.approx(sum(marked), abs=0.006)
    legend = [re.fullmatch(r"(.*) \((\d+)\)", rule.label()) for rule in drawn[0].rootRule().children()]
    counted = {entry[1]: int(entry[2]) for entry in legend if entry and entry[2] != "0"}
    assert counted == {label: row[0] for label, row in rows.items() if label not in sums and row[0]}

    planned = sum(rows.get(label, 0) for label in ("To cut", "Keep", "Crop trees", "Out of reach"))
    planned = planned - sum(np.array(figures, float) for figures in unplanned)
    assert [float(cell.split()[2]) for cell in table[list(table)[len(labels)]]] == pytest.approx(planned, abs=1e-6)
    shares = [cell for label in list(table)[len(labels) :] for cell in table[label] if cell != "–"]
    assert len(shares) >= 2
    for cell in shares:
        part, base, share = map(float, re.fullmatch(r"(\S+) of (\S+) = (\S+)%", cell).groups())
        half = 0.5 * 10.0 ** -len(cell.split()[0].partition(".")[2]) * ("." in cell.split()[0])
        assert 100 * (part - half) / (base + half) - 0.05 <= share <= 100 * (part + half) / (base - half) + 0.05
    for before, low, high in re.findall(r"met: ([^<]*?) within the allowed ([\d.]+)–([\d.]+)%", page):
        assert all(float(low) <= float(share) <= float(high) for share in re.findall(r"([\d.]+)%", before))
    if met := re.search(r"is met: ≈?([\d.]+)% of the basal area", page):  # the last base is the target's
        assert float(list(table.values())[-1][1].split("= ")[1][:-1]) == pytest.approx(100 - float(met[1]), abs=0.11)
    assert "No open points" not in page or "⚠" not in page
