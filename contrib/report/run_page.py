"""The report of `saiga run` and `saiga check`."""
import json
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection

from interlayer import Islands, add_interlayer
from labels import name_points
from maps import add_peaks, add_top
from page import Page, panels
from scales import LEAST_RISE, Scales, time_unit, widened
from vtk_files import read_series

MOST_PROBES = 10

# A small pool's depth swings by some percent from pulse to pulse. So its colours span at least
# this share of the usual depth, or an even track would look patchy.
LEAST_DEPTH_SPAN = 0.5

# A gap between rows is a long pause if it is this many times the usual one.
PAUSE_IN_GAPS = 50


def read_table(name: Path, columns: tuple[int, ...]) -> Any:
    """The columns of a CSV file, or None if it has no rows."""
    if not name.exists():
        return None
    with name.open() as file:
        if not (file.readline() and file.readline()):
            return None
    return np.loadtxt(name, delimiter=",", skiprows=1, usecols=columns, ndmin=2).T


def add_summary(page: Page, summary: dict[str, Any]) -> None:
    page.table(["Part (mm³)", "Layers", "Lasers", "Lit path (mm)", "Time (s)", "Pulses", "DoFs",
                "Steps", "Wall time (s)"],
               [[f"{1e9 * summary['volume_m3']:.5g}", summary["layers"], summary["lasers"],
                 f"{1e3 * summary['lit_length_m']:.5g}", f"{summary['process_time_s']:.5g}",
                 summary["pulses"], summary["dofs"], summary["steps"],
                 f"{summary['wall_time_s']:.3g}"]])


def add_estimate(page: Page, summary: dict[str, Any]) -> None:
    if summary.get("estimated_error") is None:
        return
    error, worst = summary["estimated_error"], summary["estimate"]
    place = ", ".join(f"{1e3 * x:.4g}" for x in worst["point_m"])
    verdict = "meets" if error <= worst["accuracy"] else "does NOT meet"
    page.text(f"The estimated error is {100 * error:.2g} % of a point's peak rise, which {verdict} "
              f"the accuracy of {100 * worst['accuracy']:g} %. It is largest at ({place}) mm and "
              f"{worst['time_s']:.5g} s. That is the error of the solution, and not of the model.")


def add_plan(page: Page, plan: dict[str, Any]) -> None:
    page.heading("The path on the part")
    page.text(f"The last layer that is scanned, at z = {1e3 * plan['z']:.5g} mm. "
              "Probes are numbered, whatever their height.")
    width, height = np.ptp(np.concatenate(plan["rim"]), axis=0)
    figure, (axes,) = panels(1, float(np.clip(1 + 9 * height / width, 3, 5)))
    for loop in plan["rim"]:
        axes.plot(*(1e3 * np.array(loop + loop[:1]).T), color="black", linewidth=1)
    if plan["moves"]:
        moves = 1e3 * np.array(plan["moves"])
        since = 1e-3 * (moves[:, 4] - moves[:, 4].min())
        factor, unit = time_unit(since.max())
        lines = LineCollection(moves[:, :4].reshape(-1, 2, 2), array=factor * since, linewidth=1.2)
        axes.add_collection(lines)
        spots = moves[(moves[:, 0] == moves[:, 2]) & (moves[:, 1] == moves[:, 3])]
        axes.plot(spots[:, 0], spots[:, 1], ".", color="tab:purple")
        if len(moves) > 1:
            figure.colorbar(lines, label=f"Since the layer's first move ({unit})")
    probes = [(1e3 * x, 1e3 * y) for x, y, _ in plan["probes"][:MOST_PROBES]]
    for number, probe in enumerate(probes):
        axes.plot(*probe, "o", color=f"C{number}", markeredgecolor="black")
    axes.set(xlabel="x (mm)", ylabel="y (mm)")
    axes.set_aspect("equal", adjustable="datalim")
    name_points(axes, probes, [str(number) for number in range(len(probes))])
    page.figure(figure, "The rim and the lit path")


def add_probes(page: Page, table: Any, scales: Scales) -> None:
    time, probe, temperature, correction = table
    page.heading("Probes")
    if probe.max() >= MOST_PROBES:
        page.text(f"The first {MOST_PROBES} are drawn. All are in probes.csv.")
    factor, unit = time_unit(time.max())
    figure, (left, right) = panels(2)
    for number in range(min(int(probe.max()) + 1, MOST_PROBES)):
        mine = probe == number
        left.plot(factor * time[mine], temperature[mine], linewidth=1, label=str(number))
        right.plot(factor * time[mine], correction[mine], linewidth=1)
    for axes, label in ((left, scales.quantity), (right, "The correction's part")):
        low, high = axes.get_ylim()
        axes.set(xlabel=f"Time ({unit})", ylabel=f"{label} (K)", ylim=widened(low, high, LEAST_RISE))
    figure.legend(title="Probe", loc="center right")
    figure.get_layout_engine().set(rect=(0, 0, 0.92, 1))
    page.figure(figure, "The temperature of each probe over time")


def without_pauses(time: Any) -> Any:
    """Rising times, with the long pauses taken out if they are most of the span, as recoating is."""
    gaps = np.diff(time, prepend=time[0])
    usual = np.median(gaps[gaps > 0]) if gaps.any() else 0
    pauses = np.where(gaps > PAUSE_IN_GAPS * usual, gaps - usual, 0)
    return time - np.cumsum(pauses) if pauses.sum() > gaps.sum() / 2 else time


def add_melt_pool(page: Page, table: Any, scales: Scales) -> None:
    time, x, y, length, width, depth = table
    page.heading("Melt pool")
    page.text(f"The region above {scales.liquidus:g} K. The model has no flow and no evaporation, so "
              "these sizes compare with measurements only for an alloy and a calibrated laser.")
    shown = without_pauses(time)
    factor, unit = time_unit(shown.max())
    clock = "Time" if np.array_equal(shown, time) else "Time without the long pauses"
    figure, (left, right) = panels(2, 4)
    for name, size in (("length", length), ("width", width), ("depth", depth)):
        left.plot(factor * shown, 1e6 * size, ".", markersize=3, label=name)
    left.set(xlabel=f"{clock} ({unit})", ylabel="Size of each pool (µm)", ylim=(0, None))
    left.legend(markerscale=3, loc="lower center", bbox_to_anchor=(0.5, 1), ncol=3, frameon=False)
    order, (low, usual, high) = np.argsort(depth), np.quantile(1e6 * depth, [0.2, 0.5, 0.995])
    low, high = widened(low, high, max(LEAST_DEPTH_SPAN, scales.least_share()) * usual)
    dots = right.scatter(1e3 * x[order], 1e3 * y[order], c=1e6 * depth[order], s=7, cmap="viridis",
                         vmin=low, vmax=high)
    right.set(xlabel="x (mm)", ylabel="y (mm)")
    right.set_aspect("equal", adjustable="datalim")
    figure.colorbar(dots, label="Depth (µm)", extend="both")
    page.figure(figure, "The melt pool's size over time, and its depth by place")


def add_energy(page: Page, summary: dict[str, Any]) -> None:
    energy = summary["energy_J"]
    page.heading("Energy")
    page.text("Each term is computed on its own. Spilled heat fell beside the part, on powder.")
    terms = {"absorbed": "Absorbed", "added": "Added by the conditions", "spilled": "Spilled",
             "stored": "Stored", "to_platform": "To the platform"}
    if energy.get("to_surroundings"):
        terms["to_surroundings"] = "To the surroundings"
    if not energy.get("added"):
        del terms["added"]
    page.table([f"{name} (J)" for name in terms.values()] + ["Imbalance"],
               [[f"{energy[key]:.5g}" for key in terms]
                + [f"{100 * summary['energy_imbalance']:.2g} %"]])


def add_results(page: Page, folder: Path, scales: Scales, plan: dict[str, Any]) -> None:
    if scales.shows_rises:
        page.text("The platform is at 0 K, as in the paper, so every temperature here is a rise. A "
                  "rise does not tell what melts, so no melt pool is shown, and the melt results in "
                  "the other files are not those of a real part. For those, set "
                  "Material/Platform temperature.")
    columns = tuple(range(len(Islands._fields)))
    if (islands := read_table(folder / "interlayer_temperature.csv", columns)) is not None:
        add_interlayer(page, Islands(*islands), scales)
    add_top(page, read_series(folder / "solution.pvd"), scales)
    add_peaks(page, read_series(folder / "peak_temperature.pvd"), scales,
              max((move[4] for move in plan["moves"]), default=0))
    if (probes := read_table(folder / "probes.csv", (0, 1, 5, 7))) is not None:
        add_probes(page, probes, scales)
    pools = None if scales.shows_rises else read_table(folder / "melt_pool.csv", (0, 3, 4, 6, 7, 8))
    if pools is not None:
        add_melt_pool(page, pools, scales)


def run_page(folder: Path, solved: bool) -> Page:
    summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
    page = Page(f"saiga {'run' if solved else 'check'}: {folder.name}")
    add_summary(page, summary)
    plan = json.loads((folder / "plan.json").read_text(encoding="utf-8"))
    if solved:
        add_estimate(page, summary)
        add_results(page, folder, Scales.of_run(folder, summary), plan)
        add_energy(page, summary)
    add_plan(page, plan)
    return page
