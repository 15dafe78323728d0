"""Logarithmic axes that have numbers on them, however little they span."""
import math
from typing import Any

from matplotlib.ticker import LogFormatterSciNotation, LogLocator, MaxNLocator


class TwoOrMoreTicks(LogLocator):  # type: ignore[misc]
    """The powers of ten. If fewer than two are in view, a round number near each end instead."""

    def tick_values(self, low: float, high: float) -> Any:
        powers, digits, steps = (
            [tick for tick in ticks if low <= tick <= high]
            for ticks in (super().tick_values(low, high),
                          LogLocator(subs="all").tick_values(low, high),
                          MaxNLocator(4).tick_values(low, high)))
        if len(powers) >= 2:
            return powers
        finer = digits if len(digits) >= 2 else steps
        return finer[:1] + finer[-1:]


def make_log_log(panel: Any) -> None:
    """Makes both axes of a panel logarithmic, with a grid."""
    panel.set(xscale="log", yscale="log")
    for axis in (panel.xaxis, panel.yaxis):
        axis.set_major_locator(TwoOrMoreTicks())
        axis.set_major_formatter(LogFormatterSciNotation(minor_thresholds=(math.inf, math.inf)))
    panel.tick_params(which="minor", labelbottom=False, labelleft=False)
    panel.grid(alpha=0.3)
