"""The article's genetic algorithm for formula (4), step by step. A population is individuals × genes."""

from __future__ import annotations

import numpy as np

from ...basics.arrays import Array
from ...basics.monitor import Monitor
from ..problem import Problem, Solution
from .formulas import append_fixed_trees, build_article_model


def draw_first_population(size: int, genes: int, keep_share: float, rng: np.random.Generator) -> Array:
    return rng.random((size, genes)) < keep_share


def select_by_roulette(fitness: Array, draws: int, rng: np.random.Generator) -> Array:
    """Draws indexes with a chance in proportion to the fitness above the worst.

    The shift is needed because F is often negative, a case that the article leaves open.
    """
    weights = fitness - fitness.min()
    return rng.choice(len(fitness), draws, p=weights / weights.sum() if weights.any() else None)


def cross_parents(parents: Array, probability: float, rng: np.random.Generator) -> Array:
    """Rows 0 and 1, 2 and 3… exchange their genes from ⌊n/2⌋ on."""
    point, children = parents.shape[1] // 2, parents.copy()
    first = 2 * np.flatnonzero(rng.random(len(parents) // 2) < probability)
    children[first, point:], children[first + 1, point:] = parents[first + 1, point:], parents[first, point:]
    return children


def mutate_genes(children: Array, probability: float, rng: np.random.Generator) -> Array:
    return children ^ (rng.random(children.shape) < probability)


def solve_genetic(problem: Problem, rng: np.random.Generator, monitor: Monitor) -> Solution:
    """Runs the published algorithm and returns the best marking seen, which may break the band and the spacing."""
    settings, model = problem.prescription.genetic, build_article_model(problem, monitor)
    population = draw_first_population(settings.population, len(problem), problem.prescription.keep_share, rng)
    fitness = model.fitness(append_fixed_trees(problem, population.T))
    # Roulette can lose the best individual, so the best one seen is remembered.
    best, best_fitness, best_generation = population[fitness.argmax()], fitness.max(), 1
    history = [(best_fitness, fitness.mean())]
    # As published, the first population is generation 1.
    for generation in range(2, settings.generations + 1):
        monitor.report(generation / settings.generations)
        parents = population[select_by_roulette(fitness, settings.population, rng)]
        children = mutate_genes(cross_parents(parents, settings.crossover, rng), settings.mutation, rng)
        population = np.vstack([population, children])
        fitness = np.append(fitness, model.fitness(append_fixed_trees(problem, children.T)))
        if fitness.max() > best_fitness:
            best, best_fitness, best_generation = population[fitness.argmax()], fitness.max(), generation
        survivors = select_by_roulette(fitness, settings.population, rng)
        population, fitness = population[survivors], fitness[survivors]
        history.append((best_fitness, fitness.mean()))
        if settings.patience and generation - best_generation >= settings.patience:
            break
    return Solution(best, np.array(history))
