"""The sections of a report on the computation itself: its size, error, energy and cost."""
from typing import Any

from page import Page
from scales import duration_in_words

WORK = {"fusion": "Fusion map", "snapshots": "Frames of the temperature", "estimate": "Error estimate"}


def add_costs(page: Page, times: dict[str, float], total: float) -> None:
    """The dearest first. What takes less than a millisecond is off, or as good as free."""
    page.table(["Work", "Time", "Share (%)"],
               [[WORK.get(name, name.capitalize()), duration_in_words(time),
                 f"{100 * time / total:.0f}"]
                for name, time in sorted(times.items(), key=lambda item: -item[1]) if time >= 1e-3])


def add_forecast(page: Page, summary: dict[str, Any]) -> None:
    if not (forecast := summary.get("forecast")):
        return
    page.heading("Forecast")
    page.text(f"A run will take about {duration_in_words(forecast['wall_time_s'])} and "
              f"{forecast['peak_memory_bytes'] / 1e9:.2g} GB on the machine of this check, with "
              f"{summary['threads']} thread{'s' * (summary['threads'] > 1)}. That comes from timing a "
              "sample of the work. An output that is turned off saves its time.")
    add_costs(page, forecast["times_s"], forecast["wall_time_s"])


def add_summary(page: Page, summary: dict[str, Any]) -> None:
    page.table(["Part (mm³)", "Layers", "Lasers", "Lit path (mm)", "Time (s)", "Pulses", "DoFs",
                "Steps", "Wall time (s)"],
               [[f"{1e9 * summary['volume_m3']:.5g}", summary["layers"], summary["lasers"],
                 f"{1e3 * summary['lit_length_m']:.7g}", f"{summary['process_time_s']:.5g}",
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


def add_energy(page: Page, summary: dict[str, Any]) -> None:
    energy = summary["energy_J"]
    page.heading("Energy", 3)
    page.text("Spilled heat fell beside the part, on powder.")
    terms = {"absorbed": "Absorbed", "added": "Added by the conditions", "spilled": "Spilled",
             "stored": "Stored", "to_platform": "To the platform"}
    if energy.get("to_surroundings"):
        terms["to_surroundings"] = "To the surroundings"
    if not energy.get("added"):
        del terms["added"]
    page.table([f"{name} (J)" for name in terms.values()] + ["Imbalance"],
               [[f"{energy[key]:.5g}" for key in terms]
                + [f"{100 * summary['energy_imbalance']:.2g} %"]])


def add_solver_details(page: Page, summary: dict[str, Any], solved: bool) -> None:
    page.heading("Solver details")
    add_summary(page, summary)
    if solved:
        add_estimate(page, summary)
        add_energy(page, summary)
        page.heading("The outputs' share of the wall time", 3)
        add_costs(page, summary["output_times_s"], summary["wall_time_s"])
