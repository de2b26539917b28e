import numpy as np
import pytest

import exact_lanczos as xl
from exact_lanczos import structured_problem
from theorems import PROCESSES, SYMMETRIC, basis, projected

VARIANTS = [
    *((process, {"degree": degree}) for process in PROCESSES for degree in (None, 6)),
    *((process, {"block_size": p}) for process in PROCESSES[-2:] for p in (1, 3, 12)),
    *(("golub_kahan", {"extra_rows": 3, "degree": degree}) for degree in (None, 6)),
]


@pytest.mark.parametrize(("process", "options"), VARIANTS)
@pytest.mark.parametrize("precision", ["float8_e5m2", "float64"])
def test_the_process_gives_back_t_and_p_without_rounding(process, options, precision):
    problem = structured_problem(process, 12, seed=3, **options)
    T, d = problem.T.toarray(), problem.d
    assert np.array_equal(problem.A.toarray(), problem.P @ T @ problem.Q.T)
    assert np.count_nonzero(T[d:, d:]) == T[d:, d:].size
    run = getattr(xl, process)(problem.A, problem.v, precision=precision)
    assert not run.rounded.any()
    assert np.array_equal(projected(run), np.asarray(xl.Arithmetic(precision).matrix(T))[:d, :d])
    assert np.array_equal(basis(run)[:, :d], problem.P[:, :d])
    assert xl.find_structure(problem.A, problem.v, precision, process).d == d


@pytest.mark.parametrize("process", PROCESSES)
@pytest.mark.parametrize("n", [2, 200])
def test_every_size_stays_in_range_and_well_conditioned(process, n):
    problem = structured_problem(process, n)
    assert xl.find_structure(problem.A, problem.v, "float8", process).holds
    A = np.asarray(xl.Arithmetic("float8").matrix(problem.A))
    assert np.linalg.cond(A) < 1e4
    assert process not in SYMMETRIC or np.linalg.eigvalsh(A)[0] > 0


def test_a_block_permutation_keeps_blocks_together():
    P = structured_problem("block_lanczos", 12, block_size=3).P
    assert np.count_nonzero(abs(P).reshape(4, 3, 4, 3).sum(axis=(1, 3))) == 4
    assert {-1, 1} <= set(P.flat)


def test_the_seed_decides_the_problem():
    first, again, other = (structured_problem(seed=seed).A.toarray() for seed in (1, 1, 2))
    assert np.array_equal(first, again) and not np.array_equal(first, other)


@pytest.mark.parametrize(
    ("process", "options", "words"),
    [
        ("lanczos", {"n": 2.5}, "n must be a whole number"),
        ("lanczos", {"degree": 25}, "cannot exceed n = 24"),
        ("lanczos", {"block_size": 2}, "Only a block process"),
        ("arnoldi", {"extra_rows": 1}, "Only golub_kahan"),
        ("block_lanczos", {"block_size": 5}, "must divide n = 24"),
        ("arnoldi", {"n": 10**7}, "would not fit in memory"),
    ],
)
def test_impossible_sizes_are_refused(process, options, words):
    with pytest.raises(ValueError, match=words):
        structured_problem(process, **options)
