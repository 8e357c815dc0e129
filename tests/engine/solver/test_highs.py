import weakref

import numpy as np
import pytest

from pathproof.engine.solver import highs
from pathproof.engine.solver.clock import Clock
from pathproof.engine.solver.highs import Program


def random_cover(seed):
    chance = np.random.RandomState(seed)
    program = Program(Clock(None), 0)
    program.add_columns(chance.randint(10, 40, 40).astype(float), upper=1)
    rows, columns = np.nonzero(chance.random_sample((60, 40)) < 0.25)
    program.add_block(60, [(rows, columns, chance.randint(3, 10, len(rows)))], 10)
    return program


@pytest.mark.parametrize("seed", [0, 7, 8])
def test_a_linear_solution_does_not_inflate_the_bounds_of_the_integer_program(seed):
    optimum = random_cover(seed).solve_integer(40, 1e-4, lambda _: None).bound
    program, bounds = random_cover(seed), []
    program.solve_linear()
    bounds.append(program.solve_integer(40, 1e-4, bounds.append).bound)
    assert max(bounds) == pytest.approx(optimum, abs=1e-3)


def test_rounding_keeps_the_whole_values_and_leaves_the_program_as_it_was():
    optimum = random_cover(8).solve_integer(40, 1e-4, lambda _: None).bound
    program, bounds = random_cover(8), []
    linear = program.solve_linear().values
    rounded = program.round(linear, 40, 1e-4)
    is_whole = np.isclose(linear, np.rint(linear))
    assert set(rounded) == {0, 1}
    assert np.allclose(rounded[is_whole], linear[is_whole])
    bounds.append(program.solve_integer(40, 1e-4, bounds.append, start=rounded).bound)
    assert max(bounds) == pytest.approx(optimum, abs=1e-3)


def test_a_process_of_its_own_gives_the_same_solution(monkeypatch):
    here = random_cover(7).solve_integer(40, 1e-4, lambda _: None)
    monkeypatch.setattr(highs, "_MOST_ENTRIES_HERE", 0)
    there = random_cover(7).solve_integer(40, 1e-4, lambda _: None)
    assert (there.finished, there.bound, there.values.tolist()) == (True, here.bound, here.values.tolist())


def test_a_solved_program_is_freed_without_the_garbage_collector():
    program = Program(Clock(None), 0)
    program.add_columns(np.ones(1), upper=1)
    program.solve_linear()
    kept = weakref.ref(program._highs._highs)
    del program
    assert kept() is None
