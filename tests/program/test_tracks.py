"""`saiga tracks` and `saiga calibrate`."""
import numpy as np
import pytest
from conftest import NO_MAPS, REFERENCE, ROOT, read_columns, scan_table
from scipy.optimize import brentq, minimize_scalar

EXAMPLE = ROOT / "prm/examples/calibration.prm"
SIZES = ("width", "depth", "length")


def rosenthal(power, speed, k=42, alpha=42 / (4420 * 990), rise=1628):
    """The width, the depth and the length of the pool of a point source."""
    def excess(x, y):
        way = np.hypot(x, y)
        return power / (2 * np.pi * k * way) * np.exp(-speed * (x + way) / (2 * alpha)) - rise

    tail = power / (2 * np.pi * k * rise)
    radius = -minimize_scalar(lambda s: -brentq(lambda y: excess(-s * tail, y), 1e-12, tail),
                              bounds=(0.01, 0.99), method="bounded").fun
    return 2 * radius, radius, tail + brentq(lambda x: excess(x, 0), 1e-9, tail)


def run(saiga, rows, header, settings, case=None, command="tracks", **more):
    table = saiga.write(f"tracks_{saiga.count}.csv", scan_table(rows, header))
    result = saiga(case, {"Tracks/Table": table, **settings}, command=command, **more)
    return result, read_columns(result.folder / "tracks.csv")


def predicted(tracks):
    return np.array([tracks[f"predicted_{size}_m"] for size in SIZES]).T


def test_a_small_spot_melts_rosenthals_pool(saiga):
    rows = [(300, 500, 3), (400, 2000, 2), (100, 10, 4), (0.1, 500, 50)]
    _, tracks = run(saiga, rows, "Power (W),Speed [mm/s],spot_radius_um",
                    {"Laser/Absorptivity": 1, "Scan/Layers/Thickness": 9e-5})
    exact = [rosenthal(power, speed / 1e3) for power, speed, _ in rows[:3]]
    assert predicted(tracks) == pytest.approx(np.array([*exact, (0, 0, 0)]), rel=0.01)
    assert list(tracks["fuses"]) == [1, 0, 1, 0]


def test_a_small_top_hat_melts_rosenthals_pool_too(saiga):
    _, tracks = run(saiga, [(300, 0.5, 8e-6)], "power_W,speed_m_s,spot_radius_m",
                    {"Laser/Absorptivity": 1, "Laser/Shape": "top hat"})
    assert predicted(tracks)[0] == pytest.approx(rosenthal(300, 0.5), rel=0.02)


@pytest.mark.parametrize("column, settings", [
    ("", {"Conditions/Platform temperature": 773}), ("", {"Conditions/Initial temperature": 773}),
    (",Preheat (°C)", {})])
def test_a_track_has_the_preheat_of_its_case_or_its_row(saiga, column, settings):
    _, tracks = run(saiga, [(300, 0.5, 6, 499.85)[:4 if column else 3]],
                    "power_W,speed_m_s,Beam diameter (um)" + column,
                    {"Laser/Absorptivity": 1, **settings})
    assert tracks["spot_radius_m"] == pytest.approx(3e-6)
    assert predicted(tracks)[0] == pytest.approx(rosenthal(300, 0.5, rise=1928 - 773), rel=0.01)


def test_a_calibration_is_made_at_the_preheat_of_its_case(saiga):
    width, depth, _ = rosenthal(0.4 * 600, 0.5, rise=1928 - 773)
    result, _ = run(saiga, [(600, 0.5, 3e-6, width, depth)],
                    "power_W,speed_m_s,spot_radius_m,width_m,depth_m",
                    {"Conditions/Platform temperature": 773, "Calibration/Fitted": "absorptivity"},
                    command="calibrate")
    assert result.summary["laser"]["absorptivity"] == pytest.approx(0.4, rel=0.03)


def test_a_track_in_steel_has_the_pool_of_finite_volumes(saiga):
    """The reference's wall is 0.1 mm from its track, which lengthens its pool a little."""
    _, tracks = run(saiga, [(150, 0.8)], "power_W,speed_m_s", {}, "steel_tracks")
    expected = read_columns(REFERENCE / "steel_tracks/expected_pool.csv")
    assert predicted(tracks)[0] == pytest.approx([expected[f"{size}_m"][0] for size in SIZES], rel=0.03)


def test_a_calibration_finds_the_laser_that_made_the_tracks(saiga):
    settings = [(power, speed, radius) for power in (150, 300) for speed in (0.5, 1.2)
                for radius in (3e-5, 6e-5)]
    header = "power_W,speed_m_s,spot_radius_m"
    _, truth = run(saiga, settings, header, {
        "Laser/Absorptivity": 0.5, "Laser/Depth": 9e-5, "Laser/Scaling/Reference": "200, 0.8, 4e-5",
        "Laser/Scaling/Depth exponents": "1, -1, -0.5",
        "Laser/Scaling/Absorptivity exponents": "0.1, -0.1, -0.15"})
    rows = [(*setting, width, depth, "")
            for setting, (width, depth, _) in zip(settings, predicted(truth))]
    result, tracks = run(saiga, rows, header + ",width_m,depth_m,length_m", {}, command="calibrate",
                         ranks=2)
    assert len(result.summary["calibration"]["fitted"]) == 6
    assert predicted(tracks) == pytest.approx(predicted(truth), rel=0.02)
    assert tracks["left_out_depth_m"] == pytest.approx(truth["predicted_depth_m"], rel=0.03)


def test_nists_tracks_are_met_and_the_result_runs_as_it_is(saiga):
    result = saiga(EXAMPLE, {"Output/Report": "true"}, command="calibrate")
    assert all(result.summary["errors"][size]["largest"] < 0.12 for size in SIZES)
    assert "Left out of the fit" in (result.folder / "report.html").read_text()

    calibrated = result.folder / "calibrated.prm"
    again = saiga(calibrated, command="tracks")
    assert predicted(read_columns(again.folder / "tracks.csv")) == pytest.approx(
        predicted(read_columns(result.folder / "tracks.csv")), rel=1e-3)
    assert again.summary["source"] == result.summary["source"]
    assert again.summary["source"]["on"] == "the 3 tracks in measured_tracks.csv"
    brief = {**NO_MAPS, "Time/End time": 1e-4, "Scan/Layers/Thickness": 0}
    assert "fitted range" not in saiga(calibrated, brief).errors
    assert "power is 300 W, outside the fitted range" in saiga(
        calibrated, {**brief, "Laser/Power": 300}).errors


@pytest.mark.parametrize("alloy, row, tolerance", [
    ("316L", (225, 750, 40, 135.8, 78.7), 0.18),  # Hofmann et al. 2026
    ("IN625", (179.2, 800, 85, 123.5, 36), 0.15),  # Lane et al. 2020, the AMMT
    ("IN625", (195, 800, 50, 133, 91), 0.15),  # and the other machine
    ("IN718", (285, 960, 33.5, 136.3, 139.7), 0.07)])  # AM-Bench 2022
def test_a_named_alloy_melts_a_measured_track(saiga, alloy, row, tolerance):
    result, tracks = run(saiga, [row], "power_W,speed_mm_s,spot_radius_um,width_um,depth_um",
                         {"Material/Model": alloy})
    assert result.errors == "" and result.summary["source"]["calibrated"]
    assert 1e6 * predicted(tracks)[0, :2] == pytest.approx(row[3:], rel=tolerance)


def test_the_process_map_has_its_three_boundaries(saiga):
    rows = [(power, speed) for power in (40, 150, 400) for speed in (0.1, 0.5, 2)]
    result, tracks = run(saiga, rows, "power_W,speed_m_s", {
        "Laser/Depth": 1e-4, "Laser/Spot radius": 4e-5, "Laser/Absorptivity": 0.5,
        "Scan/Layers/Thickness": 4e-5, "Output/Report": "true"})
    width, depth, length = predicted(tracks).T
    for name, expected in {"keyholes": depth > 0.75 * width, "balls": length > 3.85 * width}.items():
        assert (tracks[name] == expected).all() and expected.any() and not expected.all()
    assert "Yadroitsev" in (result.folder / "report.html").read_text()


def test_hofmanns_tracks_are_predicted_when_left_out(saiga, public_data):
    """With constant properties, which are quick. The manual has the figures for 316L."""
    result = saiga(None, {"Tracks/Table": public_data / "measured/hofmann_316L.csv",
                          "Material/Conductivity": 25, "Material/Specific heat": 790,
                          "Material/Density": 7955, "Material/Liquidus temperature": 1730},
                   command="calibrate")
    errors = result.summary["left_out_errors"]
    assert errors["width"]["median"] < 0.12 and errors["depth"]["median"] < 0.2


@pytest.mark.parametrize("text, command, settings, phrases", [
    ("power_W,speed_m_s\n200,800\n", "tracks", {}, ["tracks.csv:2", "speed"]),
    ("power_W,speed_m_s,width_m\n200,1,120\n", "tracks", {}, ["tracks.csv:2", "width"]),
    ("power_W,speed_m_s,Spot size (um)\n200,1,80\n", "tracks", {}, ["radius or a diameter"]),
    ("power_W,speed_m_s\n200,1\n", "tracks",
     {"Material/Conductivity": 20, "Material/Specific heat": 600, "Material/Density": 7950},
     ["liquidus"]),
    ("power_W\n200\n", "tracks", {}, ["speed_m_s"]),
    ("power_W,speed_m_s\n200,1\n", "calibrate", {}, ["no track has a measured"]),
    ("power_W,speed_m_s,width_um\n200,1,120\n", "calibrate",
     {"Calibration/Fitted": "depth, absorptivity"}, ["cannot be fitted"]),
    ("power_W,speed_m_s,width_um\n200,1,120\n", "calibrate", {"Calibration/Fitted": "colour"},
     ["colour", "spot factor"])])
def test_bad_tracks_are_refused(saiga, text, command, settings, phrases):
    saiga.refuses(None, {"Tracks/Table": saiga.write("tracks.csv", text), **settings}, *phrases,
                  command=command)
