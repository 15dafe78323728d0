"""How an alloy's pools freeze. The references are from explicit finite volumes for the enthalpy on
an even grid along the track, with cells of 3 to 5 µm."""
import shutil

import numpy as np
import pytest
from conftest import ESTIMATE, ROOT, on_box, read_columns, scan_table
from vtu import read_point_data

SPACING = 2e-5
ONLY_MELT = {"Output/Peak temperature/Enabled": "false", "Output/Fusion/Enabled": "false",
             "Output/Solidification/Grid spacing": SPACING, "Output/Melt pool/Interval": 5e-5}
SIZES = ("length_m", "width_m", "depth_m")


class Track:
    """A track through the grid's points, which lie a `step` apart, and its steady part."""

    def __init__(self, saiga, settings, power, speed, step=(1, 0), length=2e-3, **more):
        self.start, self.speed, self.top = np.array([6e-4, 6e-4]), speed, 8e-4
        self.way = np.array(step) / np.hypot(*step)
        end = self.start + length * self.way
        scan = saiga.write("scan.csv", scan_table([(0, *self.start, power), (length / speed, *end, 0)]))
        self.result = saiga(None, on_box((*(end + 6e-4), self.top), scan, **{
            **ONLY_MELT, "Time/End time": length / speed + 1.5e-3, **settings}), **more)

        events = read_columns(self.result.folder / "solidification.csv")
        ray = np.column_stack([events["x"], events["y"]]) - self.start
        along, aside = ray @ self.way / length, ray @ [-self.way[1], self.way[0]]
        chosen = np.flatnonzero((np.abs(aside) < 1e-9) & (events["z"] > self.top - 1e-9)
                                & (along > 0.35) & (along < 0.7))
        chosen = chosen[np.argsort(along[chosen])]
        self.events, self.along = events[chosen], along[chosen] * length
        self.fronts = read_point_data(self.result.folder / "solidification")["V"][chosen]
        self.lengths = (self.events["tl"] - self.events["tm"]) * speed
        pools = read_columns(self.result.folder / "melt_pool.csv")
        self.pools = pools[np.abs(pools["time_s"] * speed / length - 0.8) < 0.19]

    def assert_steady(self):
        assert len(self.events) > 8 and len(self.pools) > 8 and (self.pools["pool"] == 0).all()
        for lengths in (self.lengths, self.pools["length_m"]):
            assert lengths == pytest.approx(self.lengths.mean(), rel=0.02)
        assert np.diff(self.events["tl"]) == pytest.approx(np.diff(self.along) / self.speed, rel=0.25)
        assert self.fronts == pytest.approx(self.speed, rel=0.15)


def plain(alloy, absorptivity=0.35, spot=4e-5):
    return {"Material/Model": alloy, "Laser/Absorptivity": absorptivity, "Laser/Spot radius": spot}


@pytest.mark.parametrize("settings, power, speed, step, pool, rate", [
    (plain("316L"), 250, 1, (1, 0), (486, 94.2, 47.1), 3.1e5),
    ({**plain("316L"), "Material/Platform temperature": 353}, 200, 1, (2, 1), (388, 84.9, 42.5), 3.6e5),
    (plain("IN625", spot=5e-5), 195, 0.8, (1, 0), (378, 103.1, 51.5), 1.07e5),
    ({**plain("IN718", 0.55, 3.5e-5), "Laser/Depth": 1.5e-4}, 300, 0.96, (0, 1),
     (719, 108.5, 129.6), 1.04e5),
    (plain("Ti-6Al-4V", 0.26), 200, 1, (1, 1), (260, 100.2, 50.1), 2.4e5),
    (plain("AlSi10Mg", 0.4), 350, 1.2, (1, 2), (455, 198.9, 99.4), 3.1e5)])
def test_a_steady_track_freezes_as_on_fine_cells(saiga, settings, power, speed, step, pool, rate):
    track = Track(saiga, {**settings, **ESTIMATE}, power, speed, step)
    track.assert_steady()
    assert track.lengths == pytest.approx(pool[0] * 1e-6, rel=0.03)
    assert track.events["cr"] == pytest.approx(rate, rel=0.3)
    for name, size in zip(SIZES, pool):
        assert track.pools[name] == pytest.approx(size * 1e-6, rel=0.03)
    error = abs(track.lengths.mean() / pool[0] * 1e6 - 1)
    assert error / 2 < track.result.summary["estimated_pool_error"] < 0.1


@pytest.mark.parametrize("alloy", ["316L", "IN625", "IN718", "Ti-6Al-4V", "AlSi10Mg"])
def test_an_alloys_own_source_gives_a_steady_track(saiga, alloy):
    settings = {"Material/Model": alloy, "Laser/Spot radius": 5e-5}
    Track(saiga, settings, 195, 0.8, (2, 1), 3e-3).assert_steady()


@pytest.mark.parametrize("solidus", [1610, 1619])
def test_a_narrow_melting_range_melts_each_point_once(saiga, solidus):
    track = Track(saiga, {**plain("constant", spot=5e-5), "Material/Conductivity": 25,
                          "Material/Specific heat": 600, "Material/Density": 8200,
                          "Material/Latent heat": 280e3, "Material/Solidus temperature": solidus,
                          "Material/Liquidus temperature": 1620}, 195, 0.8)
    events = read_columns(track.result.folder / "solidification.csv")
    assert len(np.unique(events[["x", "y", "z"]])) == len(events)
    for lengths in (track.lengths, track.pools["length_m"]):
        assert lengths == pytest.approx(track.lengths.mean(), rel=0.02)


@pytest.mark.parametrize("solidus", [1570, 1617])
def test_latent_heat_may_be_a_plateau_of_the_specific_heat(saiga, solidus):
    header = "temperature_K,conductivity_W_mK,specific_heat_J_kgK"
    solid = [(300, 11, 430), (1570, 29, 680)]
    plateau = 680 + 280e3 / (1620 - solidus - 0.01)
    rows = [(solidus, 29, 680)] * (solidus > 1570) + [
        (solidus + 0.01, 29, plateau), (1619.99, 29, plateau), (1620, 29, 680)]
    common = {**plain("table", spot=5e-5), "Material/Density": 8200,
              "Material/Liquidus temperature": 1620,
              "Tracks/Table": saiga.write("tracks.csv", "power_W,speed_m_s\n200,0.8\n")}
    held = {**common, "Material/Table/Name": saiga.write("held.csv", scan_table(solid + rows, header))}
    given = {**common, "Material/Table/Name": saiga.write("given.csv", scan_table(solid, header)),
             "Material/Latent heat": 280e3, "Material/Solidus temperature": solidus}
    for edge, expected in (("liquidus", 408e-6), ("solidus", 506e-6)):
        results = (saiga(None, {**one, "Tracks/Length at": edge}, command="tracks")
                   for one in (held, given))
        first, second = (read_columns(result.folder / "tracks.csv")["predicted_length_m"]
                         for result in results)
        assert first == pytest.approx(second, rel=0.005)
        assert solidus > 1570 or first == pytest.approx(expected, rel=0.02)


def test_heat_that_the_conditions_bring_counts_as_a_warmer_start(saiga):
    """The layer begins with 10 ms of faint light, in which a source warms the part by 300 K."""
    rows = [(0, 3e-4, 5e-4, 1e-3), (0.01, 3e-4, 5e-4, 200), (0.011, 1.3e-3, 5e-4, 0)]
    scan = saiga.write("scan.csv", scan_table(rows))
    case = on_box((2e-3, 1e-3, 2e-3), scan, **ONLY_MELT, **plain("316L"))

    def length(conditions):
        pools = read_columns(saiga(None, {**case, **conditions}).folder / "melt_pool.csv")
        return pools["length_m"][np.argmin(np.abs(pools["time_s"] - 0.0109))]

    heat = 7955 * (458.98 + 0.1328 * 450) * 300
    warmed = length({"Conditions/Volume source": f"{heat / 0.008} * (t < 0.008)"})
    assert warmed == pytest.approx(length({"Material/Platform temperature": 600}), rel=0.01)
    assert warmed > 1.2 * length({})


def test_a_pool_beside_cooled_walls_freezes_when_its_probe_says(saiga):
    scan = saiga.write("scan.csv", scan_table([(0, 2e-4, 7e-5, 120), (2e-3, 1.2e-3, 7e-5, 0)]))
    probe = (7e-4, 1e-4, 4.8e-4)
    case = on_box((1.4e-3, 1.4e-4, 5e-4), scan, [probe], **ONLY_MELT, **plain("IN625"),
                  **{"Output/Probe interval": 1e-5, "Time/End time": 4e-3})
    durations = []
    for transfer in (0, 5e4):
        result = saiga(None, {**case, "Surroundings/Wall heat transfer": transfer,
                              "Surroundings/Top heat transfer": transfer})
        events = read_columns(result.folder / "solidification.csv")
        event = events[np.argmin(np.hypot(events["x"] - probe[0], events["y"] - probe[1])
                                 + np.abs(events["z"] - probe[2]))]
        times, temperatures = result.history(0)
        durations.append(event["tl"] - event["tm"])
        assert durations[-1] == pytest.approx(np.ptp(times[temperatures > 1623]), rel=0.1)
    assert durations[1] < 0.85 * durations[0]


def test_one_pulse_melts_what_its_energy_can(saiga):
    """Just after it, the enthalpy is the pulse's Gaussian."""
    scan = saiga.write("scan.csv", scan_table([(0, 4e-4, 4e-4, 400), (1e-5, 4e-4, 4e-4, 0)]))
    result = saiga(None, on_box((8e-4, 8e-4, 4e-4), scan, **ONLY_MELT, **plain("IN625"),
                                **{"Laser/Pulse interval": 1e-5, "Material/Latent heat": 0}))
    molten = 8440 * ((338.39 + 0.2441 * 931.5) * 1263 + 714.6 * 60)
    peak = 2 * 0.35 * 400e-5 / (2 * np.pi * 2e-5 ** 2) ** 1.5
    pool = read_columns(result.folder / "melt_pool.csv")[0]
    assert pool["time_s"] == 0
    assert [pool["length_m"] / 2, pool["width_m"] / 2, pool["depth_m"]] == pytest.approx(
        [2e-5 * np.sqrt(2 * np.log(peak / molten))] * 3, rel=0.03)


@pytest.mark.parametrize("settings, power, speed", [
    ({}, 150, 1), (plain("IN718"), 250, 0.6), (plain("AlSi10Mg"), 350, 1.2), (plain("316L"), 60, 0.02)])
def test_the_last_pool_freezes_before_the_default_end(saiga, settings, power, speed):
    scan = saiga.write("scan.csv", scan_table([(0, 3e-4, 3e-4, power), (5e-4 / speed, 8e-4, 3e-4, 0)]))
    result = saiga(None, on_box((1.1e-3, 6e-4, 8e-4), scan, **{
        **ONLY_MELT, "Output/Melt pool/Interval": 0, "Time/End time": 0, **settings}))
    assert result.summary["solidification"]["still_molten"] == 0
    assert read_columns(result.folder / "solidification.csv")["x"].max() >= 8e-4


def test_a_probe_below_the_freezing_tail_has_the_accuracy(saiga):
    """Two coarse levels agree there for some steps, though both are wrong."""
    scan = saiga.write("scan.csv", scan_table([(0, 1e-4, 4e-4, 200), (1e-3, 1.1e-3, 4e-4, 0)]))
    times = saiga.write("t.csv", "time_s\n" + "".join(f"{n * 1e-5}\n" for n in range(70, 100)))
    coarse, fine = (saiga(None, on_box((1.6e-3, 8e-4, 6e-4), scan, **plain("316L"), **{
        "Output/Probes": "8e-4, 4e-4, 5.5e-4", "Output/Probe times": times,
        "Output/Fusion/Enabled": "false", "Output/Melt pool/Enabled": "false",
        "Output/Peak temperature/Enabled": "false", "Discretization/Accuracy": accuracy})).history(0)[1]
        for accuracy in (0.01, 0.002))
    assert coarse == pytest.approx(fine, abs=0.007 * (fine.max() - 300))


def test_ranks_and_a_restart_give_the_same_events(saiga):
    whole = Track(saiga, plain("316L"), 200, 1, length=3e-3)
    case = on_box((4.2e-3, 1.2e-3, 8e-4), saiga.folder / "scan.csv", **ONLY_MELT, **plain("316L"))
    first = saiga(None, {**case, "Time/End time": 2e-3}, ranks=2)
    assert first.summary["solidification"]["still_molten"] > 0
    rest = saiga(None, {**case, "Time/End time": 4.5e-3}, output=first.folder, options=["--resume"])
    ours, theirs = (np.sort(read_columns(result.folder / "solidification.csv"), order=["x", "y", "z"])
                    for result in (rest, whole.result))
    assert len(ours) == len(theirs) and ours["tl"] == pytest.approx(theirs["tl"], abs=1e-6)


def test_a_stored_checkpoint_goes_on_with_its_molten_pool(saiga):
    output = shutil.copytree(ROOT / "tests/stored/format_7", saiga.folder / "stored")
    later = {"Time/End time": 0.104}
    resumed = saiga(output / "case.prm", later, output=output, options=["--resume"])
    fresh = saiga(output / "case.prm", later)
    assert resumed.summary["solidification"]["still_molten"] == 0
    assert resumed.summary["solidification"]["events"] == pytest.approx(
        fresh.summary["solidification"]["events"], 0.05)
    assert resumed.history(0)[1].max() == pytest.approx(fresh.history(0)[1].max(), 0.02)
    pools = [read_columns(run.folder / "melt_pool.csv") for run in (resumed, fresh)]
    assert pools[0]["depth_m"] == pytest.approx(pools[1]["depth_m"], abs=2e-6)
