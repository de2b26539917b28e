import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser


def cells(app, name):
    """The number of nonzeros drawn for A, and for b."""
    count = "s => s.data.image.map(image => image.reduce((a, b) => a + b, 0))"
    return app.evaluate(f"{name}/cells", count)


def test_each_control_of_the_methods_tab_reaches_the_plots(app):
    app.open("tab=methods&n=8")
    zeros = dict.fromkeys(range(1, 9), 0)
    app.until(lambda: app.curves("projection_error")["Arnoldi"] == zeros)
    assert app.curves("basis_orthogonality") == {"Arnoldi": zeros}
    assert app.curves("roundings")["Arnoldi"] == zeros
    assert 0 < max(app.curves("solver_error")["GMRES"].values()) < 1e-14
    assert cells(app, "pattern") == cells(app, "unscrambled_pattern") == [36 + 7, 1]
    expect(app.verdict).to_contain_text("none of the Arnoldi operations rounded")

    app.choose("process", "nonsymmetric Lanczos")
    app.until(lambda: app.curves("solver_error")["BiCG"])
    app.choose("solver", "QMR")
    app.until(lambda: app.curves("solver_error")["QMR"])
    assert cells(app, "pattern") == [8 + 2 * 7, 1]

    app.choose("process", "block Lanczos")
    expect(app.chosen("solver")).to_have_text("block CG")
    app.type("n", "12")
    app.slider("block size").press("ArrowRight")
    app.until(lambda: list(app.curves("solver_error")["block CG"]) == [1, 2, 3, 4])
    app.until(lambda: cells(app, "pattern") == [12 + 2 * (11 + 10 + 9), 3])

    app.click("Arbitrary")
    app.type("precision", "float32")
    app.until(lambda: 1e-8 < app.curves("projection_error")["block Lanczos"][1] < 1e-6)
    assert min(app.curves("roundings")["block Lanczos"].values()) > 0
    expect(app.verdict).to_contain_text("The theorem does not apply")
    app.choose("arbitrary input", "ε in a corner of A")
    app.until(lambda: app.data("unscrambled_pattern/ring") == {"x": [0.5], "y": [-11.5]})
