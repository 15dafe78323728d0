#pragma once

#include <saiga/simulation/case.h>
#include <saiga/space/mesh_plan.h>
#include <saiga/windows/problem.h>

namespace saiga
{
  /// The Problem of a case, and the places where a mesh without windows must be fine for it.
  class MeshProblem : public Problem
  {
  public:
    /// @p setup must outlive us.
    explicit MeshProblem(const Case &setup);

    /// The places that ask for fine cells on the @p built part of a @p layer: the walls near the
    /// path, the heat that the layer covers, the inner edges, and the path itself in an alloy.
    WallSurvey
    survey(int layer, const Part &built) const;

    /// Where the splines on that part should be merely continuous, for plan_mesh().
    std::vector<std::vector<double>>
    kinks(const Part &built) const;

    const Case &setup;

    /// In m: the cells that follow an alloy's pool, or infinity.
    const double pool_size;

  private:
    /// Whether the rule must find the inner edges. An indicator finds them itself, and the other
    /// rules are those of a study.
    bool minds_edges;

    /// In m: the planes across x, y and z in which a sliced part has kinks.
    std::array<std::vector<double>, 3> planes;
  };
} // namespace saiga
