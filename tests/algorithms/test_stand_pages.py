"""The stands' pages of the report: their numbers are read back from the HTML and recounted from the marked layer."""

import base64
import html
import re
import shutil
import subprocess
from collections import Counter

import numpy as np
import pytest
from qgis.PyQt.QtGui import QImage
from shapely.geometry import Point

from thinning_planner.core import Stand
from thinning_planner.core.mensuration.composition import describe_composition
from thinning_planner.core.trails.haul import find_skidding_directions
from thinning_planner.layers.report.paper import PAGE_WIDTH
from thinning_planner.tests.gis import column, layer_of, mark, ring, wkt

pytestmark = pytest.mark.usefixtures("provider")
SIDE, TREES = 60, 300


def plan(folder, borders=(0, SIDE), tops=False, report="report.html", **changes):
    """Marks a simulated stand with two trails that meet at a landing."""
    random = np.random.default_rng(len(borders))
    columns = {
        "species": random.choice(["pine", "birch", "aspen"], TREES, p=[0.6, 0.3, 0.1]).tolist(),
        "height_m": random.uniform(16, 26, TREES).round(1).tolist(),
        "grade": random.choice([1, 2], TREES).tolist(),
    }
    if tops:
        changes.update(ESTIMATE_DIAMETERS=True, MEAN_DIAMETER=19, GROUND_BASAL_AREA=32)
    else:
        columns["dbh_cm"] = random.uniform(10, 34, TREES).round(1).tolist()
    (folder / "prices.csv").write_text("species,price\npine,51.3\nbirch,33.7\naspen,12.1\n")
    stands = [wkt("Polygon", ring(left, 0, right, SIDE)) for left, right in zip(borders, borders[1:])]
    trails = [wkt("LineString", line) for line in ([(10, SIDE), (10, -4)], [(10, -4), (36, -4), (36, SIDE)])]
    run = mark(
        layer_of(random.uniform(0, SIDE, (TREES, 2)).round(2).tolist(), columns),
        STANDS=layer_of(stands, {"name": [f"<{n}>" for n in range(len(stands))]}, kind="Polygon"),
        STAND_ID_FIELD="name",
        TRAILS=layer_of(trails, {}, kind="LineString"),
        LANDING=layer_of([wkt("Point", [(10, -5)])], {"id": [1]}),
        PRICES=str(folder / "prices.csv"),
        CURRENCY="EUR",
        NORMAL_BASAL_AREA=35,
        KEEP_SHARE=0.65,
        MIN_SPACING=0,
        REPORT=folder / report,
        **changes,
    )
    return run, (folder / report).read_text("utf-8", "ignore")


def read_table(page, heading):
    """The rows of the first table under this heading, by their first cells."""
    table = page.split(f">{heading}</h2>")[1].split("</table>")[0]
    rows = [[html.unescape(cell) for cell in re.findall(r">([^<]*)</t[dh]>", row)] for row in table.split("<tr>")[1:]]
    return {row[0]: row[1:] for row in rows}


def numbers(*rows):
    return np.squeeze([[float(cell.lstrip("≈").replace("–", "0")) for cell in row] for row in rows])


def split_pages(page):
    return dict(zip(*[iter(re.split(r">Stand &lt;(\d+)&gt;</h2>", page)[1:])] * 2))


@pytest.mark.parametrize("tops", [False, True])
def test_each_stands_figures_add_up_and_match_the_marked_layer(tmp_path, tops):
    run, page = plan(tmp_path, (0, 20, 42, SIDE), tops)
    names = ("stand", "status", "reason", "species", "ba_m2", "v_used_m3", "value_est")
    stand, status, reason, species, basal_area, volume, value = (np.array(column(run.layer, name)) for name in names)
    stands, pages = read_table(page, "By stand"), split_pages(page)
    assert list(pages) == ["0", "1", "2"]
    assert numbers(*(stands[f"<{n}>"][:-1] for n in pages)).sum(axis=0) == pytest.approx(numbers(stands["Total"][:-1]))
    assert numbers(stands["Total"][5:6]) == pytest.approx(run["CUT_VOLUME"], abs=0.051)
    for (name, own), width in zip(pages.items(), (20, 22, 18)):
        inside, figures = stand == f"<{name}>", read_table(own, "Before and after")
        cut, table = inside & (status == "cut"), read_table(own, "The cut by species")
        assert numbers(figures["Stems"]).tolist() == [inside.sum(), cut.sum(), (inside & ~cut).sum()]
        for label, row in figures.items():
            if label.startswith(("Stems p", "Basal", "Volume", "Value", "%", "Relative", "Of that, l", "Of that, uns")):
                before, taken, after = numbers(row)
                assert before == pytest.approx(taken + after), label
        unreached = (inside & (reason == "out_of_reach")).sum()
        kept = (inside & ~cut).sum()
        assert (f"{kept} = Keep ({kept - unreached}) + Out of reach ({unreached})" in own) == bool(unreached)
        density = 32 if tops else basal_area[inside].sum() / (width * SIDE / 10_000)
        assert numbers(figures["Relative density (1 = 35 m²/ha)"])[0] == pytest.approx(density / 35, abs=0.0051)
        assert figures["Volume, m³"] == stands[f"<{name}>"][4:7]
        if tops:
            share = numbers(figures["As marked, % of the listed trees' volume"])[1]
            assert share == pytest.approx(100 * volume[cut].sum() / volume[inside].sum(), abs=0.051)
        *rows, total = numbers(*list(table.values())[2:])
        assert np.sum(rows, axis=0) == pytest.approx(total)
        assert np.array(rows)[:, 0::3] + np.array(rows)[:, 1::3] == pytest.approx(np.array(rows)[:, 2::3])
        assert total[[5, 8]] == pytest.approx(
            [numbers(figures[each])[1] for each in ("Volume, m³", "Timber value, EUR")]
        )
        for kind in set(species[cut]):
            trees, row = cut & (species == kind), numbers(table[kind])
            assert row[[0, 2]].tolist() == [(trees & (reason == "trail")).sum(), trees.sum()]
            assert row[5] == pytest.approx(volume[trees].sum(), abs=0.25)
            assert row[8] == pytest.approx(value[trees].sum(), abs=2.5)
        percents = dict(re.findall(r"(\w+) (\d+)%", re.search(r"Before: (.*?)\. After", own)[1]))
        assert sum(map(int, percents.values())) == 100
        pine = volume[inside & (species == "pine")].sum() / volume[inside].sum()
        assert int(percents["pine"]) == pytest.approx(100 * pine, abs=1)


def test_the_tally_parts_the_quality_classes_and_the_map_has_its_stated_scale(tmp_path):
    run, page = plan(tmp_path, QUALITY_FIELD="grade")
    trees = zip(*(column(run.layer, name) for name in ("species", "grade", "status")))
    expected = Counter(f"{species}: {grade}" for species, grade, status in trees if status == "cut")
    tally = read_table(page, "Tally of the trees to cut")
    assert dict(zip(tally["Class, cm"][2:-1], map(int, tally["Total"][2:-1]))) == expected

    own = split_pages(page)["0"]
    css_width, data = re.search(r'style="width:(\d+)px[^>]* src="data:image/png;base64,([^"]+)', own).groups()
    image = QImage.fromData(base64.b64decode(data))
    dark = np.array([[image.pixelColor(x, y).value() < 70 for x in range(image.width())] for y in range(200, 700, 10)])
    edges = np.flatnonzero(dark.mean(axis=0)[5:-5] > 0.8)  # of the stand, inside the frame
    paper_metres = (edges[-1] - edges[0]) / image.width() * int(css_width) / 96 * 0.0254
    assert paper_metres * int(re.search(r"Scale 1:(\d+)", own)[1]) == pytest.approx(SIDE, rel=0.005)


@pytest.mark.skipif(not shutil.which("pdfimages"), reason="needs poppler")
def test_the_pdf_prints_the_map_as_wide_as_its_scale_assumes(tmp_path):
    plan(tmp_path, report="report.pdf")
    images = subprocess.check_output(["pdfimages", "-list", "-f", "2", tmp_path / "report.pdf"], text=True)
    cells = images.splitlines()[2].split()
    assert int(cells[3]) / int(cells[12]) == pytest.approx(PAGE_WIDTH / 96, rel=0.005)  # pixels over pixels per inch


def test_many_stands_get_a_table_and_one_tally(tmp_path):
    run, page = plan(tmp_path, np.linspace(0, SIDE, 23).tolist())
    assert not split_pages(page)
    assert len(read_table(page, "By stand")) == 2 + 22 + 1
    assert int(read_table(page, "Tally of the trees to cut")["Total"][-1]) == run.status.count("cut")


def test_arrows_point_to_the_landing_whichever_way_a_line_was_drawn():
    lines = [np.array(line, float) for line in ([(0, 0), (0, 50)], [(50, 0), (0, 0)], [(30, 20), (30, 60)])]
    steps = np.array(find_skidding_directions(lines, Point(0, -1), 20))
    assert len(steps) >= 4
    assert (steps.prod(axis=2) == 0).all()  # none is on the line that is not joined
    assert (steps[:, 1].sum(axis=1) < steps[:, 0].sum(axis=1)).all()


@pytest.mark.parametrize("language", ["ru"], indirect=True)
@pytest.mark.parametrize(
    ("amounts", "formula"),
    [
        ({"Сосна": 68, "берёза": 30, "осина": 2}, "7С3Б+Ос"),
        ({"Е": 36, "Б": 35, "ОС": 29}, "4Е3Б3Ос"),
        ({"Pinus nigra": 60, "Pinus mugo": 30, "17": 10}, "6(Pinus nigra)3(Pinus mugo)1(17)"),
    ],
)
def test_the_russian_composition_is_ten_tenths(amounts, formula):
    stand = Stand(range(3), range(3), [0.2] * 3, list(amounts))
    assert describe_composition(stand, np.array(list(amounts.values()))) == formula
