#!/usr/bin/python3
"""Measures saiga's speed and memory, as ratios from one run. Build with contrib/test first."""
import argparse
import json
import math
import re
import statistics
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any, Callable

from builds import bridge, large_part, one_layer, small_part
from peer import disagreement, run_peer
from runs import DEFAULT_OUTPUTS, LARGE_MESH, REFERENCE, ROOT, Bench, Run, say, temperatures
from solvers import solvers

SOLIDIFICATION: dict[str, Any] = {"Output/Solidification/Grid spacing": 25e-6}
WHOLE_MESH = {"Discretization/Refinement": "local"}
# Close rivals run in turn, several times, since the speed of a shared machine drifts.
ROUNDS = 3


def compare(what: str, first: Run, second: Run) -> None:
    say(f"{what}: {first.seconds / second.seconds:.2f} times the time ({first.seconds:.3g} s, "
        f"{second.seconds:.3g} s), {first.megabytes / second.megabytes:.2f} times the memory "
        f"({first.megabytes:.0f} MB, {second.megabytes:.0f} MB)")


def baseline(bench: Bench, *words: Path) -> dict[str, Any]:
    return dict(json.loads(subprocess.check_output([bench.build / "saiga_baselines", *words])))


def kernel(bench: Bench) -> None:
    result = baseline(bench)
    say(f"{result['instructions']}: {result['ratio']:.1f} times as fast as std::exp, "
        f"and within {result['difference']:.1e} of it")


def plain(bench: Bench) -> None:
    slow = baseline(bench, REFERENCE / "contour/case.prm")
    fast = bench.reference("contour", WHOLE_MESH)
    ours = float((fast.folder / "probes.csv").read_text().splitlines()[-5].split(",")[-1])
    say(f"contour: {slow['seconds'] / fast.seconds:.1f} times as fast as the plain way "
        f"({slow['seconds']:.3g} s, {fast.seconds:.3g} s), in {fast.megabytes:.0f} MB; error "
        f"{fast.error_in('contour')}; the two corrections end at {slow['correction_K']:.2f} "
        f"and {ours:.2f} K")


def history(bench: Bench) -> None:
    fast = bench.reference("hatch_2mm", WHOLE_MESH)
    slow = bench.reference("hatch_2mm", {**WHOLE_MESH, "Analytic field/History": "complete",
                                         "Time/Stepping": "every pulse"})
    compare("hatch_2mm, the paper's method over local refinement", slow, fast)
    say(f"errors {slow.error_in('hatch_2mm')} and {fast.error_in('hatch_2mm')}")


def length(bench: Bench) -> None:
    small, large = bench.reference("hatch_2mm"), bench.reference("hatch_10mm")
    compare("hatch_10mm over hatch_2mm", large, small)
    say(f"error {large.error_in('hatch_10mm')}, imbalance {large.summary['energy_imbalance']:.1e}")
    header, *rows = (REFERENCE / "hatch_2mm/scan.csv").read_text().split()
    scan = bench.scratch / "ten_times.csv"
    scan.write_text("\n".join([header] + [f"{float(row.split(',')[0]) + 0.073 * n:.9g},"
                                          + row.split(",", 1)[1] for n in range(10) for row in rows]))
    compare("ten times the path", bench.reference("hatch_2mm", {"Scan/File/Name": scan,
                                                                "Time/End time": 0}), small)


def melt(bench: Bench) -> None:
    def over_peer(ours: Run, walls: bool) -> float:
        folder = bench.scratch / f"peer_{bench.count}_{walls}"
        seconds = run_peer(Path(str(bench.peer)).resolve(), folder, walls)
        late, rate = disagreement(ours.folder, folder)
        say(f"{seconds / ours.seconds:.2f} times as fast as 3DThesis with{'' if walls else 'out'} "
            f"walls ({seconds:.3g} s); 3 mm from the walls, the median differences are "
            f"{1e6 * late:.1f} µs in solidification time and {100 * rate:.1f} % in cooling rate")
        return seconds / ours.seconds

    gains, leads = [], []
    for _ in range(ROUNDS):
        two, one = (bench.reference("hatch_10mm", SOLIDIFICATION, threads=n) for n in (2, 1))
        compare("hatch_10mm with solidification, one thread over two", one, two)
        say(f"error {two.error_in('hatch_10mm')}; two threads take "
            f"{two.seconds / two.summary['process_time_s']:.1f} times as long as the laser")
        gains.append(one.seconds / two.seconds)
        if bench.peer:
            leads.append(over_peer(one, walls=False))
    say(f"in the median, two threads are {statistics.median(gains):.2f} times as fast as one")
    if bench.peer:
        say(f"and one is {statistics.median(leads):.2f} times as fast as 3DThesis without walls")
        over_peer(one, walls=True)


def jobs(bench: Bench) -> None:
    """Real sizes, in Y: the peer's time on the solidification job."""
    yardstick = None
    if bench.peer:
        yardstick = run_peer(Path(str(bench.peer)).resolve(), bench.scratch / "peer", walls=False)
        say(f"1 Y is {yardstick:.3g} s")
    table: list[tuple[str, str, dict[str, Any], int]] = [
        ("hatch_10mm", "solidification on one thread", {**SOLIDIFICATION, "Output/Probes": ""}, 1),
        ("hatch_10mm", "the default outputs", DEFAULT_OUTPUTS, 2),
        ("layer_40mm", "the default outputs", DEFAULT_OUTPUTS, 2),
        ("build_200_layers", "probes", {}, 2), ("bridge_600_layers", "probes", {}, 2)]
    for case, outputs, settings, threads in table:
        settings = {**settings, "Discretization/Estimate error": "true"}
        run = bench.reference(case, settings, threads)
        forecast = bench.run(REFERENCE / case / "case.prm", settings, threads,
                             command="check").summary["forecast"]
        solving = run.seconds - run.summary["estimate_time_s"]
        in_y = (f"{run.seconds / yardstick:.2f} Y ({solving / yardstick:.2f} Y without the estimate), "
                if yardstick else "")
        error = "" if "Output/Probes" in settings else f", error {run.error_in(case)}"
        say(f"{case} with {outputs}: {in_y}{run.seconds:.3g} s, {run.megabytes:.0f} MB{error}, "
            f"estimated as {100 * run.summary['estimated_error']:.2f} % in "
            f"{100 * (run.seconds / solving - 1):.0f} % more time, "
            f"imbalance {run.summary['energy_imbalance']:.1e}; the forecast has "
            f"{forecast['wall_time_s'] / run.seconds:.2f} times the time and "
            f"{forecast['peak_memory_bytes'] / 1e6 / run.megabytes:.2f} times the memory")


def solidification(bench: Bench) -> None:
    """The first of the jobs, in turn with the peer, since they are close."""
    if not bench.peer:
        say("This part needs --peer.")
        return
    ratios = []
    for number in range(ROUNDS):
        theirs = run_peer(Path(bench.peer).resolve(), bench.scratch / f"peer_{number}", walls=False)
        ours = bench.reference("hatch_10mm", {**SOLIDIFICATION, "Output/Probes": "",
                                              "Discretization/Estimate error": "true"}).seconds
        say(f"{ours:.3g} s with the estimate, and 1 Y is {theirs:.3g} s")
        ratios.append(ours / theirs)
    say(f"{statistics.median(ratios):.3f} Y in the median")


def alloys(bench: Bench) -> None:
    """What real materials cost: with solidification data, in a whole build, and to calibrate."""
    peer = bench.peer and run_peer(Path(bench.peer).resolve(), bench.scratch / "yard", walls=False)

    def in_y(seconds: float) -> str:
        return f"{seconds:.3g} s" + (f", or {seconds / peer:.2f} Y of {peer:.3g} s" if peer else "")

    for alloy in ("316L", "Ti-6Al-4V"):
        run = bench.reference("hatch_10mm", {**SOLIDIFICATION, "Output/Probes": "",
                                             "Time/End time": 0.2, "Material/Model": alloy}, threads=2)
        say(f"a second of hatch_10mm in {alloy} with solidification, from its first 0.2 s: "
            f"{in_y(run.seconds / run.summary['process_time_s'])}")
    for case, alloy in (("build_200_layers", "316L"), ("arches", "IN625")):
        compare(f"{case}, {alloy} over constant properties",
                *(bench.reference(case, {"Material/Model": model}, threads=2)
                  for model in (alloy, "constant")))
    if (table := ROOT.parent / "shared/data/measured/hofmann_316L.csv").exists():
        run = bench.run(ROOT / "prm/examples/calibration.prm",
                        {"Tracks/Table": table, "Material/Model": "316L", "Calibration/Fitted": ""},
                        threads=2, command="calibrate")
        say(f"calibrating on {run.summary['tracks']} tracks: {in_y(run.seconds)}")


def optimizing(bench: Bench) -> None:
    """Against one run that follows the pool along the given path, with a row every 50 µs."""
    def block(length: float) -> dict[str, Any]:
        return {"Geometry/Model": "box", "Geometry/Box/Size": f"{length}, 2e-3, 1e-3"}

    case, pool = REFERENCE / "tip/case.prm", {"Output/Melt pool/Enabled": "true"}
    costs = []
    parts: dict[str, dict[str, Any]] = {"tip": {}, "a block of 2 mm": block(2e-3),
                                        "one of 16 mm": block(16e-3)}
    for name, settings in parts.items():
        plain = bench.run(case, {**pool, **settings}, threads=2)
        ours = bench.run(case, settings, threads=2, command="optimize")
        compare(f"{name}, optimizing over simulating", ours, plain)
        costs.append((ours.seconds, ours.summary["lit_length_m"]))
        say(f"{1e3 * costs[-1][1]:.0f} mm of path; nine tenths of the depths are within "
            f"{100 * ours.summary['optimization']['after']['nine_tenths_within']:.2f} %")
    say(f"{costs[2][1] / costs[1][1]:.2f} times the path takes {costs[2][0] / costs[1][0]:.2f} times "
        "as long to optimize")


def sharing(bench: Bench) -> None:
    case = REFERENCE / "layer_40mm/case.prm"
    one = bench.run(case, DEFAULT_OUTPUTS)
    compare("layer_40mm, one thread over two", one, bench.run(case, DEFAULT_OUTPUTS, threads=2))
    compare("layer_40mm, one rank over each of two", one, bench.run(case, DEFAULT_OUTPUTS, ranks=2))


def plate(bench: Bench) -> None:
    """Ten layers of 25 blocks of 10 x 10 mm, with probes alone."""
    blocks = "".join(
        f"$$POLYLINE/1,1,5,{x},{y},{x + 10},{y},{x + 10},{y + 10},{x},{y + 10},{x},{y}\n"
        for x in range(0, 75, 15) for y in range(0, 75, 15))
    (bench.scratch / "plate.cli").write_text(
        "$$HEADERSTART\n$$ASCII\n$$UNITS/1\n$$HEADEREND\n$$GEOMETRYSTART\n"
        f"$$LAYER/0\n$$LAYER/5\n{blocks}$$GEOMETRYEND\n")
    case = bench.scratch / "plate.prm"
    case.write_text("set Geometry/Model = slices\nset Geometry/Slices/Name = plate.cli\n")
    settings = {"Scan/Model": "hatch", "Scan/Layers/Thickness": 40e-6, "Scan/Layers/Count": 10,
                "Scan/Layers/Start height": 4e-3, "Output/Probe interval": 5,
                "Output/Probes": "5e-3, 5e-3, 2e-4; 65e-3, 65e-3, 2e-4"}
    for _ in range(ROUNDS):
        one, two = (bench.run(case, settings, ranks=n) for n in (1, 2))
        compare("a plate of 25 blocks, one rank over each of two", one, two)
    say(f"a rank holds up to {two.summary['windows']['coarse_share_of_rank']:.2f} of level 0")


def ranks(bench: Bench) -> None:
    settings = {**LARGE_MESH, "Time/End time": 9e-3, "Time/Stepping": "every pulse"}
    gains = []
    for _ in range(ROUNDS):
        one, two = (bench.run(REFERENCE / "disc_contour/case.prm", settings, ranks=n) for n in (1, 2))
        compare(f"{one.summary['dofs']} DoFs, one rank over each of two", one, two)
        gains.append(one.seconds / two.seconds)
    say(f"two ranks are {statistics.median(gains):.2f} times as fast, in the median")
    first, second = (temperatures(run.folder / "probes.csv") for run in (one, two))
    say(f"they differ by {max(abs(first[key] - second[key]) for key in first):.1e} K")


def layers(bench: Bench) -> None:
    def build(count: int) -> Run:
        return bench.run(REFERENCE / "hatch_2mm/case.prm", {
            "Scan/Model": "hatch", "Time/End time": 0, "Output/Probe interval": 0.1,
            "Scan/Layers/Thickness": 1e-5, "Scan/Layers/Count": count,
            "Scan/Layers/Start height": 1e-3})

    few, many = build(10), build(100)
    compare("100 layers of a 2 mm block over 10", many, few)
    say(f"{many.summary['steps'] / 100:.0f} steps a layer, "
        f"imbalance {many.summary['energy_imbalance']:.1e}")


def rows(bench: Bench) -> None:
    for count in (100_000, 1_000_000):
        scan = bench.scratch / "long.csv"
        scan.write_text("time_s,x_m,y_m,power_W\n" + "".join(
            f"{n * 1e-4:.4f},{1e-3 + 5e-4 * math.cos(n / 10):.9f},"
            f"{1e-3 + 5e-4 * math.sin(n / 10):.9f},80\n" for n in range(count)))
        start = time.perf_counter()
        run = bench.reference("hatch_2mm", {"Scan/File/Name": scan, "Time/End time": 1e-3})
        say(f"{count} rows: {time.perf_counter() - start:.2g} s and {run.megabytes:.0f} MB, with "
            "a millisecond simulated")


def slices(bench: Bench) -> None:
    part = bench.scratch / "block.txt"
    part.write_text("2 2 1 0 1\n1 1\n2 2\n0 0 1 1\n0 0 1 1\n0 1.29903810568 -0.5 0.799038105677\n"
                    "0 0.75 0.866025403784 1.61602540378\n1 1 1 1\n")
    sliced = bench.reference("sliced_block")
    exact = bench.reference("sliced_block", {"Geometry/Model": "file", "Geometry/File/Name": part,
                                             "Geometry/File/Unit": "mm",
                                             "Geometry/File/Height": 1e-3})
    compare("sliced_block, as slices over as NURBS", sliced, exact)
    say(f"errors {sliced.error_in('sliced_block')} and {exact.error_in('sliced_block')}")


def butterfly(bench: Bench) -> None:
    case = ROOT / "prm/paper/butterfly.prm"
    finest = bench.run(case, {**WHOLE_MESH, "Discretization/Accuracy": 3e-4}, threads=2)
    say(f"errors are against {finest.summary['dofs']} DoFs")

    def measure(refinement: str, accuracy: float) -> Run:
        return bench.run(case, {"Discretization/Refinement": refinement,
                                "Discretization/Accuracy": accuracy})

    def error(run: Run) -> str:
        return f"{100 * run.error(finest.folder / 'probes.csv'):.2f} %"

    for refinement in ("graded", "local", "adaptive", "windows"):
        for accuracy in (0.03, 0.01):
            run = measure(refinement, accuracy)
            say(f"{refinement}, accuracy {accuracy}: {run.summary['dofs']} DoFs, {run.seconds:.3g} s,"
                f" error {error(run)}")
    pairs = [(measure("adaptive", 0.01), measure("local", 0.01)) for _ in range(ROUNDS)]
    ratio = statistics.median(adaptive.seconds / local.seconds for adaptive, local in pairs)
    say(f"at accuracy 0.01, adaptive takes {ratio:.2f} times as long as local in the median, for an "
        f"error of {error(pairs[0][0])} against {error(pairs[0][1])}")


PARTS: list[Callable[[Bench], None]] = [
    one_layer, small_part, bridge, large_part, jobs, solidification, alloys, optimizing, sharing, plate,
    melt, length, layers, rows, slices, kernel, plain, history, ranks, butterfly, solvers]


def main() -> None:
    names = {part.__name__: part for part in PARTS}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=names, default=names)
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    parser.add_argument("--peer", type=Path, help="a binary of 3DThesis, for 'jobs' and 'melt'")
    parser.add_argument("--models", type=Path,
                        help="pyslm's folder of that name, whose parts then replace our own like them")
    options = parser.parse_args()
    processor = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    print("On", processor[1] if processor else "an unknown processor", flush=True)
    for name in options.only:
        print(name, flush=True)
        with tempfile.TemporaryDirectory() as scratch:
            names[name](Bench(options.build, Path(scratch), options.peer, options.models))


if __name__ == "__main__":
    main()
