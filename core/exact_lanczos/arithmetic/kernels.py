"""Vector operations in formats up to 53 bits: loops over the operations in `rounding`.

Numba checks only this file's date, so touch it after editing `rounding.py`.
"""

from typing import Any

import numpy as np
from numba import njit

from . import rounding as op
from .compiling import kernel
from .rounding import GENERAL, NARROW, NATIVE, UNSAFE, inlined

Tally = tuple[int, int]  # operations that rounded; flags
BLOCK = 256  # entries of a sum handled at a time, so that they stay in the first cache


@inlined
def _record(unit: np.ndarray, count: int, flags: int) -> None:
    unit[op.ROUNDINGS_SEEN] += count
    unit[op.FLUSHES] += flags & op.FLUSHED != 0
    unit[op.OVERFLOWS] += flags & op.OVERFLOWED != 0


@njit(inline="always")
def _run(loop: Any, operands: Any, unit: np.ndarray) -> None:
    """Run the loop on the format's quick path, and on the general one if that was unsafe."""
    count, flags = 0, UNSAFE
    if unit[op.PATH] == NATIVE:
        count, flags = loop(np.int64(NATIVE), operands, unit)
    elif unit[op.PATH] == NARROW:
        count, flags = loop(np.int64(NARROW), operands, unit)
    if flags & UNSAFE:
        count, flags = loop(np.int64(GENERAL), operands, unit)
    _record(unit, count, flags)


@kernel
def scalar(operation: int, a: float, b: float, unit: np.ndarray) -> float:
    result, count, flags = op.general(operation, a, b, unit)
    _record(unit, count, flags)
    return result


@kernel
def entrywise(operation: int, x: np.ndarray, y: np.ndarray, unit: np.ndarray) -> np.ndarray:
    out = np.empty(x.size)
    for i in range(x.size):
        out[i], count, flags = op.general(operation, x[i], y[i], unit)
        _record(unit, count, flags)
    return out


@kernel
def enter(x: np.ndarray, unit: np.ndarray) -> np.ndarray:
    """Round input to nearest, whatever the format's mode."""
    out, grid, narrow = np.empty(x.size), op.grid_of(unit), unit[op.PATH] == NARROW
    for i in range(x.size):
        out[i] = op.to_grid(x[i], grid)
        if not (narrow and abs(out[i]) <= grid[2]):
            out[i] = op.general(np.int64(op.ENTER), x[i], 1.0, unit)[0]
    return out


@inlined
def _axpy(path: int, operands: Any, unit: np.ndarray) -> Tally:
    out, y, sign, a, x = operands
    grid, count, flags = op.grid_of(unit), 0, 0
    for i in range(out.size):
        product, product_rounded, product_flags = op.multiply(path, a, x[i], grid, unit)
        out[i], sum_rounded, sum_flags = op.add(path, y[i], sign * product, grid, unit)
        count += product_rounded + sum_rounded
        flags |= product_flags | sum_flags
    return count, flags


@kernel
def axpy(y: np.ndarray, sign: float, a: float, x: np.ndarray, unit: np.ndarray) -> np.ndarray:
    """fl(y ± fl(a x))."""
    out = np.empty(x.size)
    _run(_axpy, (out, y, sign, a, x), unit)
    return out


@inlined
def _divide(path: int, operands: Any, unit: np.ndarray) -> Tally:
    out, x, a = operands
    grid, count, flags = op.grid_of(unit), 0, 0
    for i in range(out.size):
        out[i], rounded, raised = op.divide(path, x[i], a, grid, unit)
        count += rounded
        flags |= raised
    return count, flags


@kernel
def divide(x: np.ndarray, a: float, unit: np.ndarray) -> np.ndarray:
    out = np.empty(x.size)
    _run(_divide, (out, x, a), unit)
    return out


@inlined
def _partial_sums(path: int, sums: np.ndarray, terms: np.ndarray, grid: op.Grid) -> None:
    """sums[i + 1] = fl(sums[i] + terms[i]) on a quick path: the one loop that must be serial."""
    total = sums[0]
    if path == NATIVE:
        for i in range(terms.size):
            total += terms[i]
            sums[i + 1] = total
        return
    j, one, size = np.uint64(0), np.uint64(1), np.uint64(terms.size)  # unsigned: no wraparound
    while j < size:
        scale = max(op.binade(total + terms[j]), grid[0])
        shift = scale * grid[1]
        total = ((total + terms[j]) + shift) - shift
        j += one
        sums[j] = total
        # While the sum stays in this binade it can stay shifted: one addition a term, not three.
        shifted = total + shift
        while j < size and max(op.binade(total + terms[j]), grid[0]) == scale:
            shifted += terms[j]
            total = shifted - shift
            j += one
            sums[j] = total


@inlined
def _dot(path: int, operands: Any, unit: np.ndarray) -> Tally:
    sums, terms, x, y = operands
    grid, count, flags = op.grid_of(unit), 0, 0
    sums[0] = 0.0
    for start in range(0, x.size, BLOCK):
        x_block, y_block = x[start : start + BLOCK], y[start : start + BLOCK]
        size = x_block.size
        for i in range(size):
            terms[i], rounded, raised = op.multiply(path, x_block[i], y_block[i], grid, unit)
            count += rounded
            flags |= raised
        if path != GENERAL:
            _partial_sums(path, sums, terms[:size], grid)
        for i in range(size):  # with the sums known, counting their errors runs in parallel
            total, rounded, raised = op.add(path, sums[i], terms[i], grid, unit)
            if path == GENERAL:
                sums[i + 1] = total
            count += rounded
            flags |= raised
        sums[0] = sums[size]
    return count, flags


@kernel
def dot(x: np.ndarray, y: np.ndarray, unit: np.ndarray) -> float:
    """The sum of fl(x_i y_i), left to right."""
    sums = np.empty(BLOCK + 1)
    _run(_dot, (sums, np.empty(BLOCK), x, y), unit)
    return sums[0]


@inlined
def _matvec(path: int, operands: Any, unit: np.ndarray) -> Tally:
    out, runs, values, x = operands
    grid, count, flags = op.grid_of(unit), 0, 0
    for i in range(out.size):
        out[i] = 0.0
    first = np.uint64(0)
    for run in range(runs.shape[0]):
        row, column, length = runs[run, 0], runs[run, 1], runs[run, 2]
        for i in range(length):
            term, term_rounded, term_flags = op.multiply(
                path, values[first + i], x[column + i], grid, unit
            )
            out[row + i], sum_rounded, sum_flags = op.add(path, out[row + i], term, grid, unit)
            count += term_rounded + sum_rounded
            flags |= term_flags | sum_flags
        first += length
    return count, flags


@kernel
def matvec(
    rows: int, runs: np.ndarray, values: np.ndarray, x: np.ndarray, unit: np.ndarray
) -> np.ndarray:
    """A x, for A as `diagonal_runs` gives it."""
    out = np.empty(rows)
    _run(_matvec, (out, runs, values, x), unit)
    return out


@kernel
def diagonal_runs(
    columns: int, indptr: np.ndarray, indices: np.ndarray, data: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Cut a CSR matrix into unbroken pieces of its diagonals: (row, column, length), values.

    Taking the diagonals from the lowest up sums each row by ascending column, as a loop over rows
    would, but neighbouring entries are independent and fill vector instructions.
    """
    rows = indptr.size - 1
    place = np.zeros(rows + columns + 1, np.int64)
    for i in range(rows):
        for entry in range(indptr[i], indptr[i + 1]):
            place[indices[entry] - i + rows + 1] += 1
    for diagonal in range(rows + columns):
        place[diagonal + 1] += place[diagonal]
    values, row_of = np.empty(data.size), np.empty(data.size, np.int32)
    for i in range(rows):
        for entry in range(indptr[i], indptr[i + 1]):
            diagonal = indices[entry] - i + rows
            values[place[diagonal]], row_of[place[diagonal]] = data[entry], i
            place[diagonal] += 1
    runs, count, first = np.empty((data.size, 3), np.uint64), 0, 0
    for diagonal in range(rows + columns):
        for entry in range(first, place[diagonal]):
            if entry == first or row_of[entry] != row_of[entry - 1] + 1:
                runs[count, 0], runs[count, 1] = row_of[entry], row_of[entry] + diagonal - rows
                runs[count, 2] = 0
                count += 1
            runs[count - 1, 2] += np.uint64(1)
        first = place[diagonal]
    return runs[:count], values


@kernel
def sum_of_squares(x: np.ndarray) -> float:
    """For measuring, in plain float64. The lanes are fixed, so every machine gets the same bits."""
    lanes = np.zeros(64)
    for start in range(0, x.size, 64):
        block = x[start : start + 64]
        for i in range(block.size):
            lanes[i] += block[i] * block[i]
    total = 0.0
    for lane in lanes:
        total += lane
    return total
