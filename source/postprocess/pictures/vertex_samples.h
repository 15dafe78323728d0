#pragma once

#include <saiga/postprocess/pictures/window_budget.h>

#include "conforming_mesh.h"

namespace saiga
{
  /// The position of the vertices of a mesh, and T̃ and T̂ there.
  class VertexSamples
  {
  public:
    /// Samples the vertices of a @p mesh of @p bricks, at a @p time. Windows are solved within a @p
    /// budget.
    /// The ranks share the work.
    VertexSamples(const Scene              &scene,
                  double                    time,
                  const std::vector<Brick> &bricks,
                  const ConformingMesh     &mesh,
                  WindowBudget             &budget);

    struct Point
    {
      Vec3   position;
      double analytic = 0, correction = 0;
    };

    Point
    operator[](const int vertex) const
    {
      const double *const row = &numbers[width * vertex];
      return {{row[0], row[1], row[2]}, row[3], row[4]};
    }

  private:
    void
    set(int vertex, const Point &point);

    /// The numbers of each Point in a row, in which form the ranks exchange them.
    static constexpr std::size_t width = 5;
    std::vector<double>          numbers;
  };
} // namespace saiga
