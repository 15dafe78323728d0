#pragma once

#include <saiga/analytic/material.h>
#include <saiga/geometry/inner_edges.h>
#include <saiga/scan/pulse_trains.h>
#include <saiga/windows/assembly/window.h>
#include <saiga/windows/nonlinear/source_samples.h>
#include <saiga/windows/problem.h>

namespace saiga
{
  /// The levels of a build, and their windows. These are made when first asked for, by any thread,
  /// and kept while memory allows.
  class Hierarchy : public Problem
  {
  public:
    /// The part, the path and the @p forcing must outlive us. With a @p solver, all ranks have such
    /// a hierarchy, and may divide its level 0.
    Hierarchy(const ProblemData            &data,
              CoarseGrid                    grid,
              const Forcing                &forcing = Forcing::none(),
              std::optional<SolverSettings> solver  = {});

    /// R, in metres: see Scales.
    double
    resolution(const int level) const
    {
      return scales.resolution_per_size * levels.size(level);
    }

    /// The length of a step, in seconds.
    double
    step(const int level) const
    {
      return Scales::step_share * resolution(level) * resolution(level) / material.diffusivity();
    }

    /// A duration in the unit of a level's windows.
    double
    scaled(const double duration, const int level) const
    {
      return duration * material.diffusivity() / (levels.size(level) * levels.size(level));
    }

    /// Of the θ-scheme. It is Crank and Nicolson's ½, unless the platform drains the part within a
    /// few steps. Then it is fitted so that the slowest mode decays exactly, and none rings.
    double
    theta(int level, int layer) const;

    /// In s. For the nonlinear term on a @p level, a pulse sets in evenly over this time around its
    /// firing.
    double
    ramp(const int level) const
    {
      return std::min(trains.interval, step(level));
    }

    /// The number of points along a cell at which a @p level samples the nonlinear term.
    int
    points_per_cell(int level) const;

    /// How the nonlinear term on a @p level sees T̃ in a @p layer.
    SourceSamples::Smoothing
    smoothing(int level, int layer) const;

    std::shared_ptr<const BuiltPart>
    built(int layer) const;

    /// Those of a layer that is @p built, which must outlive them.
    Tiles
    tiles(const BuiltPart &built) const
    {
      return {levels, scales, built};
    }

    /// The cells and nodes of level 0.
    std::shared_ptr<const WindowDoFs>
    whole_layout(const int layer) const
    {
      return whole_cells(layer)->layout;
    }

    /// Level 0. If the call @p is_collective, it may be divided, and then all calls of its matrices
    /// are collective too.
    std::shared_ptr<const Window>
    whole(int layer, bool is_collective = false) const;

    /// Whether that is so: for conjugate gradients, and for ranks that gain by it.
    bool
    is_divided(int layer) const;

    /// The window of a @p tile of the layer @p tiled, on the part as it was at an earlier @p layer
    /// or the same.
    std::shared_ptr<const Window>
    window(const Address &tile, int tiled, int layer) const;

    /// Into that window, from its parent's @p layout at the layer @p parents_layer.
    std::shared_ptr<const SparseRows>
    prolongation(const Address    &tile,
                 int               tiled,
                 const Window     &window,
                 const WindowDoFs &layout,
                 int               parents_layer) const;

    /// Whether a @p level is surely fine enough, in space and time, for the Conditions from
    /// @p start to @p end in a @p layer.
    bool
    resolves_forcing(int level, int layer, double start, double end) const;

    /// In cells: how far an inner edge makes a level too stiff.
    static constexpr double edge_reach = 2.5;

    /// The inner edges within that reach of a @p point, and some others, as a @p level feels them
    /// in a @p layer.
    std::shared_ptr<const std::vector<InnerEdge>>
    edges_near(const Vec3 &point, int level, int layer) const;

    /// Frees the windows of all tiles. No other thread may be at work.
    void
    forget_windows()
    {
      nearby_edges.clear();
      windows.clear();
      prolongations.clear();
    }

    /// Frees those of level 0, likewise.
    void
    forget_layers()
    {
      layouts.clear();
      wholes.clear();
      divided_wholes.clear();
    }

    const Levels     levels;
    const InnerEdges edges;
    /// Whether any level feels an inner edge.
    const bool has_edges;

    /// The first level that follows a typical melt pool, where the properties vary.
    const int pool_level;

    /// The first level that has the cells and steps that the Discretization asks for, if it does.
    const int least_level;

  private:
    PointRule
    point_rule() const;

    std::shared_ptr<const WindowCells>
    whole_cells(int layer) const;

    std::optional<SolverSettings>    solver;
    CellStore                        cells;
    LRUCache<BuiltPart>              parts;
    LRUCache<WindowCells>            layouts;
    LRUCache<Window>                 wholes, divided_wholes, windows;
    LRUCache<SparseRows>             prolongations;
    LRUCache<std::vector<InnerEdge>> nearby_edges;
  };
} // namespace saiga
