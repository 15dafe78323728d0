"""The figures of Yang, Ji, Möller and Ayas (arXiv:2511.20432), for comparison."""
from typing import NamedTuple, Optional


class Result(NamedTuple):
    basis: str
    time: float
    cell_size: float
    dofs: Optional[int]
    point_error: Optional[float]
    flux_residual: float


# The paper gives the pulse's results "at 1.9e-4 s", but they fit an age of 1.8e-4 s.
RESULTS = {
    "single pulse": [
        Result("simplex", 1.8e-4, 5e-6, None, None, 0.0174),
        Result("simplex", 1.8e-4, 10e-6, None, 0.0010, 0.0744),
        Result("spline", 1.8e-4, 50e-6, 4845, 0.0073, 0.0475),
        Result("spline", 1.8e-4, 68e-6, None, 0.018, 0.0917),
        Result("spline", 1.8e-4, 100e-6, None, 0.063, 0.2764),
    ],
    "contour": [
        Result("simplex", 2e-3, 10e-6, 45773, None, 0.1776),
        Result("simplex", 3e-3, 10e-6, 45773, None, 0.1730),
        Result("spline", 2e-3, 100e-6, 6137, None, 0.1494),
        Result("spline", 3e-3, 100e-6, 6137, None, 0.0803),
    ],
}
