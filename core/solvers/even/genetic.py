"""The genetic algorithm of the even stand. Every child is improved by local search and repaired."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...basics.arrays import Array
from ...basics.monitor import Monitor
from ...basics.threads import map_in_threads, split_rows
from ...model.prescription import Effort
from .annealing import Annealer
from .crossover import MAX_COUPLES, cross_markings
from .energy import Energy
from .repair import part_close_pairs

# Tuned constants: docs/tuning.md says where they come from and how to tune them again.
_HOT = 3.0  # starting temperature of the first population, in multiples of a tree's heat
_MUTATION_HEAT = 2.5  # temperature to which a mutation reheats a marking, in the same unit
_CROSSED_AT_ONCE = 400_000  # trees, summed over the couples
_FINALISTS = 3
_SMALL_STAND = 1000  # free trees up to which a stand gets a longer search


@dataclass(frozen=True)
class Work:
    """The size of a search. It is counted in steps, not in seconds, so that a seed repeats its result."""

    population: int
    sweeps: int
    generations: int
    mutations: int  # how many of the last generations are mutated before they are crossed
    mutation_sweeps: int

    @classmethod
    def from_effort(cls, effort: Effort, trees: int) -> Work:
        small = trees <= _SMALL_STAND
        return {
            Effort.QUICK: cls(4, 30 if small else 24, 2, 0, 0),
            Effort.NORMAL: cls(8, 36, 5, 4, 12) if small else cls(8, 24, 3, 1, 8),
            Effort.THOROUGH: cls(16, 80, 16, 16, 24) if small else cls(16, 60, 8, 6, 16),
        }[effort]


@dataclass(frozen=True)
class Population:
    """The markings that a search ends with, and the final prices of the quotas."""

    members: Array  # trees × individuals, the best first
    prices: Array
    history: Array  # best and mean fitness by generation

    @property
    def finalists(self) -> list[Array]:
        """The markings worth bringing to the target and comparing. In a large stand, repair hardly reorders them."""
        best = self.members.T[: _FINALISTS if len(self.members) <= _SMALL_STAND else 1]
        return list({member.tobytes(): member for member in best}.values())


def evolve_population(energy: Energy, work: Work, rng: np.random.Generator, monitor: Monitor) -> Population:
    """Anneals a first population, then mutates and crosses it for the generations that `work` allows."""
    annealer = Annealer(energy, work.population, rng)
    amounts = energy.quotas.amounts[:, 0]
    undecided = np.full((len(amounts), work.population), min(energy.quotas.targets[0] / amounts.sum(), 1) * 0.8)
    founding = work.sweeps / (work.sweeps + work.mutations * work.mutation_sweeps + 2 * work.generations)
    members = _anneal_members(annealer, undecided, _HOT, work.sweeps, monitor.part(0, founding))
    records = [_measure_members(energy, members)]
    for generation in range(work.generations):
        step = monitor.part(founding, 1).part(generation / work.generations, (generation + 1) / work.generations)
        if generation >= work.generations - work.mutations:
            mutants = _anneal_members(annealer, members, _MUTATION_HEAT, work.mutation_sweeps, step.part(0, 0.5))
            members = _breed_children(energy, annealer.prices, members, mutants, step)
        # Mates 1, 2, 4… places apart: every founder's best patches reach every member in the fewest generations.
        apart = 2 ** (generation % (work.population.bit_length() - 1))
        members = _breed_children(energy, annealer.prices, members, np.roll(members, apart, axis=1), step)
        records.append(_measure_members(energy, members))
    # The prices moved meanwhile; at the last ones, the generations compare.
    fitness = np.array([-(unpriced + excess @ annealer.prices) for unpriced, excess in records])
    history = np.column_stack([fitness.max(axis=1), fitness.mean(axis=1)])
    return Population(members[:, np.argsort(-fitness[-1], kind="stable")], annealer.prices, history)


def _anneal_members(annealer: Annealer, start: Array, hot: float, sweeps: int, monitor: Monitor) -> Array:
    members = annealer.anneal(start, hot, sweeps, monitor)
    monitor.check()
    return part_close_pairs(annealer.energy, members, annealer.prices)


def _breed_children(energy: Energy, prices: Array, parents: Array, mates: Array, monitor: Monitor) -> Array:
    def children(couples: slice) -> Array:
        return cross_markings(energy, parents[:, couples], mates[:, couples], prices)

    # A small stand saves calls by crossing all at once. A large one has a batch for each core, and cancels sooner.
    at_once = int(np.clip(_CROSSED_AT_ONCE // len(parents), 1, MAX_COUPLES))
    return np.hstack(map_in_threads(children, split_rows(parents.shape[1], at_once), monitor))


def _measure_members(energy: Energy, members: Array) -> tuple[Array, Array]:
    return energy.unpriced(members), energy.excess(members)
