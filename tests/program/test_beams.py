"""Beams with a depth or a shape of their own, against integrals over their intensity."""
import numpy as np
import pytest
from conftest import NO_MAPS, REFERENCE, on_box, read_columns, scan_table
from scipy.special import i0e
from scipy.stats import ncx2

CAPACITY, ALPHA, COLD = 4420 * 990, 42 / (4420 * 990), 300
SIZE, POWER, SPEED, DURATION = (3e-3, 2e-3, 1e-3), 100, 0.8, 6e-4
START = np.array([1e-3, 3e-4])
RADII = np.linspace(0, 2.2e-4, 1101)


def annulus(radius, sigma):
    profile = sum(np.exp(-(RADII + sign * radius) ** 2 / (2 * sigma ** 2)) for sign in (-1, 1))
    return profile / np.sum(profile * RADII)


def ring(fraction, *sizes):
    names = ["Inner radius", "Inner sigma", "Outer radius", "Outer sigma"]
    return ({"Laser/Shape": "ring", "Laser/Ring/Outer power fraction": fraction,
             **{f"Laser/Ring/{name}": size for name, size in zip(names, sizes)}},
            (1 - fraction) * annulus(*sizes[:2]) + fraction * annulus(*sizes[2:]))


BEAMS = {"core": ring(0.2, 14e-6, 20e-6, 100e-6, 18e-6), "ring": ring(0.9, 34e-6, 18e-6, 100e-6, 16e-6),
         "top hat": ({"Laser/Shape": "top hat"}, ncx2.cdf(100, 2, (RADII / 8e-6) ** 2)),
         "gaussian": ({}, np.exp(-2 * (RADII / 8e-5) ** 2))}


def releases(time):
    """The ages and durations of the track's heat: Gauss points in the root of the age."""
    nodes, weights = np.polynomial.legendre.leggauss(60)
    youngest, oldest = np.sqrt(max(time - DURATION, 0)), np.sqrt(time)
    roots = youngest + (oldest - youngest) * (nodes + 1) / 2
    return roots ** 2, (oldest - youngest) * roots * weights


def direct_rise(profile, depth, point, time):
    """Sums the heat of a track, with its mirror image in the wall y = 0."""
    weights, rise = profile * RADII / np.sum(profile * RADII), 0
    for age, duration in zip(*releases(time)):
        # The radii must resolve the heat's spread.
        fired, gained = time - age, max(2 * ALPHA * age, RADII[1] ** 2)
        down = gained + depth ** 2 / 4
        for y in (point[1], -point[1]):
            way = np.hypot(point[0] - START[0] - SPEED * fired, y - START[1])
            plan = np.sum(weights * np.exp(-(way - RADII) ** 2 / (2 * gained))
                          * i0e(way * RADII / gained)) / (2 * np.pi * gained)
            rise += (duration * plan * np.exp(-(SIZE[2] - point[2]) ** 2 / (2 * down))
                     / np.sqrt(np.pi * down / 2))
    return 0.77 * POWER * rise / CAPACITY


def track(saiga, probes, **more):
    rows = [(0, *START, POWER), (DURATION, START[0] + SPEED * DURATION, START[1], 0)]
    return on_box(SIZE, saiga.write("scan.csv", scan_table(rows)), probes,
                  **{"Laser/Spot radius": 8e-5, **NO_MAPS, **more})


@pytest.mark.parametrize("name, depth", [("core", 4e-5), ("ring", 4e-5), ("top hat", 8e-5),
                                         ("gaussian", 1e-5), ("gaussian", 2e-4)])
def test_a_beam_is_within_one_percent_of_its_integral(saiga, name, depth):
    settings, profile = BEAMS[name]
    probes = [(1.25e-3, y, SIZE[2] - below) for y, below in
              [(3e-4, 0), (3.8e-4, 0), (2e-4, 3e-5), (3e-4, 1e-4), (0, 0), (0, 1e-4)]]
    times = np.r_[np.arange(1e-4, 7e-4, 3e-5) + 1e-6, 1e-3, 2e-3, 4e-3, 6e-3]
    listed = saiga.write("times.csv", scan_table([[time] for time in times], "time_s"))
    result = saiga(None, track(saiga, probes, **settings, **{
        "Laser/Depth": depth, "Output/Probe times": listed, "Time/End time": times[-1]}))
    for number, probe in enumerate(probes):
        exact = np.array([direct_rise(profile, depth, probe, time) for time in times])
        assert result.history(number)[1] - COLD == pytest.approx(exact, abs=0.01 * exact.max())
    assert result.imbalance() < 1e-4


def test_a_deep_beam_follows_its_series(saiga):
    result = saiga("deep_beam", NO_MAPS)
    assert result.error(REFERENCE / "deep_beam/expected.csv", 353) < 0.01
    assert result.imbalance() < 1e-4


@pytest.mark.parametrize("settings", [{"Laser/Depth": 2e-4}, {"Laser/Depth": 1e-5}, BEAMS["core"][0]])
def test_the_continuous_beam_melts_like_dense_pulses(saiga, settings):
    common = {**settings, "Output/Melt pool/Enabled": "true", "Output/Melt pool/Interval": 5e-4,
              "Laser/Absorptivity": 1, "Material/Liquidus temperature": 1200}
    smooth, dense = (read_columns(saiga(None, track(saiga, [], **common, **more)).folder
                                  / "melt_pool.csv")[-1]
                     for more in ({}, {"Laser/Pulse interval": 2e-7}))
    for size in ("length_m", "width_m", "depth_m"):
        assert smooth[size] == pytest.approx(dense[size], rel=0.01)


def test_each_move_has_the_depth_and_absorptivity_of_its_setting(saiga):
    probes = [(1.25e-3, 3e-4, 0.9e-3)]
    plain = saiga(None, track(saiga, probes, **{"Laser/Depth": 1.6e-4, "Laser/Absorptivity": 0.4}))
    scaled = saiga(None, track(saiga, probes, **{
        "Laser/Depth": 4e-5, "Laser/Absorptivity": 0.8, "Laser/Scaling/Reference": "50, 1.6, 4e-5",
        "Laser/Scaling/Depth exponents": "2, 1, 1", "Laser/Scaling/Absorptivity exponents": "0, 1, 0"}))
    assert scaled.error(plain.folder / "probes.csv") < 1e-5


def test_a_ring_on_the_rim_spills_half_of_its_power(saiga):
    scan = saiga.write("rim.csv", scan_table([(0, 1e-3, 0, 100), (1e-4, 1.1e-3, 0, 0)]))
    result = saiga(None, on_box(SIZE, scan, **NO_MAPS, **BEAMS["ring"][0]))
    energy = result.summary["energy_J"]
    assert energy["spilled"] == pytest.approx(energy["absorbed"] / 2, rel=1e-3)
    assert result.imbalance() < 1e-4


@pytest.mark.parametrize("settings, phrase", [
    ({"Laser/Depth": 0.05}, "spot radii"), ({"Laser/Scaling/Depth exponents": "1, 0, 0"}, "Reference"),
    ({"Laser/Shape": "ring", "Laser/Ring/Outer radius": 0.1}, "the limit is")])
def test_a_bad_beam_is_refused(saiga, settings, phrase):
    saiga.refuses(None, settings, phrase)


def rise_in_layer(height, spot, depth, start, point, time):
    """The same track on a layer: a cosine series of what the beam has above the platform."""
    below, weights = np.polynomial.legendre.leggauss(400)
    below, weights = height * (below + 1) / 2, height * weights / 2
    waves = np.pi * (np.arange(100) + 0.5) / height
    profile = np.exp(-2 * (below / depth) ** 2) / np.sqrt(np.pi / 8) / depth
    modes = np.cos(np.outer(waves, below)) @ (weights * profile) * 2 / height
    ages, durations = releases(time)
    fired, gained = time - ages, 2 * ALPHA * ages
    down = np.exp(-np.outer(gained, waves ** 2) / 2) @ (modes * np.cos(waves * (height - point[2])))
    across = gained + spot ** 2 / 4
    plan = sum(np.exp(-((x - start[0] - SPEED * fired) ** 2 + (y - start[1]) ** 2) / (2 * across))
               for x in (point[0], -point[0]) for y in (point[1], -point[1])) / (2 * np.pi * across)
    return 0.77 * POWER * np.sum(durations * plan * down) / CAPACITY


def track_on_layer(saiga, height, spot, depth, probes, **more):
    start = (3e-4, 2 * spot)
    rows = [(0, *start, POWER), (DURATION, start[0] + SPEED * DURATION, start[1], 0)]
    return start, on_box((1.6e-3, 1.2e-3, height), saiga.write("scan.csv", scan_table(rows)), probes,
                         **{"Laser/Spot radius": spot, "Laser/Depth": depth, **NO_MAPS, **more})


@pytest.mark.parametrize("height, spot, depth", [(2e-5, 8.5e-5, 8.5e-5), (2e-5, 1.5e-4, 1.5e-4),
                                                 (4e-5, 4e-5, 2e-4), (2e-4, 4e-5, 2e-4)])
def test_a_pulse_keeps_the_heat_that_it_has_above_the_platform(saiga, height, spot, depth):
    probes = [(5.5e-4, y, share * height) for y, share in [(2 * spot, 1), (2 * spot, 0.4), (spot, 1)]]
    probes += [(5.5e-4, 0, 0.7 * height)] if height > spot else []
    times = np.r_[np.arange(1e-4, 7e-4, 2e-5) + 1e-6, 1e-3, 2e-3, 4e-3, 1e-2]
    listed = saiga.write("times.csv", scan_table([[time] for time in times], "time_s"))
    start, settings = track_on_layer(saiga, height, spot, depth, probes, **{
        "Output/Probe times": listed, "Time/End time": times[-1]})
    result = saiga(None, settings)
    for number, probe in enumerate(probes):
        exact = np.array([rise_in_layer(height, spot, depth, start, probe, time) for time in times])
        assert result.history(number)[1] - COLD == pytest.approx(exact, abs=0.01 * exact.max())
    assert result.imbalance() < 1e-4


def test_an_alloy_keeps_it_too(saiga):
    """If k and c grow alike, ∫ k dT solves the linear equation."""
    height, spot, depth, growth = 6e-5, 6e-5, 1.5e-4, 5e-4
    probes = [(5.5e-4, 2 * spot, height), (5.5e-4, spot, height / 2)]
    rows = [(t, 42 * (1 + growth * (t - COLD)), 990 * (1 + growth * (t - COLD))) for t in (COLD, 3e4)]
    table = scan_table(rows, "temperature_K,conductivity_W_mK,specific_heat_J_kgK")
    times = np.arange(2e-4, 6e-4, 4e-5) + 5e-6
    start, settings = track_on_layer(saiga, height, spot, depth, probes, **{
        "Material/Model": "table", "Material/Table/Name": saiga.write("alloy.csv", table),
        "Material/Density": 4420,
        "Output/Probe times": saiga.write("times.csv", scan_table([[t] for t in times], "time_s"))})
    result = saiga(None, settings)
    for number, probe in enumerate(probes):
        linear = np.array([rise_in_layer(height, spot, depth, start, probe, time) for time in times])
        exact = (np.sqrt(1 + 2 * growth * linear) - 1) / growth
        assert result.history(number)[1] - COLD == pytest.approx(exact, abs=0.01 * exact.max())


def test_the_carrier_keeps_that_heat_too(saiga):
    """Long after the track, only the slowest mode is left, and no pulse is in the analytic field."""
    height, spot, depth, time = 3e-4, 1e-4, 5e-4, 1.6e-2
    probe = (5.5e-4, 2e-4, height)
    start, settings = track_on_layer(saiga, height, spot, depth, [probe], **{
        "Output/Probe interval": time, "Time/End time": time})
    last = saiga(None, settings).probes[-1]
    assert last["analytic_K"] == 0
    assert last["temperature_K"] - COLD == pytest.approx(
        rise_in_layer(height, spot, depth, start, probe, time), rel=0.02)


def test_the_continuous_beam_melts_a_first_layer_like_dense_pulses(saiga):
    common = {"Output/Melt pool/Enabled": "true", "Output/Melt pool/Interval": 5e-4,
              "Material/Liquidus temperature": 800}
    _, settings = track_on_layer(saiga, 4e-5, 6e-5, 1.2e-4, [], **common)
    smooth, dense = (read_columns(saiga(None, {**settings, **more}).folder / "melt_pool.csv")[-1]
                     for more in ({}, {"Laser/Pulse interval": 2e-7}))
    for size in ("length_m", "width_m", "depth_m"):
        assert smooth[size] == pytest.approx(dense[size], rel=0.01)


def test_windows_take_more_pulses_than_one_mesh_can(saiga):
    scan = saiga.write("long.csv", scan_table([(0, 1e-3, 1e-3, 1), (0.5, 2e-3, 1e-3, 0)]))
    dense = {**on_box(SIZE, scan, [(1.25e-3, 0, SIZE[2])]), **NO_MAPS, "Laser/Pulse interval": 1e-10,
             "Output/Probe interval": 0.25}
    many, few = saiga(None, dense), saiga(None, {**dense, "Laser/Pulse interval": 1e-5})
    assert many.summary["pulses"] == pytest.approx(5e9, rel=1e-6)
    assert many.error(few.folder / "probes.csv") < 1e-3
    saiga.refuses(None, {**dense, "Discretization/Refinement": "local"}, "pulses", "limit")
