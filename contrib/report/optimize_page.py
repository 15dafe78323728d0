"""The report of `saiga optimize`."""
import csv
import json
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from page import WIDTH, Page, panels, plan_panels
from scales import LEAST_RISE, place_in_words, time_in_words, time_unit, widened
from surface import Extent

BEFORE, AFTER, LIMITED = "tab:orange", "tab:blue", "limegreen"

# The table lists so many places, the worst first. limits.csv has them all.
MOST_ROWS = 2000

# The plot of the first pieces shows the power and the depth at up to so many places.
CLOSE_UP = 150

# A depth scale reaches at least this share of the target to either side.
LEAST_SPAN = 0.1


def read_places(folder: Path, layers: list[str]) -> dict[str, Any]:
    """The rows of depths.csv in each of these layers. A whole build's would not fit into memory."""
    lines: dict[str, list[str]] = {layer: [] for layer in layers}
    with (folder / "depths.csv").open() as file:
        names = next(file).strip().split(",")
        for line in file:
            if (layer := line.split(",", 2)[1]) in lines:
                lines[layer].append(line)
    kinds = [(name, "U12" if name == "limit" else "f8") for name in names]
    return {layer: np.loadtxt(some, delimiter=",", dtype=kinds, ndmin=1)
            for layer, some in lines.items() if some}


def is_limited(places: Any) -> Any:
    return np.isin(places["limit"], ["least power", "most power"])


def add_spread(page: Page, result: dict[str, Any]) -> None:
    counts = result["places"]
    page.text(f"The depth was measured behind {counts['full']} places of the path. 'After' is a fresh "
              "simulation of optimized.prm.")
    if counts["full"]:
        keys = ("least_m", "percentile_5_m", "median_m", "percentile_95_m", "most_m")
        page.table(["Depth (µm)", "Least", "5 %", "Median", "95 %", "Most", "Nine tenths are within"],
                   [[name.title(), *(f"{1e6 * result[name][key]:.1f}" for key in keys),
                     f"{100 * result[name]['nine_tenths_within']:.1f} % of the target"]
                    for name in ("before", "after")])
    if counts["thin"]:
        page.text(f"In {counts['thin']} more places the metal is thinner than the target. There the "
                  "power is that which just melts it through.")
    if counts["platform"]:
        page.text(f"{counts['platform']} more places are so near the platform that its fixed "
                  "temperature decides their depth. They have the power of a lone track.")


def draw_map(panel: Any, places: Any, rim: list[Any], values: Any, **colours: Any) -> Any:
    """Each place is a dot, of about the size that fills the part."""
    for loop in rim:
        panel.plot(*(1e3 * np.array([*loop, loop[0]])).T, color="0.3", linewidth=0.8)
    panel.set(aspect="equal", xlabel="x (mm)", ylabel="y (mm)", facecolor="0.8")
    return panel.scatter(1e3 * places["x_m"], 1e3 * places["y_m"], c=values, linewidths=0,
                         s=np.clip(3e4 / len(places), 0.3, 45), **colours)


def mark_limits(panel: Any, places: Any) -> None:
    limited = places[is_limited(places)]
    panel.scatter(1e3 * limited["x_m"], 1e3 * limited["y_m"], marker="x", color=LIMITED, linewidths=1,
                  s=np.clip(3e4 / len(places), 4, 30))


def plan_size(rim: list[Any]) -> tuple[float, float]:
    return Extent.around(np.concatenate(rim)).size()


def depth_maps(places: Any, rim: list[Any], target: float) -> Figure:
    off = np.abs(np.concatenate([places["depth_before_m"], places["depth_m"]]) - target)
    span = 1e6 * max(float(np.quantile(off, 0.99)), LEAST_SPAN * target)
    norm = Normalize(1e6 * target - span, 1e6 * target + span)
    figure, axes = plan_panels([plan_size(rim)] * 2)
    for panel, title, column in zip(axes, ("Before", "After"), ("depth_before_m", "depth_m")):
        dots = draw_map(panel, places, rim, 1e6 * places[column], norm=norm, cmap="RdBu_r")
        panel.set_title(title, fontsize=10)
    mark_limits(axes[1], places)
    bar = figure.colorbar(dots, ax=axes, label="Depth (µm)", extend="max")
    bar.ax.set_ylim(max(norm.vmin, 0), norm.vmax)
    bar.ax.axhline(1e6 * target, color="black", linewidth=1)
    return figure


def power_map(places: Any, rim: list[Any]) -> Figure:
    figure, (panel,) = plan_panels([plan_size(rim)])
    figure.colorbar(draw_map(panel, places, rim, places["power_W"], cmap="plasma"), label="Power (W)")
    mark_limits(panel, places)
    return figure


def courses(places: Any, result: dict[str, Any]) -> Figure:
    """The depth and the power in time, and beside them a close-up of a long layer's start."""
    figure = Figure(figsize=(WIDTH, 4.6), layout="constrained")
    first = places[places["laser"] == places["laser"][0]]
    views = [places, first[:CLOSE_UP]] if len(places) > 4 * CLOSE_UP else [places]
    grid = figure.subplots(2, len(views), sharex="col", sharey="row", squeeze=False)
    for (depth, power), shown in zip(grid.T, views):
        factor, unit = time_unit(np.ptp(shown["time_s"]))
        time = factor * (shown["time_s"] - places["time_s"].min())
        style = {"marker": ".", "linestyle": "", "markersize": 3 if len(shown) < 3000 else 1}
        for colour, label, tag in ((BEFORE, "Before", "_before"), (AFTER, "After", "")):
            depth.plot(time, 1e6 * shown[f"depth{tag}_m"], color=colour, label=label, **style)
            power.plot(time, shown[f"power{tag}_W"], color=colour, **style)
        depth.axhline(1e6 * result["target_depth_m"], color="black", linewidth=0.6, label="Target")
        for end in result["power_range_W"]:
            power.axhline(end, color="0.5", linewidth=0.6, linestyle="--")
        power.set_xlabel(f"Time from the layer's first light ({unit})")
    grid[0, 0].set_ylabel("Depth (µm)")
    grid[1, 0].set_ylabel("Power (W)")
    figure.legend(*grid[0, 0].get_legend_handles_labels(), ncol=3, fontsize=9, markerscale=3,
                  loc="lower center", bbox_to_anchor=(0.5, 1))
    return figure


def add_layer(page: Page, title: str, places: Any, rim: list[Any], result: dict[str, Any]) -> None:
    page.heading(f"{title}, at z = {1e3 * places['z_m'][0]:.4g} mm")
    page.text("White is the target." + (" Green crosses mark where the range of powers kept it from "
                                        "being met." if is_limited(places).any() else ""))
    page.figure(depth_maps(places, rim, result["target_depth_m"]), "The depth before and after")
    page.figure(power_map(places, rim), "The new powers")
    page.figure(courses(places, result), "The depth and the power in time")


def add_build(page: Page, layers: Any, result: dict[str, Any]) -> None:
    page.heading("Layer by layer")
    page.text("The bands hold nine tenths of a layer's depths. The temperature is the top's highest "
              "when the layer appears, at the end of the pause before it.")
    figure, (depth, heat, pause) = panels(3, 3.4)
    number = layers["layer"]
    for colour, label, tag in ((BEFORE, "Before", "_before"), (AFTER, "After", "")):
        depth.fill_between(number, 1e6 * layers[f"shallow{tag}_m"], 1e6 * layers[f"deep{tag}_m"],
                           color=colour, alpha=0.3, linewidth=0)
        depth.plot(number, 1e6 * layers[f"median{tag}_m"], ".-", color=colour, label=label)
        heat.plot(number, layers[f"hottest{tag}_K"], ".-", color=colour)
        pause.plot(number[1:], (layers["pause_s"] - (layers["added_pause_s"] if tag else 0))[1:], ".-",
                   color=colour)
    depth.axhline(1e6 * result["target_depth_m"], color="black", linewidth=0.6, label="Target")
    if (limit := result["interlayer_K"]["limit"]) is not None:
        heat.axhline(limit, color="black", linewidth=0.6)
    depth.legend(fontsize=8)
    low, high = heat.get_ylim()
    heat.set_ylim(widened(low, high, LEAST_RISE))
    pause.set_ylim(0, 1.1 * layers["pause_s"].max() or 1)
    for panel, label in ((depth, "Depth (µm)"), (heat, "Temperature (K)"), (pause, "Pause (s)")):
        panel.set(xlabel="Layer", ylabel=label, xlim=depth.get_xlim())
        panel.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    page.figure(figure, "The depths, the temperature between layers and the pauses")


def add_limits(page: Page, folder: Path, result: dict[str, Any]) -> None:
    page.heading("Where the range kept the target from being met")
    with (folder / "limits.csv").open() as file:
        rows = sorted(csv.DictReader(file),
                      key=lambda row: -abs(float(row["depth_m"]) / float(row["target_m"]) - 1))
    if not rows:
        page.text("Nowhere.")
        return
    page.text(f"Along {1e3 * result['limited_length_m']:.3g} mm of the path, the power is at an end of "
              "its range and the depth is still off. Each row is one place, at its worst point."
              + (f" These are the worst {MOST_ROWS} of the {len(rows)} in limits.csv."
                 if len(rows) > MOST_ROWS else ""))
    page.table(["Place", "Layer", "Laser", "From", "Length (mm)", "At the", "Depth (µm)",
                "Target (µm)"],
               [[place_in_words(*(float(row[f"{axis}_m"]) for axis in "xyz")), row["layer"],
                 row["laser"], time_in_words(float(row["time_s"])),
                 f"{1e3 * float(row['length_m']):.3g}", row["limit"],
                 *(f"{1e6 * float(row[name]):.1f}" for name in ("depth_m", "target_m"))]
                for row in rows[:MOST_ROWS]])


def optimize_page(folder: Path) -> Page:
    summary = json.loads((folder / "summary.json").read_text())
    result, lone = summary["optimization"], summary["optimization"]["lone_track"]
    page = Page(f"Optimized scan: {folder.name}")
    page.text(f"The target depth is {1e6 * result['target_depth_m']:.1f} µm, with "
              + "{:g} to {:g} W".format(*result["power_range_W"])
              + f" on {result['pieces']} pieces. A lone track at {lone['power_W']:g} W and "
              f"{lone['speed_m_s']:.3g} m/s is {1e6 * lone['depth_m']:.1f} µm deep. The material is "
              f"'{summary['material']}'."
              + (f" The pauses are {result['added_pause_s']:.3g} s longer in all."
                 if result["added_pause_s"] else ""))
    add_spread(page, result)

    layers = np.atleast_1d(np.genfromtxt(folder / "layers.csv", delimiter=",", names=True))
    if len(layers) > 1:
        add_build(page, layers, result)
        page.text("The maps below are of the last layer, the one that was furthest from the target, "
                  "and the one that the range limits most. depths.csv has all layers.")
    rims = json.loads((folder / "outlines.json").read_text())
    for layer, places in read_places(folder, sorted(rims, key=int)).items():
        add_layer(page, f"Layer {layer}", places, rims[layer], result)
    add_limits(page, folder, result)
    return page
