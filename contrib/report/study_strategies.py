"""The part of a study's report that compares refinement strategies."""
from typing import Any

import numpy as np

from log_axes import make_log_log
from page import Page, panels
from study_rows import COSTS, ERRORS, Row, basis_name

MARKERS = "os^Dv<>p"


def draw_best_order(panel: Any, rows: list[Row]) -> None:
    """The slope of a smooth solution, through a point just below the most accurate run."""
    best = min(rows, key=lambda row: float(row["wall_error"]))
    dofs = best["dofs"] * np.array([0.1, 1])
    errors = 0.5 * best["wall_error"] * (dofs / best["dofs"]) ** (-(best["degree"] + 1) / 3)
    panel.plot(dofs, errors, "--", color="gray", linewidth=1, label="the order degree + 1")


def add_errors_against(page: Page, cost: str, bases: dict[str, list[Row]],
                       strategies: list[str]) -> None:
    figure, axes = panels(len(bases), 4)
    for (basis, rows), panel in zip(bases.items(), axes):
        for number, strategy in enumerate(strategies):
            mine = [row for row in rows if row["strategy"] == strategy]
            panel.plot([row[cost] for row in mine], [row["wall_error"] for row in mine],
                       marker=MARKERS[number % len(MARKERS)], color=f"C{number}", markersize=3.5,
                       linewidth=1, label=strategy)
        if cost == "dofs":
            draw_best_order(panel, rows)
        panel.set(xlabel=COSTS[cost], title=basis)
        make_log_log(panel)
    for panel in axes[1:]:
        panel.sharex(axes[0])
        panel.sharey(axes[0])
    axes[0].autoscale()
    axes[0].set_ylabel(ERRORS["wall_error"])
    figure.legend(*axes[0].get_legend_handles_labels(), loc="lower center", ncol=6, fontsize=9,
                  frameon=False)
    figure.get_layout_engine().set(rect=(0, 0.08, 1, 0.92))
    page.figure(figure, f"The strategies' errors against {COSTS[cost]}")


def add_strategies(page: Page, rows: list[Row]) -> None:
    """One panel for each basis that ran with several strategies."""
    bases: dict[str, list[Row]] = {}
    for row in rows:
        if row["wall_error"]:  # not the reference itself
            bases.setdefault(basis_name(row), []).append(row)
    bases = {basis: mine for basis, mine in bases.items()
             if len({row["strategy"] for row in mine}) > 1}
    if bases:
        page.heading("Refinement strategies", 3)
        for cost in ("dofs", "seconds"):
            add_errors_against(page, cost, bases,
                               list(dict.fromkeys(row["strategy"] for row in rows)))


def add_orders(page: Page, orders: list[Row]) -> None:
    if not orders:
        return
    page.heading("Orders of convergence", 3)
    key = "volume_order" if all("volume_order" in fit for fit in orders) else "order"
    if key == "order":
        page.text("The power of DoFs^(−1/3) with which the error over the walls falls, fitted to the "
                  "finest runs. A smooth solution allows the degree + 1, and coarse meshes may show "
                  "more. Beside a right inner corner, a uniform mesh tends to 7/6 at any degree.")
    else:
        page.text("The power of the cell size with which the error over the part falls, fitted to "
                  "the finest runs. A smooth solution allows the degree + 1.")
    strategies = list(dict.fromkeys(fit["strategy"] for fit in orders))
    found = {(basis_name(fit), fit["strategy"]): f"{fit[key]:.1f}" for fit in orders}
    degrees = {basis_name(fit): fit["degree"] for fit in orders}
    page.table(["Basis", "Degree + 1", *strategies],
               [[basis, degree + 1, *(found.get((basis, name), "") for name in strategies)]
                for basis, degree in degrees.items()])
