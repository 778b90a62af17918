import contextlib
import itertools

import numpy as np
import plotly.graph_objects as go
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mse_core.decision.profiles import Cells
from mse_core.figures import style
from mse_core.figures.compared import box_plot, compared_rules, kobe, radar
from mse_core.figures.dots import dot_panels
from mse_core.figures.labels import callouts, offsets
from mse_core.figures.measures import Measured
from mse_core.figures.scatter import Highlight, Scatter
from mse_core.figures.surfaces import Plane, panels, surface
from mse_core.figures.trajectories import quantiles
from mse_core.figures.zoom import reaching, without_stragglers
from mse_core.rules.family import Parameter
from mse_core.sources.evaluation import Evaluation
from mse_core.studies import built_in
from mse_core.web.components import figure_panel
from mse_core.web.state.page_context import PageContext
from mse_core.web.state.result_cache import NotReady
from mse_core.web.state.view import View
from tests.builders import MORE, valued
from tests.callbacks import default_view, settled


def when_ready(paint, context):
    while True:
        with contextlib.suppress(NotReady):
            return paint(context)


def context_for(study):
    view = default_view(study)
    settled("trade-offs-answer", view)
    return PageContext(View(**view), "test")


@pytest.mark.parametrize("study", built_in())
def test_every_figure_is_valid_plotly_and_has_its_data(study):
    context = context_for(study)
    for name, paint in figure_panel._painters.items():
        for chart in when_ready(paint, context):
            assert go.Figure(chart.figure).data, name
            assert len(chart.table()), name


def test_thinning_keeps_every_frontier_and_leading_rule():
    scatter = context_for("tarakihi").scatter()
    visible = set(scatter.visible([("yield", "risk"), ("yield", "cost")], 300))
    assert len(visible) < 2000
    assert visible >= {*scatter.frontier("yield", "risk"), *scatter.frontier("yield", "cost")}
    assert scatter.valuation.best in visible


def test_fan_lines_are_the_usual_quantiles():
    values = np.random.default_rng(1).normal(size=(5, 37))
    expected = np.quantile(values, [0.05, 0.25, 0.5, 0.75, 0.95], axis=1)
    np.testing.assert_allclose(list(quantiles(values).values()), expected)


def test_text_cannot_become_markup_or_a_template():
    assert style.text("<b>%{x}</b> & co") == "&lt;b&gt;%&#123;x}&lt;/b&gt; &amp; co"


@given(st.lists(st.tuples(st.floats(0, 1), st.floats(0, 1)), min_size=1, max_size=5))
def test_five_labels_cover_neither_each_other_nor_a_point(places):
    extent = np.array([90.0, 26.0])
    points = np.array(places) * (440, 220)
    centres = points + offsets(np.array(places), np.tile(extent, (len(places), 1)))
    for one, other in itertools.combinations(centres, 2):
        assert (abs(one - other) >= extent - 0.1).any()
    for centre, point in itertools.product(centres, points):
        assert (abs(centre - point) >= extent / 2).any()


def test_a_sparse_grid_is_joined_up_except_to_a_rule_that_misses_a_limit():
    rows = np.array([[0, -1, 1], [-1, 4, -1], [2, -1, 3]])  # four corners and the centre
    axes = [Parameter(name, name, "", 0, 0, 2, "") for name in "ab"]
    plane = Plane(Cells([np.arange(3.0)] * 2, rows), axes, None, list("vwxyz"), np.ones(5, bool))

    def triangles(values):
        figure = surface(plane, Measured(MORE, np.array(values))).figure
        mesh = go.Figure(figure).data[0]
        return {frozenset(mesh.z[[*each]]) for each in zip(mesh.i, mesh.j, mesh.k, strict=True)}

    assert len(triangles([1.0, 2, 3, 4, 5])) == 4
    assert triangles([np.nan, 2, 3, 4, 5]) == {frozenset({2, 4, 5}), frozenset({3, 4, 5})}


def test_a_rule_has_no_box_in_a_scenario_that_it_was_not_run_in():
    gap, run = [np.nan] * 3, [1.0, 2, 6]
    samples = {
        "one": np.array([run, gap]),
        "two": np.array([run, run]),
        "none": np.array([gap] * 2),
    }
    first, second = box_plot(MORE, compared_rules({"a": "A", "b": "B"}), samples).figure["data"]
    assert (first["y"], second["y"]) == (["one", "two"], ["two"])
    assert (second["median"], second["mean"]) == ([2], [3])


def test_dot_panels_hold_each_objective_with_its_limit_and_better_to_the_right():
    valuation = valued({"catch": [10, 20], "cost": [3, 4], "size": [1, 1]}, require=["cost<=3.5"])
    figure = go.Figure(dot_panels(valuation, compared_rules({"a": "A", "b": "B"}), 2).figure)
    drawn = [(trace.xaxis, list(trace.x)) for trace in figure.data]
    assert drawn == [("x", [10, 20]), ("x2", [3, 4]), ("x2", [3.5, 3.5]), ("x3", [1, 1])]
    assert figure.layout.xaxis2.autorange == "reversed"
    assert figure.layout.yaxis3.domain[1] < figure.layout.yaxis.domain[0]


def test_only_labelled_points_get_a_label():
    places = np.array([[0, 1], [0.03, 1], [0.5, 0.5]])
    labels = [["a", "b"], [], ["c"]]
    boxes = [each for each in callouts(10 * places, places, labels) if each["text"]]
    assert [(each["x"], each["text"]) for each in boxes] == [(0, "a<br>b"), (5, "c")]


def test_a_fitted_scale_drops_the_worst_quarter_but_never_the_best_rule():
    values = np.array([1, 50, 51, 52, 53, np.nan])
    assert without_stragglers(values, 1, 52).tolist() == [50, 51, 52, 53]
    assert without_stragglers(values, -1, 50).tolist() == [1, 50, 51, 52]
    assert without_stragglers(values, 1, 1).min() == 1


def test_a_zoomed_axis_reaches_a_near_limit_and_not_a_far_one():
    assert reaching(np.array([1.0, 4.0]), np.array([5, 7.1, -3, np.nan])).tolist() == [1, 4, 5]


def test_a_radar_says_so_when_its_shapes_overlap():
    rules = compared_rules({"a": "A", "b": "B"})
    near, far = (valued({"catch": [99, 100], "size": [low, 100]}) for low in (98, 50))
    assert "overlap" in radar(near, rules).note
    assert not radar(far, rules).note


def test_a_heatmap_of_a_sparse_grid_has_even_cells_and_crosses_each_unacceptable_rule():
    rows, settings = (
        np.array([[0, -1], [-1, 1], [2, -1]]),
        [np.array([0.1, 0.198, 0.2]), np.arange(2.0)],
    )
    axes = [Parameter(name, name, "", 0, 0, 2, "") for name in "ab"]
    plane = Plane(Cells(settings, rows), axes, 1, list("xyz"), np.array([False, True, True]))
    chart = panels(plane, [Measured(MORE, np.array([1.0, 2, 3]))], fitted=False)[0]
    figure = go.Figure(chart.figure)
    assert (figure.layout.xaxis.type, list(figure.data[1].x)) == ("category", [0.1])
    assert chart.table()["acceptable"].tolist() == [False, True, True]


def test_a_badge_never_hides_that_its_rule_is_ruled_out():
    valuation = valued({"yield": [1, 2, 3], "risk": [0, 0.25, 0.5]}, require=["risk<=0.3"])
    badges = [
        Highlight(valuation.of(valuation.results.take([row])), letter, solid=False)
        for row, letter in ((2, "B"), (0, "A"))
    ]
    scatter = Scatter(Evaluation(valuation.results), valuation, {"made-up": "Made up"}, badges)
    out, kept = scatter.overlays("yield", "risk", 12)[-2:]
    assert (out["marker"]["symbol"], kept["marker"]["symbol"]) == ("square", "circle")
    assert scatter.caption(np.arange(3))[-2:] == ("A: rule-0", "B (Ruled out): rule-2")


def test_the_kobe_plots_data_hold_the_healthy_share_as_a_number():
    stock, pressure = np.array([1.0, 2, 0.5]), np.array([1.0, 1.1, 0.5])
    chart = kobe(compared_rules({"a": "A"}), [(stock, pressure)])
    assert chart.table()["healthy"].tolist() == [1 / 3]
    assert chart.figure["data"][0]["name"] == "A: 33% healthy"
