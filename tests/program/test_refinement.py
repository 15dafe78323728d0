"""Refinement strategies, and the study that compares them."""
import json

import pytest
from conftest import NO_MAPS, REFERENCE, ROOT, read_columns

CORNER = ROOT / "prm/paper/inner_corner.prm"


def test_adaptivity_restores_the_order_at_an_inner_corner(saiga):
    folder = saiga(CORNER, {"Study/Refinements": "uniform, adaptive", "Time/Steps per pulse": 1,
                            "Study/Cell sizes": "135e-6, 100e-6, 68e-6", "Study/DoF limit": 2e4,
                            "Study/Accuracies": "0.1, 0.03, 0.01"}, command="study").folder
    case, = json.loads((folder / "study.json").read_text())
    assert case["reference"] == "the exact solution"
    orders = {(fit["basis"], fit["strategy"]): fit["order"] for fit in case["orders"]}
    # Degree 2 allows the order 3. With r^(2/3) at the edge, a uniform mesh tends to 7/6.
    for basis in ("spline", "lagrange"):
        assert 1.1 < orders[basis, "uniform"] < 1.7 and orders[basis, "adaptive"] > 2.5
    assert read_columns(folder / "study_adaptive.csv")["point_error"].max() < 0.005


def test_a_corner_is_not_exact_once_other_walls_are_warm(saiga):
    folder = saiga(CORNER, {"Study/Refinements": "local", "Study/Cell sizes": "200e-6, 100e-6",
                            "Time/End time": 2e-3}, command="study").folder
    assert "least flux residual" in json.loads((folder / "study.json").read_text())[0]["reference"]


def test_the_exact_solution_has_the_depth_of_the_pulse_and_needs_a_gaussian(saiga):
    def study(settings):
        folder = saiga(CORNER, {"Study/Refinements": "local", "Study/Bases": "spline 2",
                                "Study/Cell sizes": "50e-6", **settings}, command="study").folder
        return json.loads((folder / "study.json").read_text())[0]

    deep = study({"Laser/Depth": 1e-4})
    assert deep["reference"] == "the exact solution" and deep["rows"][0]["point_error"] < 0.02
    assert "least flux residual" in study({"Laser/Shape": "top hat"})["reference"]


def test_uniform_cells_all_have_the_walls_size(saiga):
    settings = {"Discretization/Refinement": "uniform", "Discretization/Wall cell size": 2e-4}
    assert saiga(CORNER, settings, command="check").summary["cells"] == 3 * 4 ** 3


@pytest.mark.parametrize("entry, cause", [("adaptive residuel", "residual"), ("even", "uniform"),
                                          ("local adaptive", "comma")])
def test_bad_strategies_are_refused(saiga, entry, cause):
    saiga.refuses(CORNER, {"Study/Refinements": entry}, "Study/Refinements", cause, command="study")


def test_an_adaptive_run_goes_on_along_more_of_its_path(saiga):
    settings = {**NO_MAPS, "Discretization/Refinement": "adaptive"}
    output = saiga("thin_plate", {**settings, "Time/End time": 4e-3}).folder
    result = saiga("thin_plate", settings, output=output, options=["--resume"])
    assert result.error(REFERENCE / "thin_plate/expected.csv") < 0.01
    assert result.imbalance() < 0.005


def test_adaptivity_keeps_the_heat_out_of_a_shielded_fin(saiga):
    result = saiga("comb", {**NO_MAPS, "Discretization/Refinement": "adaptive",
                            "Discretization/Accuracy": 0.02})
    assert result.error(REFERENCE / "comb/expected.csv", 353, least_rise=100) < 0.02
