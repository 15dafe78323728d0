"""Pauses, first layers, new layers, and the times at which probes are read."""
import numpy as np
import pytest
from conftest import NO_MAPS, on_box, scan_table
from exact import ContinuousBlock, at_speed
from vtu import read_point_data

REFINEMENTS = pytest.mark.parametrize("refinement", ["windows", "local"])
WALL = (2e-3, 0.3e-3, 1e-3)


def assert_matches(result, probes, exact):
    """exact(probe, time) is the temperature."""
    for number, probe in enumerate(probes):
        times, found = result.history(number)
        expected = np.array([exact(probe, time) for time in times])
        assert np.abs(found - expected).max() < 0.01 * (expected.max() - 300), probe
    assert result.imbalance() < 0.005


def listed(saiga, times):
    text = "time_s\n" + "".join(f"{time:.12g}\n" for time in times)
    return {"Output/Probe times": saiga.write("times.csv", text)}


@REFINEMENTS
@pytest.mark.parametrize("starts", [[1], [0.0123], [0, 0.7], [100, 100.004, 103]])
def test_a_scan_after_any_pause_is_resolved(saiga, starts, refinement):
    tracks = [[(start, 3e-4, 1.5e-4, 82.5), (start + 1.75e-3, 1.7e-3, 1.5e-4, 0)] for start in starts]
    rows = [(0, 3e-4, 1.5e-4, 0)] * (starts[0] > 0) + [row for track in tracks for row in track]
    probes = [(1e-3, 0, 1e-3), (2e-3, 3e-4, 9e-4)]
    times = [start + 7.3e-5 * n for start in starts for n in range(50)]
    result = saiga(None, {**on_box(WALL, saiga.write("scan.csv", scan_table(rows)), probes),
                          **listed(saiga, times), **NO_MAPS, "Time/End time": starts[-1] + 4e-3,
                          "Discretization/Refinement": refinement})
    blocks = [ContinuousBlock(WALL, track) for track in tracks]
    # The series of wall images is too short for older heat, which the platform has taken by then.
    assert_matches(result, probes, lambda probe, time: 300 + sum(
        block.temperature(probe, time) - 300 for block in blocks if time < block.fired[0] + 0.1))


@pytest.mark.parametrize("thickness, gap", [(30e-6, 1e-4), (30e-6, 0), (60e-6, 4e-5)])
def test_a_first_layer_has_the_exact_field(saiga, thickness, gap):
    block = ContinuousBlock((5e-3, 5e-3, thickness),
                            at_speed([(gap, gap), (1e-3, gap), (1e-3, 2e-4), (gap, 2e-4)], 0.8, 82.5))
    probes = [(5e-4, 0, thickness), (5e-4, 1.9e-4, thickness), (0, 2e-4, thickness / 2)]
    result = saiga(None, {**on_box(block.size, saiga.write("scan.csv", scan_table(block.rows)), probes),
                          "Output/Probe interval": 1.3e-5, "Time/End time": 3.5e-3})
    assert_matches(result, probes, block.temperature)


def test_no_frame_of_a_first_layer_is_colder_than_the_platform(saiga):
    folder = saiga(None, {"Geometry/Model": "box", "Geometry/Box/Size": "2e-3, 2e-3, 2e-3",
                          "Scan/Model": "hatch", "Scan/Layers/Thickness": 30e-6,
                          "Scan/Layers/Count": 1, "Time/End time": 1e-3, "Output/Fields": "true",
                          "Output/Field interval": 5e-4, **NO_MAPS}).folder
    assert read_point_data(folder / "solution")["temperature"].min() > 300 - 0.01 * (1928 - 300)


def test_a_build_may_start_on_the_platform(saiga):
    result = saiga(None, {"Geometry/Model": "box", "Geometry/Box/Size": "5e-3, 5e-3, 5e-3",
                          "Scan/Model": "hatch", "Scan/Layers/Thickness": 30e-6,
                          "Scan/Layers/Count": 2, "Output/Probes": "1e-3, 1.3e-4, 3e-5", **NO_MAPS})
    assert result.imbalance() < 0.005
    assert result.probes["temperature_K"].min() > 300 - 0.01 * (1928 - 300)


@REFINEMENTS
def test_a_layer_appears_at_the_end_of_a_dwell_that_rises(saiga, refinement):
    def history(*middle):
        rows = ["1 2e-4 3e-4 2.5e-4 0 1e-6", "0 6e-4 3e-4 2.5e-4 1 0.5", *middle,
                "0 6e-4 3e-4 3e-4 1 0.5"]
        scan = saiga.write("scan.txt", "\n".join(
            ["rows", str(len(rows)), "mode x y z factor parameter", *rows, ""]))
        return saiga(None, {**on_box((8e-4, 6e-4, 3e-4), scan, [(6e-4, 3e-4, 2.3e-4)]), **NO_MAPS,
                            "Output/Probe interval": 1e-5, "Discretization/Refinement": refinement}
                     ).history(0)[1]

    rising = history("1 2e-4 3e-4 3e-4 0 0.01")
    assert rising == pytest.approx(history("1 6e-4 3e-4 2.5e-4 0 0.01", "1 2e-4 3e-4 3e-4 0 0"))
    first = ContinuousBlock((8e-4, 6e-4, 2.5e-4), [(1e-6, 2e-4, 3e-4, 82.5), (8.01e-4, 6e-4, 3e-4, 0)])
    assert rising[81] - 300 == pytest.approx(first.temperature((6e-4, 3e-4, 2.3e-4), 81e-5) - 300, 0.01)


@REFINEMENTS
def test_long_recoat_times_hide_no_peak_from_a_probe(saiga, refinement):
    def peak(more):
        return saiga(None, {"Geometry/Model": "box", "Geometry/Box/Size": "8e-4, 8e-4, 1.2e-3",
                            "Scan/Model": "hatch", "Scan/Layers/Thickness": 40e-6,
                            "Scan/Layers/Start height": 6e-4, "Output/Probes": "4e-4, 4e-4, 6e-4",
                            "Discretization/Refinement": refinement, **NO_MAPS, **more}
                     ).probes["temperature_K"].max()

    densely = peak({"Scan/Layers/Count": 1, "Output/Probe interval": 1e-6})
    assert peak({"Scan/Layers/Count": 3, "Scan/Layers/Recoat time": 100}) > 0.995 * densely


def test_probe_times_give_just_those_rows_in_order(saiga):
    text = "\ufeffsep=;\r\nnote;time_s\r\na;0,004\r\n;1e-3\r\n\r\nb;0,001\r\n"
    times = saiga.write("times.csv", text)
    result = saiga("hatch_2mm", {"Output/Probe times": times, **NO_MAPS})
    full = saiga("hatch_2mm", NO_MAPS)
    assert list(result.history(0)[0]) == [1e-3, 4e-3]
    assert result.history(0)[1] == pytest.approx(np.interp([1e-3, 4e-3], *full.history(0)), 0.01)


def test_a_run_lasts_until_its_last_probe_time(saiga):
    block = ContinuousBlock(WALL, at_speed([(3e-4, 1.5e-4), (7e-4, 1.5e-4)], 1, 82.5))
    probes, times = [(7e-4, 0, 9e-4)], [2e-4, 1e-3, 1.23e-2]
    result = saiga(None, {**on_box(WALL, saiga.write("scan.csv", scan_table(block.rows)), probes),
                          **listed(saiga, times), **NO_MAPS})
    assert result.errors == "" and list(result.history(0)[0]) == times
    assert_matches(result, probes, block.temperature)


@pytest.mark.parametrize("text, phrase", [("", "empty"), ("t\n1\n", "time_s"), ("time_s\n", "no times"),
                                          ("time_s\n0.1\n-1\n", "times.csv:3"),
                                          ("time_s\nsoon\n", "times.csv:2"),
                                          ("time_s\n#N/A\n1\n", "times.csv:2")])
def test_bad_probe_times_are_refused(saiga, text, phrase):
    saiga.refuses("hatch_2mm", {"Output/Probe times": saiga.write("times.csv", text)}, phrase)


@pytest.mark.parametrize("side", [4e-3, 40e-3, 100e-3])
def test_no_heat_goes_to_a_platform_that_it_cannot_have_reached(saiga, side):
    """In 5 ms the share that crosses 3 mm is about erfc(6.8). Level 0 has a cell or two on that way."""
    scan = saiga.write("scan.csv", scan_table([(0, 1e-4, 1e-4, 80), (5e-3, 3e-3, 1e-4, 0)]))
    result = saiga(None, on_box((side, side, 3e-3), scan, **NO_MAPS))
    energy = result.summary["energy_J"]
    assert abs(energy["to_platform"]) < 1e-4 * energy["absorbed"] and result.imbalance() < 1e-3


@pytest.mark.parametrize("basis", ["spline", "lagrange"])
def test_layers_that_appear_within_a_step_of_the_coarse_level_keep_the_heat(saiga, basis):
    """The case is one-dimensional. 422 K is from finite differences of 4 µm and 1 µs."""
    rows = [(start + lit, 1e-4 + lit, 1e-4, top, 1e-6 * (lit == 0))
            for start, top in ((0, 3.2e-4), (4e-3, 3.6e-4), (8e-3, 4e-4)) for lit in (0, 1e-4)]
    scan = saiga.write("scan.csv", scan_table(rows, "time_s,x_m,y_m,z_m,power_W"))
    result = saiga(None, on_box((1.6e-3, 1.6e-3, 4e-4), scan, [(8e-4, 8e-4, 4e-4)], **NO_MAPS, **{
        "Material/Conductivity": 20, "Material/Specific heat": 600, "Material/Density": 7950,
        "Material/Platform temperature": 353, "Conditions/Initial temperature": "353 + 1e6 * z",
        "Time/End time": 9.6e-3, "Output/Probe interval": 2.4e-3, "Discretization/Basis": basis}))
    assert result.history(0)[1][-1] == pytest.approx(422, abs=1.5)


def small_block(saiga, rows, header="time_s,x_m,y_m,power_W", **settings):
    return on_box((4e-4, 3e-4, 3e-4), saiga.write("scan.csv", scan_table(rows, header)), **NO_MAPS, **{
        "Laser/Spot radius": 4e-5, "Laser/Pulse interval": 1e-5, "Discretization/Accuracy": 0.03,
        "Material/Platform temperature": 353, **settings})


@REFINEMENTS
@pytest.mark.parametrize("end", [0.99995e-4, 9.99995e-4])
def test_a_pulse_just_after_the_end_keeps_the_balance(saiga, refinement, end):
    rows = [(0, 1e-4, 1.5e-4, 2.6e-4, 100), (2e-4, 3e-4, 1.5e-4, 2.6e-4, 0),
            (1e-3, 1e-4, 1.5e-4, 3e-4, 100), (1.2e-3, 3e-4, 1.5e-4, 3e-4, 0)]
    assert saiga(None, small_block(saiga, rows, "time_s,x_m,y_m,z_m,power_W", **{
        "Time/End time": end, "Discretization/Refinement": refinement})).imbalance() < 1e-3


def test_a_pulse_at_time_zero_makes_no_heat_in_an_alloy(saiga):
    assert saiga(None, small_block(saiga, [(0, 2e-4, 1.5e-4, 200), (1e-5, 2e-4, 1.5e-4, 0)], **{
        "Material/Model": "316L", "Time/End time": 5e-4,
        "Discretization/Refinement": "local"})).imbalance() < 1e-4


def test_an_adaptive_run_keeps_the_heat_that_it_hands_over_as_it_resumes(saiga):
    case = small_block(saiga, [(0, 1e-4, 1.5e-4, 100), (2e-4, 3e-4, 1.5e-4, 0), (0.02, 1e-4, 2e-5, 100),
                               (0.0202, 3e-4, 2e-5, 0)], **{"Discretization/Refinement": "adaptive"})
    first = saiga(None, {**case, "Time/End time": 6e-4})
    rest = saiga(None, {**case, "Time/End time": 0.0201}, output=first.folder, options=["--resume"])
    assert rest.imbalance() < 1e-3
