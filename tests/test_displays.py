"""What a notebook shows."""

import xml.etree.ElementTree as ET
from dataclasses import replace

import numpy as np
import pytest

import exact_lanczos as xl
from exact_lanczos.experiments.result import Verdict

T, E1 = np.array([[2, 0.1], [0.1, 3]]), np.array([1.0, 0.0])
METHODS = "lanczos arnoldi golub_kahan block_lanczos block_arnoldi cg cg_lanczos cg_from_basis"
METHODS += " minres gmres bicg qmr lsqr block_cg"


def shown(thing):
    """The text of each element. Parsing as XML checks that the markup is well formed."""
    return list(ET.fromstring(thing._repr_html_()).itertext())


def test_a_format_shows_its_range_even_beyond_float64():
    assert {"float16", "2⁻¹¹ ≈ 4.88e-4", "2⁻²⁴ ≈ 5.96e-8"} <= {*shown(xl.Format(11, 15))}
    assert "2⁻¹⁶³⁸² ≈ 3.36e-4932" in shown(xl.Format(113, 16383))
    assert "stochastic, seed 7" in shown(xl.Format(11, 15, "stochastic", 7))
    assert "426 bits" in shown(xl.Arithmetic("128 digits").format)


@pytest.mark.parametrize("precision", ["float16", "float128"])
@pytest.mark.parametrize("name", METHODS.split())
def test_every_run_shows_its_steps_its_stop_and_its_fields(name, precision):
    for steps in 0, 2:
        run = getattr(xl, name)(T, E1, steps, precision=precision)
        title, sentence, *cells = shown(run)
        assert f"{run.steps} steps in {precision}" in title
        assert run.stop.sentence in sentence
        assert ("No operation rounded" in sentence) == (not run.rounded.any())
        assert all(hasattr(run, field) for field in cells[::2])


def test_a_long_run_shows_a_glimpse_and_forms_no_matrix():
    run = xl.lanczos(np.diag(np.arange(1.0, 41)), np.ones(40), 3000, keep_vectors=False)
    assert len(run._repr_html_()) < 3000 and "T" not in vars(run)
    assert any(cell.startswith("20.5, ") and "3,000 entries" in cell for cell in shown(run))


def test_a_structure_report_shows_the_permutation_or_the_entry_to_blame():
    assert {"The structure holds", "1, 0"} <= {*shown(xl.find_structure(T, [0, 1]))}
    report = xl.find_structure(np.ones((3, 3)), [1, 0, 0])
    assert {"The structure fails", report.reason, str(report.entry)} <= {*shown(report)}


def test_a_result_shows_its_verdict_as_text_and_names_its_curves():
    result = xl.run_experiment(n=4)
    assert {result.verdict.headline, 'curves["orthogonality"]'} <= {*shown(result)}
    note = '<script>alert("A & b")</script>'
    assert note in shown(replace(result, verdict=Verdict(False, "d < n", notes=(note,))))
