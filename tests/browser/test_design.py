import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser

_ON_SCREEN = """plot => {
    const view = Bokeh.index.find_one(plot), box = view.el.getBoundingClientRect()
    return [box.left + view.frame.x_scale.compute(%r), box.top + view.frame.y_scale.compute(%r)]
}"""


def drag(app, chart, k, height):
    """Grip point k where it is, and let go at 10**height."""
    start, mouse, seen = app.data(f"{chart}/points")["y"][k], app.page.mouse, []

    def has_come_to_rest():  # the plot moves while the page is laid out
        seen.append(app.evaluate(chart, _ON_SCREEN % (k, start)))
        return seen[-8:] == seen[-1:] * 8

    app.until(has_come_to_rest)
    mouse.move(*seen[-1])
    mouse.down()
    mouse.move(*app.evaluate(chart, _ON_SCREEN % (k + 0.7, height)), steps=4)
    mouse.up()


def test_a_problem_is_drawn_compared_and_opened(app):
    def follows(chart, k, value):
        curves = app.curves(chart)
        pair = [curves[label][k] for label in ("prescribed", "cgLanczos")]
        return pair == pytest.approx([value] * 2, rel=0.05)

    app.open("tab=design&design=curves&n=8")
    app.until(lambda: follows("residual_curve", 3, 2))
    drag(app, "residual_curve", 3, -1)
    app.until(lambda: follows("residual_curve", 3, 0.1))
    assert follows("residual_curve", 4, 1)

    drag(app, "error_curve", 4, 0)
    expect(app.page.locator(".held")).to_contain_text("stays below the one at k = 3")
    app.until(lambda: follows("error_curve", 4, 0.064))

    app.slider("point k").press("ArrowRight")
    expect(app.slider("its residual")).to_have_attribute("aria-valuetext", "2")
    app.slider("its residual").press("Home")
    app.until(lambda: follows("residual_curve", 5, 1e-3))
    app.until(lambda: "residual_curve=" in app.page.url)

    app.click("Greenbaum's model")
    app.until(lambda: len(app.curves("model_convergence")) == 3)
    app.slider("cluster size").press("ArrowRight")
    app.until(lambda: len(app.data("cluster/steps")["node"]) == 12)

    app.click("Representatives")
    app.until(lambda: app.data("ritz_values/ghost")["k"])
    assert set(app.curves("forms_orthogonality")["(T, e₁)"].values()) == {0}
    app.choose("Ritz values of", "(T, e₁)")
    app.until(lambda: not app.data("ritz_values/ghost")["k"])

    app.click("Draw a curve")
    expect(app.verdict).to_contain_text("follows the prescription")
    drawn = app.curves("error_curve")["prescribed"]
    app.click("Open in the CG tab")
    app.until(
        lambda: app.curves("convergence")["cgLanczos"][4] == pytest.approx(drawn[4], rel=1e-3)
    )
