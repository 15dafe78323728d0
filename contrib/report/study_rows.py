"""The rows of study.json, and their names in the report."""
from typing import Any

Row = dict[str, Any]
ERRORS = {"point_error": "Error at A", "wall_error": "Error over the walls",
          "flux_residual": "Flux residual"}
COSTS = {"cell_size_m": "Cell size (m)", "dofs": "DoFs", "seconds": "Time (s)"}


def basis_name(row: Row) -> str:
    names = {"simplex": "Tetrahedra", "lagrange": "Q{}", "spline": "Splines, degree {}"}
    return names[row["basis"]].format(row["degree"])


def errors_of(rows: list[Row]) -> dict[str, str]:
    """The keys and names of the errors that the rows have. An exact solution adds one."""
    return {"volume_error": "Error over the part", **ERRORS} if "volume_error" in rows[0] else ERRORS
