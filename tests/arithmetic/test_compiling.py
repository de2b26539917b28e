"""The kernels on disk, and what they compile to."""

import os
import platform
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numba
import pytest

import exact_lanczos
from exact_lanczos.arithmetic import kernels, sums

# The smallest kernel that is built from `rounding`.
PROBE = """
from . import rounding
from .compiling import lean_kernel

@lean_kernel
def probe():
    return rounding.power_of_two(3)
"""


@pytest.fixture
def package(tmp_path):
    copy = tmp_path / "exact_lanczos"
    source = Path(exact_lanczos.__file__).parent
    shutil.copytree(source, copy, ignore=shutil.ignore_patterns("__pycache__"))
    (copy / "arithmetic" / "probe.py").write_text(PROBE)
    return copy


def probe(package, **variables):
    """(the kernel's result, whether it came from the disk) in a new process."""
    code = "from exact_lanczos.arithmetic.probe import probe as p; print(p(), *p.stats.cache_hits)"
    environment = {name: value for name, value in os.environ.items() if "NUMBA" not in name}
    environment |= {"PYTHONPATH": str(package.parent), **variables}
    command = [sys.executable, "-W", "error", "-c", code]
    result, *hits = subprocess.check_output(command, env=environment, text=True).split()
    return float(result), bool(hits)


def test_a_kernel_is_kept_on_disk_until_any_of_its_sources_changes(package):
    assert [probe(package), probe(package)] == [(8, False), (8, True)]
    rounding = package / "arithmetic" / "rounding.py"
    rounding.write_bytes(rounding.read_bytes().replace(b"exponent + 1023", b"exponent + 1024"))
    assert probe(package) == (16, False)


def test_kernels_work_where_no_cache_can_be_written(package):
    # A file where the folder should be stops even the superuser, whom permissions would not.
    blocked = package / "arithmetic" / "__pycache__"
    blocked.touch()
    assert probe(package, HOME=str(blocked), XDG_CACHE_HOME=str(blocked)) == (8, False)
    assert not list(package.parent.rglob("*.nbi"))


def test_kernels_release_the_gil():
    for kernel in kernels.axpy, kernels.divide, kernels.matvec, sums.dot:
        assert kernel.targetoptions["nogil"]


@pytest.mark.skipif(platform.machine() not in ("x86_64", "AMD64"), reason="reads x86 assembly")
def test_an_elementwise_kernel_compiles_to_vector_instructions():
    """benchmarks/kernels.py checks the others, which take long to compile."""
    options = kernels.axpy.targetoptions | {"nopython": True}
    fresh = numba.jit(kernels.axpy.py_func, **options)  # a kernel from the disk has no assembly
    fresh.compile("(float64[::1], float64[::1], float64, float64, float64[::1], int64[::1])")
    assert re.search(r"\bv?mulpd\b", fresh.inspect_asm(fresh.signatures[0]))
