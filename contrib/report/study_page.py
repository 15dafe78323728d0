"""The report of `saiga study`."""
import json
import math
from pathlib import Path
from typing import Optional

import numpy as np

from log_axes import make_log_log
from page import Page, panels
from paper import RESULTS, Result
from study_rows import COSTS, Row, basis_name, errors_of
from study_strategies import add_orders, add_strategies


def percent(value: Optional[float]) -> str:
    return "" if value is None else f"{100 * value:.3g} %"


def add_curves(page: Page, rows: list[Row], paper: list[Result]) -> None:
    errors = errors_of(rows)
    for cost in COSTS:
        figure, axes = panels(len(errors), 3.9)
        for error, panel in zip(errors, axes):
            for basis in dict.fromkeys(map(basis_name, rows)):
                mine = [row for row in rows if row[error] and basis_name(row) == basis]
                panel.plot([row[cost] for row in mine], [row[error] for row in mine], "-o",
                           markersize=3.5, linewidth=1, label=basis)
            for basis, marker, name in (("simplex", "x", "tetrahedra"), ("spline", "*", "splines")):
                points = [(result.cell_size if cost == "cell_size_m" else getattr(result, cost, 0),
                           getattr(result, error, None)) for result in paper
                          if result.basis == basis]
                if known := [point for point in points if all(point)]:
                    panel.plot(*zip(*known), marker, color="black", label=f"Paper, {name}")
            panel.set(xlabel=COSTS[cost], title=errors[error])
            make_log_log(panel)
        figure.legend(*axes[-1].get_legend_handles_labels(), loc="lower center", ncol=4,
                      fontsize=8, frameon=False)
        figure.get_layout_engine().set(rect=(0, 0.14, 1, 0.86))
        page.figure(figure, f"Errors against {COSTS[cost]}")


def add_profiles(page: Page, rows: list[Row]) -> None:
    figure, axes = panels(len(rows), 3)
    for row, panel in zip(rows, axes):
        distance, analytic, correction = np.array(row["flux"], ndmin=2).T
        near = np.abs(analytic) >= 1e-3 * np.abs(analytic).max()
        for flux, label in ((analytic, r"$\tilde q$"), (correction, r"$\hat q$"),
                            (analytic + correction, "sum")):
            panel.plot(1e3 * distance[near], 1e-6 * flux[near], linewidth=1, label=label)
        panel.set_title(f"{basis_name(row)}\n{1e6 * row['cell_size_m']:.3g} µm, "
                        f"{row['dofs']} DoFs", fontsize=9)
        panel.set_xlabel("Along the wall (mm)")
    axes[0].set_ylabel("Outward flux (MW/m²)")
    axes[0].legend(fontsize=8)
    page.figure(figure, "The fluxes along the rim")

    figure, axes = panels(len(rows), 2.9 if len(rows) > 2 else 4)
    fields = [np.array(row["top"]["temperature"], dtype=float) for row in rows]
    low, high = np.nanmin(fields[-1]), np.nanmax(fields[-1])
    levels = low + (high - low + 1e-9) * np.geomspace(0.01, 1, 12)
    for row, field, panel in zip(rows, fields, axes):
        offsets = row["top"]["spacing"] * (np.arange(len(field)) - len(field) // 2)
        x, y = (1e3 * (center + offsets) for center in row["top"]["center"])
        panel.contourf(x, y, np.where(np.isnan(field), np.nan, 1), [0, 2], colors="#eeeeee")
        panel.contour(x, y, field, levels, colors="tab:red", linewidths=0.8)
        panel.set(aspect="equal", xlabel="x (mm)")
        panel.set_title(basis_name(row), fontsize=9)
    axes[0].set_ylabel("y (mm)")
    page.text(f"Isotherms of the same runs on the top, from {levels[0]:.3g} K in equal ratios of "
              "the rise. At an adiabatic wall they should end at right angles.")
    page.figure(figure, "Isotherms on the top")


def add_paper(page: Page, rows: list[Row], paper: list[Result]) -> None:
    lines = []
    for result in paper:
        name = "Tetrahedra" if result.basis == "simplex" else "Splines"
        size = f"{1e6 * result.cell_size:g}"
        lines.append([f"Paper: {name}", size, result.dofs or "", percent(result.point_error),
                      percent(result.flux_residual)])
        lines += [[f"\u2003ours: {basis_name(row)}", size, row["dofs"], percent(row["point_error"]),
                   percent(row["flux_residual"])] for row in rows
                  if row["basis"] == result.basis
                  and math.isclose(row["cell_size_m"], result.cell_size)]
    page.table(["Beside the paper", "Cell size (µm)", "DoFs", "Error at A", "Flux residual"], lines)


def add_time(page: Page, rows: list[Row], orders: list[Row], paper: list[Result]) -> None:
    first = [row for row in rows if row["strategy"] == rows[0]["strategy"]]
    add_strategies(page, rows)
    add_orders(page, orders)
    page.heading(f"Bases, with {rows[0]['strategy']} refinement", 3)
    if paper:
        add_paper(page, first, paper)
    add_curves(page, first, paper)
    if first[0]["analytic_flux_W_m"] > 0 and "volume_error" not in first[0]:
        page.text("The flux out of the wall along the top's rim, for each basis at the size whose "
                  "number of DoFs is nearest to 4000. The two parts should cancel.")
        add_profiles(page, [min((row for row in first if basis_name(row) == basis),
                                key=lambda row: abs(math.log(row["dofs"] / 4000)))
                            for basis in dict.fromkeys(map(basis_name, first))])
    page.heading("All runs", 3)
    errors = errors_of(rows)
    page.table(["Basis", "Refinement", "Cell size (µm)", "DoFs", "Correction at A (K)",
                *errors.values(), "Time (s)"],
               [[basis_name(row), row["strategy"], f"{1e6 * row['cell_size_m']:.3g}", row["dofs"],
                 f"{row['correction_K']:.6g}", *(percent(row[error]) for error in errors),
                 f"{row['seconds']:.2g}"] for row in rows])


def study_page(folder: Path) -> Page:
    page = Page(f"saiga study: {folder.name}")
    page.text("A is the first probe. Its error is that of the correction, and may be small by "
              "luck, where it changes sign. The error over the walls is a relative L2 norm. The "
              "flux residual is the integral of the net flux's size along the rim near A, over "
              "that of the analytic flux. With an exact solution from the parameters, errors are "
              "those of the whole rise, and the one over the part is a relative L2 norm too.")
    for case in json.loads((folder / "study.json").read_text(encoding="utf-8")):
        title = case["paper"] if case["paper"] != "none" else case["name"] or "results"
        for time, value in zip(case["times"], case["reference_correction_K"]):
            page.heading(f"{title.replace('_', ' ').capitalize()} at {1e3 * time:g} ms")
            page.text(f"Errors are against {case['reference']}. Its correction at A is "
                      f"{value:.6g} K.")
            add_time(page, [row for row in case["rows"] if row["time_s"] == time],
                     [fit for fit in case["orders"] if fit["time_s"] == time],
                     [result for result in RESULTS.get(case["paper"], [])
                      if math.isclose(result.time, time)])
    return page
