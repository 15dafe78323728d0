"""The report of `saiga tracks` and `saiga calibrate`."""
import json
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.markers import MarkerStyle

from page import Page, panels

SIZES = ("width", "depth", "length")
# A map for each spot radius, up to so many. More radii share maps with their neighbours.
MOST_MAPS = 4
MOST_ROWS = 500


def was_measured(tracks: Any, size: str) -> Any:
    return np.isfinite(tracks[f"{size}_m"])


def draw_map(tracks: Any, size: str, panel: Any, norm: Normalize) -> Any:
    """Each track is a disc. Its left half is ours, and its right half the measurement."""
    speed, power, ours = tracks["speed_m_s"], tracks["power_W"], 1e6 * tracks[f"predicted_{size}_m"]
    known = was_measured(tracks, size)
    area = 200 if len(tracks) < 60 else 60
    style = {"s": area, "norm": norm, "cmap": "viridis", "edgecolors": "white", "linewidths": 0.5}
    discs = panel.scatter(speed, power, c=ours, **style)
    panel.scatter(speed[known], power[known], c=1e6 * tracks[f"{size}_m"][known],
                  marker=MarkerStyle("o", fillstyle="right"), **style)
    lacking = tracks["fuses"] == 0
    panel.scatter(speed[lacking], power[lacking], s=1.7 * area, marker="s", facecolors="none",
                  edgecolors="crimson", linewidths=1.2)
    panel.margins(0.12)
    panel.set(xlabel="Speed (m/s)", ylabel="Power (W)")
    return discs


def add_maps(page: Page, tracks: Any, summary: dict[str, Any]) -> None:
    thickness, spacing = 1e6 * summary["layer_thickness_m"], 1e6 * summary["hatch_spacing_m"]
    layers = f"layers of {thickness:g} µm" if thickness else "no Scan/Layers/Thickness"
    page.heading("Process map")
    page.text("Each disc is a track. Where it was measured, its right half shows the measurement. "
              f"A red square marks a lack of fusion with a hatch of {spacing:g} µm and {layers}: "
              "(hatch / width)² + (layer / depth)² is above 1. "
              f"That holds for {np.sum(tracks['fuses'] == 0)} of {len(tracks)} tracks.")
    norms = {size: Normalize(0, max(1e6 * np.nanmax([tracks[f"{size}_m"],
                                                     tracks[f"predicted_{size}_m"]]), 1))
             for size in SIZES[:2]}
    radii = np.unique(tracks["spot_radius_m"])
    for group in np.array_split(radii, min(len(radii), MOST_MAPS)):
        some = tracks[np.isin(tracks["spot_radius_m"], group)]
        radius = " to ".join(dict.fromkeys(f"{1e6 * end:.3g}" for end in group[[0, -1]]))
        figure, axes = panels(2, 3.5)
        for (size, norm), panel in zip(norms.items(), axes):
            figure.colorbar(draw_map(some, size, panel, norm), ax=panel, label=f"{size.title()} (µm)")
            panel.set_title(f"{size.title()}, spot radius {radius} µm")
        page.figure(figure, f"Widths and depths for a spot radius of {radius} µm")


def draw_agreement(tracks: Any, axes: list[Any], sizes: list[str], label: str) -> None:
    for size, panel in zip(sizes, axes):
        measured = 1e6 * tracks[f"{size}_m"]
        panel.plot(measured, 1e6 * tracks[f"predicted_{size}_m"], "o", markersize=4, label=label)
        if f"left_out_{size}_m" in tracks.dtype.names:
            panel.plot(measured, 1e6 * tracks[f"left_out_{size}_m"], "x", markersize=5,
                       label="Left out of the fit")
        ends = np.array([0, max(panel.get_xlim()[1], panel.get_ylim()[1])])
        panel.fill_between(ends, 0.9 * ends, 1.1 * ends, color="0.9", label="Within 10 %")
        panel.set(xlim=ends, ylim=ends, aspect="equal", title=size.title(), xlabel="Measured (µm)",
                  ylabel="Simulated (µm)")
    axes[0].legend(fontsize=8, loc="upper left")


def agreement_figure(tracks: Any, label: str) -> Figure:
    sizes = [size for size in SIZES if was_measured(tracks, size).any()]
    figure, axes = panels(len(sizes), 3.6)
    draw_agreement(tracks, axes, sizes, label)
    return figure


def add_errors(page: Page, tracks: Any, summary: dict[str, Any]) -> None:
    is_fit = "calibration" in summary
    label = "Fitted" if is_fit else "Predicted"
    page.heading("Against the measurements")
    kinds = {label: summary["errors"], "Left out of the fit": summary.get("left_out_errors", {})}
    page.table(["Tracks", "Size", "Count", "Median error", "Largest error"],
               [[kind, size, errors[size]["count"],
                 *(f"{100 * errors[size][key]:.1f} %" for key in ("median", "largest"))]
                for kind, errors in kinds.items() for size in SIZES if size in errors])
    page.figure(agreement_figure(tracks, label), "Simulated sizes against measured ones")


def add_table(page: Page, tracks: Any, summary: dict[str, Any]) -> None:
    def microns(value: float) -> str:
        return f"{1e6 * value:.4g}" if np.isfinite(value) else ""

    columns = {}
    for size in SIZES:
        columns[size.title()] = f"predicted_{size}_m"
        if was_measured(tracks, size).any():
            columns[f"Measured {size}"] = f"{size}_m"
    page.heading("Tracks")
    page.text(f"Sizes are in µm. Widths and depths are above the liquidus, and lengths above the "
              f"{summary['length_at']}."
              + (f" These are the first {MOST_ROWS} of tracks.csv." if len(tracks) > MOST_ROWS else ""))
    page.table(["Power (W)", "Speed (m/s)", "Spot radius", *columns, "Fuses"],
               [[f"{row['power_W']:g}", f"{row['speed_m_s']:g}", microns(row["spot_radius_m"]),
                 *(microns(row[name]) for name in columns.values()), "yes" if row["fuses"] else "no"]
                for row in tracks[:MOST_ROWS]])


def read_tracks(folder: Path) -> Any:
    return np.atleast_1d(np.genfromtxt(folder / "tracks.csv", delimiter=",", names=True))


def tracks_page(folder: Path) -> Page:
    summary = json.loads((folder / "summary.json").read_text())
    tracks = read_tracks(folder)
    page = Page(f"{'Calibration' if 'calibration' in summary else 'Single tracks'}: {folder.name}")
    page.text(f"{len(tracks)} steady tracks on a bare plate. The material is '{summary['material']}'.")
    if calibration := summary.get("calibration"):
        page.heading("The fitted laser")
        page.text(f"Fitted: {', '.join(calibration['fitted'])}. calibrated.prm has these values.")
        page.table(["Parameter", "Value"],
                   [[name, ", ".join(f"{float(number) + 0:.4g}" for number in value.split(","))]
                    for name, value in calibration["parameters"].items()])
    if summary["errors"]:
        add_errors(page, tracks, summary)
    add_maps(page, tracks, summary)
    add_table(page, tracks, summary)
    return page
