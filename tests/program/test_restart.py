"""Several ranks, and checkpoints."""
import os
import random
import re
import resource
import shutil
import signal
import subprocess
import time

import numpy as np
import pytest
from conftest import REFERENCE, ROOT, scan_table
from part_files import cli, rectangle

BUILD = {"Geometry/Model": "cylinder", "Geometry/Cylinder/Radius": 3e-4,
         "Geometry/Cylinder/Height": 3e-4, "Scan/Model": "hatch", "Scan/Layers/Thickness": 5e-5,
         "Scan/Layers/Start height": 1.5e-4, "Scan/Layers/Recoat time": 3e-3,
         "Discretization/Accuracy": 0.05, "Output/Probes": "3e-4, 0, 2e-4; 0, 0, 3e-4",
         "Output/Solidification/Grid spacing": 3e-5, "Output/Fields": "true",
         "Output/Field interval": 4e-3, "Checkpoint/Interval": 0.05,
         "Output/Peak temperature/Grid spacing": 5e-5, "Output/Melt pool/Interval": 1e-4}
# Windows are ten times as quick if each layer cools before the next.
COOLED = {**BUILD, "Scan/Layers/Recoat time": 0.06, "Output/Field interval": 0.05}
LOCAL = {"Discretization/Refinement": "local"}
FILES = ["probes.csv", "solidification.csv", "melt_pool.csv", "rim_flux.csv", "solution.pvd",
         "solution/frame_000002.0.vtu", "peak_temperature/frame_000001.0.vtu"]


def assert_close(found, expected, tolerance):
    rise = np.ptp(expected.probes["temperature_K"])
    difference = found.probes["temperature_K"] - expected.probes["temperature_K"]
    assert np.abs(difference).max() <= tolerance * rise


def start(saiga, settings, output, **more):
    """Returns once the run has written a new checkpoint, or has ended."""
    checkpoint = output / "checkpoint"

    def stamp():
        return checkpoint.exists() and checkpoint.stat().st_mtime_ns

    old = stamp()
    process = subprocess.Popen(saiga.words(None, settings, output=output, options=["--resume"]),
                               stderr=subprocess.PIPE, text=True, **more)
    while stamp() == old and process.poll() is None:
        time.sleep(0.005)
    return process


@pytest.mark.parametrize("case, settings, tolerance", [
    (None, COOLED, 1e-8), (None, {**BUILD, **LOCAL}, 1e-8),
    ("contour", {**LOCAL, "Solver/Method": "iterative"}, 1e-6),
    ("single_pulse", {"Discretization/Refinement": "adaptive"}, 1e-8),
    ("single_pulse", {"Discretization/Basis": "simplex", "Discretization/Accuracy": 0.2}, 1e-8),
    ("contour", {**LOCAL, "Discretization/Basis": "lagrange"}, 1e-6),  # large enough to be divided
    ("sliced_block", {"Time/End time": 0.004}, 1e-7),
    ("sliced_block", {**LOCAL, "Time/End time": 0.004}, 1e-7)])
def test_ranks_and_threads_agree(saiga, case, settings, tolerance):
    one = saiga(case, settings)
    for more in ({"ranks": 2}, {"ranks": 3}, {"options": ["--threads", 2]}):
        many = saiga(case, settings, **more)
        assert_close(many, one, tolerance)
        for key in ("dofs", "steps", "solidification"):
            assert many.summary.get(key) == one.summary.get(key)
        assert many.summary["energy_J"] == pytest.approx(one.summary["energy_J"], 1e-6, 1e-9)


def plate_of_blocks(saiga, count):
    """Blocks of 10 x 10 x 5 mm, whose last two layers are scanned."""
    blocks = [(1, rectangle(15 * i, 15 * j, 15 * i + 10, 15 * j + 10))
              for i in range(count) for j in range(count)]
    return {"Geometry/Model": "slices",
            "Geometry/Slices/Name": saiga.write("plate.cli", cli([blocks] * 125, 0.04)),
            "Scan/Model": "hatch", "Scan/Hatch/Spacing": 2e-3, "Scan/Layers/Thickness": 4e-5,
            "Scan/Layers/Start height": 4e-3, "Scan/Layers/Count": 2,
            "Output/Probes": "5e-3, 5e-3, 2e-3; 20e-3, 15e-3, 3e-3", "Output/Probe interval": 5,
            "Output/Fusion/Enabled": "false", "Output/Melt pool/Enabled": "false",
            "Output/Peak temperature/Enabled": "false", "Discretization/Estimate error": "false"}


def test_ranks_divide_the_level_under_windows(saiga):
    settings = plate_of_blocks(saiga, 3)
    one = saiga(None, settings)
    assert one.summary["windows"]["coarse_share_of_rank"] == 1
    # Two ranks share a block, and three take whole ones.
    for ranks, solver in ((2, "automatic"), (3, "automatic"), (2, "iterative")):
        many = saiga(None, {**settings, "Solver/Method": solver}, ranks=ranks)
        assert "no effect" not in many.errors
        assert many.summary["windows"]["coarse_share_of_rank"] < 1.2 / ranks
        assert_close(many, one, 1e-4)
        assert many.summary["energy_J"] == pytest.approx(one.summary["energy_J"], 1e-4, 1e-9)


@pytest.mark.parametrize("solver", ["direct", "iterative"])
def test_ranks_may_outnumber_the_cells(saiga, solver):
    settings = {"Geometry/Model": "box", "Discretization/Refinement": "graded", "Solver/Method": solver,
                "Discretization/Wall cell size": 1, "Time/End time": 5e-4,
                "Output/Probes": "0, 0, 1e-3"}
    one = saiga(None, settings)
    assert one.summary["cells"] < 3
    assert_close(saiga(None, settings, ranks=3), one, 1e-6)


def test_threads_without_cores_are_pointed_out(saiga):
    words = saiga.words("single_pulse", output=saiga.folder / "out", options=["--threads", 2])
    core = {min(os.sched_getaffinity(0))}
    process = subprocess.run(words, capture_output=True, text=True, check=True,
                             preexec_fn=lambda: os.sched_setaffinity(0, core))
    assert "--bind-to none" in process.stderr


def test_bad_input_ends_all_ranks_with_one_message(saiga):
    saiga.refuses("contour", {"Output/Probes": "1, 1, 2"}, "outside the part", ranks=2)


@pytest.mark.parametrize("settings", [BUILD, {**BUILD, **LOCAL}], ids=["windows", "local"])
def test_a_killed_run_resumes_to_the_same_files(saiga, settings):
    whole, output, dice = saiga(None, settings), saiga.folder / "broken", random.Random(4)
    n_kills = 0
    while n_kills < 6:
        process = start(saiga, {**settings, "Checkpoint/Interval": 1e-6}, output)
        time.sleep(dice.uniform(0, 0.02) * n_kills)
        process.kill()
        process.communicate()
        size, whole_size = ((folder / "probes.csv").stat().st_size for folder in (output, whole.folder))
        if process.returncode != -signal.SIGKILL or size == whole_size:
            break
        assert (output / "checkpoint").exists() and not (output / "summary.json").exists()
        n_kills += 1
    assert n_kills >= 2, "the kills came too late to test anything"
    resumed = saiga(None, settings, output=output, options=["--resume"])
    assert "no checkpoint" not in resumed.errors
    for name in FILES:
        assert (output / name).read_bytes() == (whole.folder / name).read_bytes(), name
    assert resumed.summary["energy_J"] == whole.summary["energy_J"]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_leaves_a_checkpoint_for_other_ranks(saiga, number):
    output = saiga.folder / "stopped"
    process = start(saiga, COOLED, output)
    process.send_signal(number)
    assert "--resume" in process.communicate()[1] and process.returncode == 1
    resumed = saiga(None, COOLED, output=output, options=["--resume"], ranks=2)
    assert_close(resumed, saiga(None, COOLED), 1e-8)


def test_a_full_disk_leaves_the_last_checkpoint(saiga):
    output = saiga("contour", {"Time/End time": 1e-4}).folder
    good = (output / "checkpoint").read_bytes()
    process = subprocess.run(
        saiga.words("contour", {"Checkpoint/Interval": 1e-6}, output=output, options=["--resume"]),
        capture_output=True, text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (len(good) - 1000,) * 2))
    assert process.returncode == 1 and "cannot write" in process.stderr
    assert (output / "checkpoint").read_bytes() == good


def test_a_resumed_run_has_the_probe_times_that_it_is_given(saiga):
    def times(*values):
        table = saiga.write(f"times_{saiga.count}.csv", scan_table([[t] for t in values], "time_s"))
        return {"Output/Probe times": table}

    early = {"Time/End time": 1e-4}
    resume = {"output": saiga("single_pulse", {**early, **times(2e-5, 5e-5, 1e-4, 1.9e-4)}).folder,
              "options": ["--resume"]}
    before = (resume["output"] / "summary.json").read_bytes()
    for other in ([3e-5, 5e-5], [2e-5], [2e-5, 5e-5, 7e-5]):
        saiga.refuses("single_pulse", times(*other), "Probe times", "have changed", **resume)
    saiga.refuses("single_pulse", {"Output/Probe times": ""}, "have changed", **resume)
    assert (resume["output"] / "summary.json").read_bytes() == before
    later = [2e-5, 5e-5, 1e-4, 1.5e-4, 2e-4]
    assert list(saiga("single_pulse", times(*later), **resume).history(0)[0]) == later

    resume["output"] = saiga("single_pulse", {**early, "Output/Probe times": ""}).folder
    saiga.refuses("single_pulse", times(*later), "have changed", **resume)


def test_damage_and_changes_are_refused(saiga):
    output = saiga("single_pulse").folder
    resume = {"output": output, "options": ["--resume"]}
    saiga.refuses("single_pulse", {"Material/Density": 4000}, "Material/Density", "4420", **resume)
    moved = (REFERENCE / "single_pulse/scan.csv").read_text().replace("82.5", "82.6")
    saiga.refuses("single_pulse", {"Scan/File/Name": saiga.write("scan.csv", moved)},
                  "scan path has changed", **resume)
    good = (output / "checkpoint").read_bytes()
    for bad, cause in [(good[:-9], "damaged"), (b"", "damaged"),
                       (good[:999] + bytes([good[999] ^ 1]) + good[1000:], "damaged"),
                       (re.sub(rb"checkpoint \d", b"checkpoint 9", good), "format 9")]:
        (output / "checkpoint").write_bytes(bad)
        saiga.refuses("single_pulse", {}, cause, **resume)


@pytest.mark.parametrize("number", [1, 2])
def test_a_stored_checkpoint_goes_on(saiga, number):
    output = shutil.copytree(ROOT / f"tests/stored/format_{number}", saiga.folder / "stored")
    result = saiga(output / "case.prm", {"Time/End time": 0.0166}, output=output,
                   options=["--resume"])
    assert result.errors == "" and ("windows" in result.summary) == (number == 2)
    assert result.error(REFERENCE / "thin_plate/expected.csv") < 0.01


def test_a_stored_checkpoint_keeps_its_knots(saiga):
    output = shutil.copytree(ROOT / "tests/stored/format_3", saiga.folder / "stored")
    result = saiga(output / "case.prm", {"Time/End time": 0.02}, output=output, options=["--resume"])
    assert result.errors == "" and result.error(REFERENCE / "comb/expected.csv", 353, 100) < 0.01


def test_a_stored_checkpoint_knows_its_slices_by_their_volume(saiga):
    output = shutil.copytree(ROOT / "tests/stored/format_1_slices", saiga.folder / "stored")
    text, more = (output / "part.cli").read_text(), {"output": output, "options": ["--resume"]}
    for chamfer in (0.1, 0.001):
        (output / "part.cli").write_text(
            text.replace("5,0,0,1,0,1,1,", f"6,0,0,1,0,1,{1 - chamfer},{1 - chamfer},1,"))
        result = saiga(output / "case.prm", {"Time/End time": 2e-3}, status=None, **more)
        assert result.status == (2 if chamfer == 0.1 else 0) and "the part has" in result.errors
    assert result.imbalance() < 0.005
