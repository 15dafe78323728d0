"""The solidification job on hatch_10mm, for a binary of ORNL's 3DThesis."""
import csv
import math
import subprocess
import time
from pathlib import Path

from runs import REFERENCE

SIDE, TOP, SPACING = 0.01, 0.002, 25e-6


def blocks(**sections: dict[str, object]) -> str:
    return "".join(name + "\n{\n" + "".join(f"\t{key}\t{value}\n" for key, value in entries.items())
                   + "}\n" for name, entries in sections.items())


def path_text() -> str:
    with (REFERENCE / "hatch_10mm" / "scan.csv").open() as file:
        rows = [(float(row["time_s"]), 1e3 * float(row["x_m"]), 1e3 * float(row["y_m"]))
                for row in csv.DictReader(file)]
    text = f"Mode\tX(mm)\tY(mm)\tZ(mm)\tPmod\tTime(s)\n1\t{rows[0][1]}\t{rows[0][2]}\t0\t0\t1e-9\n"
    for (t0, x0, y0), (t1, x1, y1) in zip(rows, rows[1:]):
        text += f"0\t{x1}\t{y1}\t0\t1\t{1e-3 * math.hypot(x1 - x0, y1 - y0) / (t1 - t0):.9g}\n"
    return text


def run_peer(binary: Path, folder: Path, walls: bool) -> float:
    """Returns the seconds that it takes on one thread."""
    width = math.sqrt(6) * 10e-6
    plan: dict[str, object] = {"Min": 0, "Max": SIDE, "Res": SPACING}
    domain = blocks(X=plan, Y=plan, Z={"Min": -2e-4, "Max": 0, "Res": SPACING})
    if walls:
        domain += blocks(BoundaryConditions={"X_min": 0, "X_max": SIDE, "Y_min": 0, "Y_max": SIDE,
                                             "Reflections": 1})
    files = {
        "Mode": blocks(Solidification={"Tracking": "Surface", "Timestep": 5e-5}),
        "Material": blocks(Constants={"T_0": 300, "T_L": 1928, "k": 42, "c": 990, "p": 4420}),
        "Beam": blocks(Shape={"Width_X": width, "Width_Y": width, "Depth_Z": width},
                       Intensity={"Power": 82.5, "Efficiency": 0.77}),
        "Path": path_text(),
        "Domain": domain,
        "Output": blocks(Grid={"x": 1, "y": 1, "z": 1}, Temperature={"T": 0},
                         Solidification={"tSol": 1, "G": 1, "V": 1, "dTdt": 1}),
        "Settings": blocks(Compute={"MaxThreads": 1}),
    }
    names: list[tuple[str, object]] = [(name, name + ".txt") for name in files]
    files["ParamInput"] = blocks(Simulation=dict([("Name", "job"), *names[:4]]),
                                 Options=dict(names[4:]))
    (folder / "Data").mkdir(parents=True)
    for name, text in files.items():
        (folder / f"{name}.txt").write_text(text)
    start = time.perf_counter()
    subprocess.run([str(binary), "ParamInput.txt"], cwd=folder, check=True,
                   stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def last_events(table: Path, top: float, when: str, rate: str) -> dict[tuple[int, ...], list[float]]:
    """The last solidification of each point that is 3 mm or more from the walls."""
    events = {}
    with table.open() as file:
        for row in csv.DictReader(file):
            x, y, z = float(row["x"]), float(row["y"]), float(row["z"]) - top
            if min(x, y, SIDE - x, SIDE - y) > 3e-3 and float(row[rate]) != 0:
                key = tuple(round(value / SPACING) for value in (x, y, z))
                events[key] = [float(row[when]), abs(float(row[rate]))]
    return events


def disagreement(ours: Path, peer_folder: Path) -> tuple[float, float]:
    """The median differences in the time of solidification, in s, and in the cooling rate."""
    mine = last_events(ours / "solidification.csv", TOP, "tl", "cr")
    theirs = last_events(next((peer_folder / "Data").glob("*Final.csv")), 0, "tSol", "dTdt")
    both = mine.keys() & theirs.keys()
    times = sorted(abs(mine[key][0] - theirs[key][0]) for key in both)
    rates = sorted(abs(theirs[key][1] / mine[key][1] - 1) for key in both)
    return times[len(both) // 2], rates[len(both) // 2]
