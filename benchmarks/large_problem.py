"""A million unknowns, exactly and in linear time. Run: python benchmarks/large_problem.py

Each size runs in a process of its own, so that its peak memory is its own. The Jacobi matrix is
under a random signed permutation, the harder case for the caches. Times are CPU times.
"""

import multiprocessing
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import scipy.sparse

import exact_lanczos as xl
from _report import report

LARGE = 1_000_000


def problem(n):
    k, random = np.arange(n), np.random.default_rng(0)
    residuals, errors = 1.0 + k % 2, 1e-6 ** (k / n)
    T, b = xl.prescribe_cg(residuals, errors)
    P = scipy.sparse.csr_array((random.choice([-1.0, 1.0], n), (random.permutation(n), k)))
    return P @ T @ P.T, P @ b, T, residuals, errors


def lanczos(n):
    A, v, T, _, _ = problem(n)
    start = time.process_time()
    run = xl.lanczos(A, v, keep_vectors=False)
    seconds = time.process_time() - start
    wrong = (run.alpha != T.diagonal()).sum() + (run.beta[1:-1] != T.diagonal(1)).sum()
    return seconds, run.rounded.sum() + wrong


def cg_lanczos(n):
    A, b, _, residuals, errors = problem(n)
    start = time.process_time()
    run = xl.cg_lanczos(A, b, iterates=False, keep_vectors=False)
    bounds = xl.error_estimates(run, delay=n // 10, mu=0.5 / n)
    seconds = time.process_time() - start
    # Rounding T moves the errors from the prescription as much as it moves the residual norms.
    deviation = abs(run.residual_norms[:n] / residuals - 1).max()
    outside = (bounds.gauss[:n] > errors * (1 + 2 * deviation)) | (bounds.gauss_radau[:n] < errors)
    return seconds, outside.sum(), deviation


def measured(work, n):
    work(1000)  # loads the compiled kernels
    figures = work(n)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return *figures, peak * (1 if sys.platform == "darwin" else 1024) / 1e9


def in_own_process(work, n):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(measured, work, n).result()


def report_growth(work, seconds):
    ratio = seconds / in_own_process(work, LARGE // 10)[0]
    report("  its time over that at a tenth of the size", ratio, at_most=12)


def main():
    seconds, inexact, gigabytes = in_own_process(lanczos, LARGE)
    report(f"lanczos, all {LARGE:,} steps, in seconds", seconds, at_most=60)
    report("  peak memory of the process, in GB", gigabytes, at_most=1)
    report("  operations that rounded, and entries of T that differ", inexact, at_most=0)
    report_growth(lanczos, seconds)

    seconds, outside, deviation, gigabytes = in_own_process(cg_lanczos, LARGE)
    print(f"cg_lanczos and error_estimates: {seconds:.1f} s and {gigabytes:.2f} GB")
    print(f"  the residual norms follow the prescription to {deviation:.0e}")
    report("  steps whose error lies outside the bounds", outside, at_most=0)
    report_growth(cg_lanczos, seconds)

    A, v, *_ = problem(LARGE)
    xl.lanczos(*problem(1000)[:2])
    start = time.process_time()
    try:
        xl.lanczos(A, v)
    except ValueError as refusal:
        report("refusing to keep the vectors, in seconds", time.process_time() - start, at_most=1)
        print(f"  {refusal}")


if __name__ == "__main__":
    main()
