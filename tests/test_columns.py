"""The index work on tables, and tasks that run in rounds."""

import numpy as np
import pytest

from bimcheck.support.columns import Runs, as_flags, distinct, distinct_sets, flagged
from bimcheck.support.rounds import in_rounds, sparing_the_rest


def test_runs_reduce_each_owner_and_fill_in_for_one_with_no_rows():
    runs = Runs(np.array([0, 0, 2, 2, 2]), count=4)
    figures = np.array([[1.0, 2, 3, 4, 5], [5, 4, 3, 2, 1]])
    assert runs.sum(figures).tolist() == [[3, 0, 12, 0], [9, 0, 6, 0]]
    assert runs.least(figures[0]).tolist() == [1, np.inf, 3, np.inf]
    assert runs.first(figures[0] % 2 == 0).tolist() == [1, -1, 3, -1]
    left, right = runs.rows_of(np.array([2, 1, 0]))
    assert (left.tolist(), right.tolist()) == ([0, 0, 0, 2, 2], [2, 3, 4, 0, 1])


@pytest.mark.parametrize("size", [3, 64, 200])
def test_sets_that_differ_in_any_one_member_are_told_apart(size):
    sets = [(size - 1,), (0,), (size - 1,), (0, size - 1), (0,)]
    flags = as_flags(sets, size)
    first, number = distinct_sets(np.array([0, 0, 0, 0, 1]), flags)
    assert (first.tolist(), number.tolist()) == ([0, 1, 3, 4], [0, 1, 0, 2, 3])
    assert flagged(flags, 3) == (0, size - 1)


def test_the_questions_of_all_tasks_are_answered_together():
    rounds = []

    def squares(questions):
        rounds.append(questions)
        return [number**2 for _, number in questions]

    tasks = [lambda ask: ask(ask(2)), lambda ask: 7, lambda ask: ask(3) + ask(3)]
    assert in_rounds(tasks, squares) == [16, 7, 18]
    assert rounds == [[(0, 2), (2, 3)], [(0, 4)]]


def test_one_item_that_raises_spares_the_rest_of_its_batch():
    found = sparing_the_rest(lambda numbers: [12 // each for each in numbers], [1, 2, 0, 3, 4])
    assert isinstance(found.pop(2), ZeroDivisionError)
    assert found == [12, 6, 4, 3]


@pytest.mark.parametrize("keys", [[5, 2, 5, 0], [10**15, 2, 10**15, 0], [-1, 2, -1, 0]])
def test_keys_of_any_size_are_numbered_as_they_first_appear(keys):
    first, number = distinct(np.array(keys))
    assert (first.tolist(), number.tolist()) == ([0, 1, 3], [0, 1, 0, 2])


@pytest.mark.parametrize("count", [0, 1])
def test_fewer_than_two_rows_are_all_distinct(count):
    keys = np.full(count, 7)
    for first, number in (distinct(keys), distinct_sets(keys, np.ones((3, count), dtype=bool))):
        assert first.tolist() == number.tolist() == [0] * count


@pytest.mark.parametrize("count", [3, 2000])
def test_the_extremes_of_few_runs_and_of_many_are_those_of_each_run(count):
    figures = np.random.default_rng(0).normal(size=(count, 2))
    runs = Runs(np.arange(count).repeat(2), count)
    assert runs.greatest(figures.ravel()).tolist() == figures.max(axis=1).tolist()
    assert runs.least(figures.ravel()).tolist() == figures.min(axis=1).tolist()


@pytest.mark.parametrize("size", [8, 9])
def test_sets_are_told_apart_within_a_byte_and_beyond_it(size):
    members = np.arange(2**size) >> np.arange(size)[:, None] & 1 > 0
    found = distinct_sets(np.zeros(2 ** (size + 1), dtype=int), np.hstack([members, members]))
    assert found.number.tolist() == 2 * list(range(2**size))
