"""Properties that vary with temperature, latent heat, and heat that is lost to the surroundings."""
import shutil
import subprocess

import numpy as np
import pytest
from conftest import BUILD, NO_MAPS, REFERENCE, ROOT, on_box, read_columns, scan_table
from scipy.integrate import quad
from scipy.optimize import brentq
from scipy.special import erf, erfc

HEADER = "temperature_K,conductivity_W_mK,specific_heat_J_kgK"
STEEL = REFERENCE / "steel_tracks"
LOSSES = {"Surroundings/Wall heat transfer": 300, "Surroundings/Top heat transfer": 100}


def table(saiga, rows, header=HEADER):
    return {"Material/Model": "table",
            "Material/Table/Name": saiga.write("alloy.csv", scan_table(rows, header))}


def dark_block(saiga, size, probes, end):
    scan = saiga.write("dark.csv", scan_table([(0, 0, 0, 0), (end, 0, 0, 0)]))
    return on_box(size, scan, probes, **NO_MAPS, **{"Output/Probe interval": end / 4})


def test_steel_agrees_with_finite_volumes(saiga):
    result = saiga("steel_tracks", {"Output/Melt pool/Interval": 9e-4,
                                    "Output/Peak temperature/Enabled": "false"})
    assert result.error(STEEL / "expected.csv", 353) < 0.01 and result.imbalance() < 1e-4
    expected = read_columns(STEEL / "expected_pool.csv")
    pools = read_columns(result.folder / "melt_pool.csv")
    for size in ("length_m", "width_m", "depth_m"):
        assert pools[pools["time_s"] == 9e-4][size] == pytest.approx(expected[size], rel=0.03)


@pytest.mark.parametrize("refinement", ["local", "adaptive"])
def test_one_mesh_gives_the_same_steel_and_the_same_pool(saiga, refinement):
    result = saiga("steel_tracks", {"Output/Melt pool/Interval": 9e-4, "Output/Fields": "true",
                                    "Discretization/Refinement": refinement})
    assert "windows" not in result.summary
    assert result.error(STEEL / "expected.csv", 353) < 0.01 and result.imbalance() < 1e-4
    pools = read_columns(result.folder / "melt_pool.csv")
    assert pools[pools["time_s"] == 9e-4]["depth_m"] == pytest.approx(
        read_columns(STEEL / "expected_pool.csv")["depth_m"], rel=0.03)


def test_a_stored_mesh_goes_on_with_layers_losses_and_a_warming_platform(saiga):
    """In an alloy with its deep source. The windows share no mesh and no step with it."""
    output = shutil.copytree(ROOT / "tests/stored/format_8", saiga.folder / "stored")
    later = {"Time/End time": 0.006}
    resumed = saiga(output / "case.prm", later, output=output, options=["--resume"])
    windows = saiga(output / "case.prm", {**later, "Discretization/Refinement": "windows",
                                          "Discretization/Accuracy": 0.005})
    assert resumed.error(windows.folder / "probes.csv", 353) < 0.01
    assert abs(resumed.summary["energy_imbalance"]) < 0.001
    for term in ("added", "stored", "to_surroundings"):
        ours, theirs = (run.summary["energy_J"][term] for run in (resumed, windows))
        assert ours == pytest.approx(theirs, 0.03)


def test_cut_cells_give_the_same_steel(saiga):
    """The reference's block, turned by 30 degrees and read as slices."""
    def turned(x, y):
        return x * np.cos(np.pi / 6) - y / 2, x / 2 + y * np.cos(np.pi / 6)

    corners = [turned(*corner) for corner in [(0, 0), (1.2, 0), (1.2, 0.52), (0, 0.52), (0, 0)]]
    part = saiga.write("part.cli", "\n".join([
        "$$HEADERSTART", "$$ASCII", "$$UNITS/1", "$$HEADEREND", "$$GEOMETRYSTART", "$$LAYER/0",
        "$$LAYER/0.36", "$$POLYLINE/1,1,5," + ",".join(map(str, np.ravel(corners))), "$$GEOMETRYEND"]))
    scan = saiga.write("scan.csv", scan_table(
        (time, *turned(x, y), power) for time, x, y, power in read_columns(STEEL / "scan.csv")))
    listed = (STEEL / "case.prm").read_text().split("set Probes =")[1].split("end")[0].replace("\\", "")
    probes = np.array([point.split(",") for point in listed.split(";")], float)
    result = saiga("steel_tracks", {
        **NO_MAPS, "Geometry/Model": "slices", "Geometry/Slices/Name": part, "Scan/File/Name": scan,
        "Output/Probes": "; ".join("{}, {}, {}".format(*turned(x, y), z) for x, y, z in probes)})
    assert result.error(STEEL / "expected.csv", 353) < 0.02 and result.imbalance() < 1e-4


def test_lagrange_elements_give_the_same_steel(saiga):
    result = saiga("steel_tracks", {**NO_MAPS, "Discretization/Basis": "lagrange"})
    assert result.error(STEEL / "expected.csv", 353) < 0.02


def test_a_narrow_melting_range_converges(saiga):
    narrow, wide = (saiga("steel_tracks", {**NO_MAPS, "Material/Solidus temperature": solidus})
                    for solidus in (1729, 1710))
    assert narrow.error(wide.folder / "probes.csv", 353) < 0.005


def test_a_constant_table_gives_the_linear_result(saiga):
    linear = saiga("thin_plate", NO_MAPS)
    tabled = saiga("thin_plate", {**NO_MAPS, **table(saiga, [(300, 42, 990), (2000, 42, 990)])})
    assert np.array_equal(linear.probes, tabled.probes)


@pytest.mark.parametrize("case, basis", [("sliced_block", "spline"), ("hot_layer", "spline"),
                                         ("overhang", "spline"), ("thin_plate", "lagrange")])
def test_a_constant_diffusivity_is_the_linear_result_transformed(saiga, case, basis):
    """If k and c grow alike, ∫ k dT solves the linear equation, on any part."""
    values = dict(line.split("#")[0].strip()[4:].split("=", 1) for line in
                  (REFERENCE / case / "case.prm").read_text().splitlines() if "set " in line)
    values = {name.strip(): value for name, value in values.items()}
    k, c, cold = (float(values[name]) for name in
                  ("Conductivity", "Specific heat", "Platform temperature"))
    growth = 1e-3
    rows = [(t, k * (1 + growth * (t - cold)), c * (1 + growth * (t - cold))) for t in (cold, 3e4)]
    result = saiga(case, {**NO_MAPS, **table(saiga, rows), "Discretization/Basis": basis})
    exact = read_columns(REFERENCE / case / "expected.csv")
    rise = (np.sqrt(1 + 2 * growth * (exact["temperature_K"] - cold)) - 1) / growth
    expected = scan_table(zip(exact["time_s"], exact["probe"], cold + rise),
                          "time_s,probe,temperature_K")
    assert result.error(saiga.write("expected.csv", expected), cold) < 0.01


def test_a_melt_freezes_from_the_platform_as_neumann_found(saiga):
    k, c, rho, latent, cold, melting, hot, end = 30, 700, 8000, 250e3, 1000, 1700, 1800, 0.2
    alpha, heights = k / (rho * c), np.array([0.4e-3, 0.8e-3, 2e-3])
    front = brentq(lambda x: np.exp(-x * x) * ((melting - cold) / erf(x) - (hot - melting) / erfc(x))
                   - x * np.sqrt(np.pi) * latent / c, 0.01, 3)
    depth = heights / np.sqrt(4 * alpha * end)
    exact = np.where(depth < front, cold + (melting - cold) * erf(depth) / erf(front),
                     hot - (hot - melting) * erfc(depth) / erfc(front))
    result = saiga(None, {
        **dark_block(saiga, (4e-4, 4e-4, 6e-3), [(2e-4, 2e-4, z) for z in heights], end),
        "Material/Conductivity": k, "Material/Specific heat": c, "Material/Density": rho,
        "Material/Latent heat": latent, "Material/Solidus temperature": melting - 5,
        "Material/Liquidus temperature": melting + 5, "Material/Platform temperature": cold,
        "Conditions/Initial temperature": hot})
    assert result.probes["temperature_K"][-3:] == pytest.approx(exact, abs=0.01 * (hot - cold))
    assert abs(result.summary["energy_imbalance"]) < 1e-4


def test_a_warmed_platform_stores_the_alloys_enthalpy(saiga):
    settings = {**dark_block(saiga, (1e-3, 1e-3, 1e-3), [(0, 0, 1e-3)], 20), "Material/Model": "316L",
                "Conditions/Platform temperature": "300 + min(200 * t, 900)"}
    result = saiga(None, settings)
    enthalpy = 7955 * 1e-9 * quad(lambda t: 458.98 + 0.1328 * t, 300, 1200)[0]
    assert result.probes["temperature_K"][-1] == pytest.approx(1200, abs=0.1)
    assert result.summary["energy_J"]["stored"] == pytest.approx(enthalpy, rel=1e-3)
    assert abs(result.summary["energy_imbalance"]) < 1e-4


def test_a_cooled_wall_follows_its_series(saiga):
    result = saiga("cooled_wall", NO_MAPS)
    assert result.error(REFERENCE / "cooled_wall/expected.csv", 353) < 0.01
    assert result.imbalance() < 1e-4 and result.summary["energy_J"]["to_surroundings"] > 0.1


@pytest.mark.parametrize("transfer", [2e3, 1e5])
def test_a_hot_gas_drives_the_steady_flux_through_an_alloy(saiga, transfer):
    height, gas = 2e-3, 1500

    def imbalance(top):
        return transfer * (gas - top) * height - quad(lambda t: 9.248 + 0.01571 * t, 300, top)[0]

    result = saiga(None, {**dark_block(saiga, (1e-3, 1e-3, height), [(0, 0, height)], 30),
                          "Material/Model": "316L", "Surroundings/Top heat transfer": transfer,
                          "Surroundings/Temperature": gas})
    top = brentq(imbalance, 300, gas)
    assert result.probes["temperature_K"][-1] == pytest.approx(top, abs=0.003 * (top - 300))


def test_ranks_and_a_restart_change_nothing(saiga):
    settings = {**NO_MAPS, **LOSSES, "Material/Model": "IN625", "Scan/Layers/Count": 2,
                "Time/End time": 1.3}
    whole = saiga("arches", settings)
    first = saiga("arches", {**settings, "Time/End time": 1.15}, ranks=2)
    rest = saiga("arches", settings, output=first.folder, options=["--resume"])
    assert rest.error(whole.folder / "probes.csv", 353, 100) < 1e-3
    assert whole.imbalance() < 1e-3 and rest.imbalance() < 1e-3


def test_a_step_that_does_not_converge_leaves_a_good_checkpoint(saiga):
    failed = saiga("steel_tracks", {**NO_MAPS, "Solver/Sweeps": 2}, status=1)
    assert "has not converged" in failed.errors and "--resume" in failed.errors
    resumed = saiga("steel_tracks", NO_MAPS, output=failed.folder, options=["--resume"])
    assert resumed.errors == "" and resumed.error(STEEL / "expected.csv", 353) < 0.01


def test_a_stored_checkpoint_goes_on_unless_its_table_has_changed(saiga):
    output = shutil.copytree(ROOT / "tests/stored/format_5", saiga.folder / "stored")
    more = {"output": output, "options": ["--resume"]}
    assert saiga(output / "case.prm", {"Time/End time": 0.004}, **more).error(
        STEEL / "expected.csv", 353) < 0.01
    (output / "alloy.csv").write_text((output / "alloy.csv").read_text().replace("13.96", "14"))
    saiga.refuses(output / "case.prm", {"Time/End time": 0.005}, "properties have changed", **more)


def test_a_stored_checkpoint_keeps_the_source_and_the_properties_that_its_alloy_had(saiga):
    """probes_to_1ms.csv is from the release that wrote the checkpoint."""
    output = shutil.copytree(ROOT / "tests/stored/format_5_alloy", saiga.folder / "stored")
    case, more = output / "case.prm", {"output": output, "options": ["--resume"]}
    saiga.refuses(case, {"Material/IN718/Extrapolate": "false"}, "Extrapolate", **more)
    for end in (5e-4, 1e-3):
        result = saiga(case, {"Time/End time": end}, **more)
        assert result.errors == "" and result.summary["laser"]["absorptivity"] == 0.77
    assert result.error(output / "probes_to_1ms.csv") < 0.005


def test_stored_parameters_keep_their_source(saiga):
    result = saiga(ROOT / "tests/stored/format_5_alloy/listing.prm", command="check")
    assert result.summary["laser"]["absorptivity"] == 0.77
    assert not result.summary["source"]["calibrated"]


def test_an_alloys_source_is_stated_and_survives_saving_and_resuming(saiga):
    case, settings = ROOT / "tests/stored/format_5_alloy/case.prm", {"Material/Model": "316L"}
    first = saiga(case, settings)
    source, laser = first.summary["source"], first.summary["laser"]
    assert first.errors == "" and source["calibrated"] and "Hofmann" in source["on"]
    assert source["share_outside_range"] == 0 and source["to"] == [500, 1.5, 7e-5]
    assert (laser["power_W"], laser["speed_m_s"]) == pytest.approx((100, 0.8))
    assert (first.summary["solidus_K"], first.summary["boiling_K"]) == (1670, 3090)

    listing = subprocess.check_output([BUILD / "saiga", "parameters", first.folder / "parameters.prm",
                                       "--format", "json"])
    for saved in (first.folder / "parameters.prm", saiga.write("saved.json", listing)):
        again = saiga(saved, command="check").summary
        assert (again["source"], again["laser"]) == (source, laser)

    more = {"output": first.folder, "options": ["--resume"]}
    saiga.refuses(case, {**settings, "Laser/Absorptivity": 0.77}, "source has changed", **more)
    assert saiga(case, {**settings, "Time/End time": 3e-4}, **more).summary["source"] == source


def test_the_summary_has_the_share_of_the_lit_time_outside_the_fitted_range(saiga):
    scan = saiga.write("scan.csv", scan_table([(0, 1e-4, 2e-4, 100), (3e-4, 4e-4, 2e-4, 600),
                                               (4e-4, 5e-4, 2e-4, 0)]))
    settings = {"Material/Model": "316L", "Scan/File/Name": scan, "Time/End time": 1e-3}
    case = ROOT / "tests/stored/format_5_alloy/case.prm"
    result = saiga(case, settings, command="check")
    assert "outside the fitted range" in result.errors and result.summary["laser"]["power_W"] == 100
    assert result.summary["source"]["share_outside_range"] == pytest.approx(0.25)

    own = saiga(case, {**settings, "Laser/Depth": 4e-5}, command="check")
    assert "default of 0.77" in own.errors
    assert own.summary["source"] == {"calibrated": False, "on": "the case's own settings",
                                     "from": None, "to": None, "share_outside_range": 0}


def test_an_older_checkpoint_takes_no_new_physics(saiga):
    output = shutil.copytree(ROOT / "tests/stored/format_2", saiga.folder / "stored")
    saiga.refuses(output / "case.prm", {"Time/End time": 0.0166, **LOSSES}, "heat transfer",
                  output=output, options=["--resume"])


@pytest.mark.parametrize("rows, header, phrases", [
    ([(300, 14, 500), (900, 20, 600), (600, 18, 550)], HEADER, ["alloy.csv:4", "must rise"]),
    ([(20, 14, 500), (1400, 30, 700)], HEADER, ["alloy.csv:2", "°C"]),
    ([(200, 14, 500)], HEADER.replace("_K,", "_R,"), ["alloy.csv:1", "temperature"]),
    ([(300, 14, 500)] * 3, HEADER, ["alloy.csv:4", "third row"]),
    ([(300, 14, 500, 7.9)], HEADER + ",density_kg_m3", ["alloy.csv:2", "density"]),
    ([(300, 14, 500)], HEADER, ["Material/Density", "Ti-6Al-4V"]),
    ([(300, 14, 500), (900, -20, 600)], HEADER, ["alloy.csv:3", "conductivity"]),
    ([(300, 14, 0.5)], HEADER, ["alloy.csv:2", "specific heat"]),
    ([], HEADER, ["no rows"])])
def test_a_bad_table_is_refused_with_its_line(saiga, rows, header, phrases):
    saiga.refuses(None, table(saiga, rows, header), *phrases)


@pytest.mark.parametrize("settings, phrase", [
    ({"Material/Latent heat": 3e5}, "Solidus temperature"),
    ({"Material/Solidus temperature": 2000}, "lies above"),
    ({"Material/Model": "AlSi10Mg", "Material/Platform temperature": 900}, "cooler than")])
def test_settings_that_do_not_fit_are_refused(saiga, settings, phrase):
    saiga.refuses(None, settings, phrase)
