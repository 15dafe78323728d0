#pragma once

#include <saiga/conditions/forcing.h>
#include <saiga/space/quadrature.h>

/// The right-hand side of the weak form that the Conditions give, on one cell of a whole mesh or of
/// a window. Each result has a row for each of the times, and a column for each function φ of the
/// cell.
namespace saiga
{
  /// The number of Gauss points a direction that integrate a @p term on an element.
  int
  data_order(const Forcing::Term &term, const Element &element);

  /// ∫ f φ dx
  Dense<double>
  volume_integrals(const DataFunction             &f,
                   const Element                  &element,
                   const std::vector<VolumePoint> &points,
                   const std::vector<double>      &times);

  /// ∫ q φ ds, or ∫ (q·n) φ ds for a vector.
  Dense<double>
  flux_integrals(const DataFunction              &q,
                 const Element                   &element,
                 const std::vector<SurfacePoint> &points,
                 const std::vector<double>       &times);

  /// ∫ g (β φ - ∂φ/∂n) ds, with Nitsche's penalty β.
  Dense<double>
  temperature_integrals(const DataFunction        &g,
                        const Element             &element,
                        const Facet               &facet,
                        const std::vector<double> &times);
} // namespace saiga
