#include <saiga/analytic/deposit.h>
#include <saiga/windows/loads/heat_inside.h>
#include <saiga/windows/loads/wall_load.h>
#include <saiga/windows/time_stepping/energy_balance.h>

#include <utility>

namespace saiga
{
  namespace
  {
    /// Heat is young for this share of H²/α, in a part of the height H. Less than a thousandth of
    /// it has then reached the platform, on average, so it matters little what T̂ loses there.
    constexpr double young_share = 0.05;

    /// In J: the heat that T̃ takes out through the walls or the bottom, by their @p id, from when
    /// it begins up to the @p end.
    double
    outflow(const Hierarchy     &hierarchy,
            const Window        &whole,
            const RecentSources &young,
            const BoundaryId     id,
            const double         end)
    {
      Domain surface;
      surface.dofs           = whole.dofs;
      surface.has_bottom     = true;
      surface.data_integrals = whole.data_integrals;
      surface.quadratures =
        std::make_shared<const LRUCache<WallTile::Quadrature>>(0); // each serves once
      const auto add = [&](const int cell, WallTile tile) {
        tile.load = WallTile::Load::outflow;
        if (!tile.is_empty())
          surface.walls.push_back({cell, NumberedTile::of(std::move(tile))});
      };
      for (std::size_t w = 0; w < whole.walls.size() && id == boundary_ids::walls; ++w)
        add(whole.walls[w].cell, whole.walls[w].surface->tile);
      for (int cell = 0; cell < int(whole.dofs->cells().size()) && id == boundary_ids::bottom;
           ++cell)
        {
          const auto &[address, prisms]        = whole.dofs->cells()[cell];
          const auto &[up, rises, is_extruded] = hierarchy.levels.posture(address.patch);
          const int side                       = 2 * up + int(!rises),
                    last = hierarchy.levels.line(0, address.patch, up).basis.n_cells() - 1;
          if (address.index[up] == (rises ? 0 : last) &&
              hierarchy.levels.part().side_kind(address.patch, side) == SideKind::bottom)
            add(cell,
                WallTile::bottom(
                  whole.dofs->element(cell), side, whole.dofs->filled(cell), prisms.get()));
        }

      // One step holds all that time. Pulses merge as they would in the time that heat needs to
      // cross the smallest spot's σ.
      const double   sigma = hierarchy.trains.sizes().least / 2;
      const StepGrid steps{
        young.since, sigma * sigma / hierarchy.material.diffusivity(), 1, {young.since, end}};
      return hierarchy.material.heat_capacity() * std::pow(whole.dofs->unit, 3) *
             wall_loads(surface, young, steps, true)[0][whole.dofs->n_free()];
    }
  } // namespace

  Energy
  close_balance(const Hierarchy                                            &hierarchy,
                const CoarseSolver                                         &coarse_solver,
                const double                                                end,
                const std::function<std::shared_ptr<const WallDistance>()> &walls)
  {
    const double    fired    = hierarchy.just_after(end);
    const int       layer    = hierarchy.layer_before(fired);
    const auto      built    = hierarchy.built(layer);
    const Material &material = hierarchy.material;
    const double    depth    = built->depth(),
                 since =
                   std::max(hierarchy.path.layers[layer].start,
                            end - std::min(young_share * depth * depth / material.diffusivity(),
                                           hierarchy.scales.slab_spin_up * hierarchy.step(0)));

    const std::vector<PulseTrain> trains = hierarchy.trains.during(since, fired);
    Energy       energy = coarse_solver.close(fired, trains.empty() ? fired : since);
    const double rest   = hierarchy.trains.unfired_energy(end, fired);
    energy.absorbed += rest;
    energy.stored += rest;
    if (trains.empty())
      return energy;

    std::vector<Pulse> unused;
    for (const PulseTrain &train : trains)
      {
        energy.absorbed += double(train.count) * train.first.energy;
        energy.spilled += append_deposits(*built->part, train, hierarchy.levels.size(0), unused);
      }

    const auto          whole = hierarchy.whole(layer, true);
    const RecentSources young({trains, material, hierarchy.scales.merge_length, depth},
                              material,
                              {depth},
                              walls(),
                              since,
                              {PulseTree::squared_reach, hierarchy.scales.flux_coarseness, depth});
    energy.stored += heat_inside(*whole, young, end, fired);
    if (end > since)
      {
        energy.stored += outflow(hierarchy, *whole, young, boundary_ids::walls, end);
        energy.to_platform += outflow(hierarchy, *whole, young, boundary_ids::bottom, end);
      }
    if (hierarchy.forcing.loses_heat())
      {
        const double lost = coarse_solver.close(fired, fired).lost;
        energy.stored -= lost - std::exchange(energy.lost, lost);
      }
    return energy;
  }
} // namespace saiga
