import numpy as np
import pytest

from thinning_planner.benchmarks.stands import real_stand
from thinning_planner.core import GeneticSettings, Method, PlanningError, Prescription, plan
from thinning_planner.core.basics.monitor import Monitor
from thinning_planner.core.solvers.article import formulas
from thinning_planner.core.solvers.article import published_genetic as genetic
from thinning_planner.tests import reference
from thinning_planner.tests.reference import needs_shared, random_stand


@pytest.mark.parametrize("block", [10**6, 150])
def test_formulas_equal_a_double_loop(monkeypatch, block):
    monkeypatch.setattr(formulas, "_BLOCK_ENTRIES", block)
    stand, wanted = (
        random_stand(40),
        Prescription(0.3, 4.0, genetic=GeneticSettings(area_penalty=70, spacing_penalty=9)),
    )
    markings = np.random.default_rng(1).random((40, 6)) < np.linspace(0, 1, 6)
    model = formulas.ArticleModel(stand.xy, stand.basal_area, stand.basal_area.sum(), wanted, Monitor())
    spread, shortfall = model.measure_spread_and_shortfall(markings)
    assert spread == pytest.approx([reference.spread(stand, keep) for keep in markings.T])
    assert shortfall == pytest.approx([reference.shortfall(stand, keep, 4.0) for keep in markings.T])
    assert model.fitness(markings) == pytest.approx([reference.fitness(stand, keep, wanted) for keep in markings.T])


def test_first_population_keeps_each_tree_with_probability_delta():
    assert genetic.draw_first_population(50, 2000, 0.3, np.random.default_rng(0)).mean() == pytest.approx(
        0.3, abs=0.005
    )


def test_roulette_draws_in_proportion_to_fitness_above_the_worst():
    drawn = genetic.select_by_roulette(np.array([-10.0, -9.0, -7.0]), 40_000, np.random.default_rng(0))
    assert np.bincount(drawn) / 40_000 == pytest.approx([0, 0.25, 0.75], abs=0.01)


def test_roulette_among_equals_is_uniform():
    drawn = genetic.select_by_roulette(np.full(4, -3.0), 40_000, np.random.default_rng(0))
    assert np.bincount(drawn) / 40_000 == pytest.approx([0.25] * 4, abs=0.01)


def test_crossover_exchanges_from_the_middle_rounded_down():
    parents, rng = np.array([[1, 1, 1, 1, 1], [0, 0, 0, 0, 0]], bool), np.random.default_rng(0)
    assert genetic.cross_parents(parents, 1.0, rng).tolist() == [[1, 1, 0, 0, 0], [0, 0, 1, 1, 1]]
    assert genetic.cross_parents(parents, 0.0, rng).tolist() == parents.tolist()


def test_mutation_flips_genes_both_ways_at_its_probability():
    children = np.repeat([[True], [False]], 100_000, axis=1)
    assert genetic.mutate_genes(children, 0.01, np.random.default_rng(0)).mean(axis=1) == pytest.approx(
        [0.99, 0.01], abs=0.001
    )


def test_genetic_algorithm_returns_the_best_marking_it_saw():
    stand, wanted = random_stand(80), Prescription(method=Method.ARTICLE_GENETIC)
    marking = plan(stand, wanted)
    best, mean = marking.history.T
    assert len(best) == 30
    assert (np.diff(best) >= 0).all()
    assert (mean <= best + 1e-6).all()
    assert [marking.objective, best[-1]] == pytest.approx([reference.fitness(stand, marking.keep, wanted)] * 2)


def test_genetic_algorithm_stops_after_generations_with_no_gain():
    frozen = GeneticSettings(generations=500, crossover=0, mutation=0, patience=4)
    assert len(plan(random_stand(30), Prescription(method=Method.ARTICLE_GENETIC, genetic=frozen)).history) == 5


def test_a_broken_constraint_is_said_in_words():
    stand = random_stand(300)
    marking = plan(stand, Prescription(method=Method.ARTICLE_GENETIC))
    pairs = len(reference.close_pairs(stand, marking.keep, 2))
    assert pairs > 0
    assert not marking.feasible
    assert any(f"closer than 2 m: {pairs}." in notice.text for notice in marking.notices)


@pytest.mark.parametrize(("trees", "seed"), [(9, 0), (12, 1), (13, 2), (16, 3), (17, 4), (18, 5)])
def test_strict_model_equals_exhaustive_search(trees, seed):
    stand, wanted = random_stand(trees, seed, side=11), Prescription(0.5, 2.5, method=Method.ARTICLE_STRICT)
    best = max(reference.spread(stand, keep) for keep in reference.feasible_markings(stand, wanted))
    marking = plan(stand, wanted)
    assert marking.feasible
    assert marking.objective == pytest.approx(best)


@needs_shared
@pytest.mark.parametrize(
    ("name", "best"), [("spruces", 121_795), ("longleaf", 8_871_074), ("pine_beech_lidar", 3_171_936)]
)
def test_strict_model_reaches_the_best_known_values(name, best):
    stand = real_stand(name)
    marking = plan(stand, Prescription(method=Method.ARTICLE_STRICT))
    assert marking.feasible
    assert reference.spread(stand, marking.keep) >= 0.998 * best


def test_quadratic_methods_refuse_a_huge_stand():
    with pytest.raises(PlanningError, match="Even stand"):
        plan(random_stand(30_001), Prescription(method=Method.ARTICLE_STRICT))


def test_crossover_reaches_every_pair_of_parents():
    parents = np.arange(32).reshape(8, 4)
    children = genetic.cross_parents(parents, 1.0, np.random.default_rng(0))
    assert children.tolist() == [[*parents[i, :2], *parents[i ^ 1, 2:]] for i in range(8)]
