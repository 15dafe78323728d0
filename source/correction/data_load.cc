#include <saiga/base/threads.h>
#include <saiga/correction/data_load.h>
#include <saiga/space/element_quadrature.h>

#include <numeric>
#include <utility>

namespace saiga
{
  DataLoad::DataLoad(const Space      &space,
                     const WallSurvey &survey,
                     const Forcing    &forcing,
                     const Material   &material)
    : space(space)
    , survey(survey)
    , forcing(forcing)
  {
    for (BoundaryId id = 0; id < boundary_ids::count; ++id)
      if (forcing.boundaries[id])
        loads.push_back(
          {&*forcing.boundaries[id],
           [this, id](const int cell, const auto &times) { return on_boundary(id, cell, times); },
           forcing.fixes_temperature(id) ? material.diffusivity() : 1 / material.heat_capacity(),
           forcing.fixes_temperature(id)});
    if (const std::optional<Forcing::Term> &source = forcing.source)
      loads.push_back({&*source,
                       [&](const int cell, const auto &times) {
                         return volume_integrals(
                           source->function, space.element(cell), points_in(cell, *source), times);
                       },
                       1 / material.heat_capacity(),
                       false});
  }

  std::vector<VolumePoint>
  DataLoad::points_in(const int cell, const Forcing::Term &term) const
  {
    const Element element = space.element(cell);
    const int     n       = data_order(term, element);
    return element.is_simplex() ? tetrahedra_points(element, n + 1) :
                                  volume_points(space, cell, unit_cube, n);
  }

  Dense<double>
  DataLoad::on_boundary(const BoundaryId id, const int cell, const std::vector<double> &times) const
  {
    const Forcing::Term &term    = *forcing.boundaries[id];
    const Element        element = space.element(cell);
    Facet                surface{false, {}};
    if (id == boundary_ids::top)
      surface.points = top_points(element,
                                  unit_cube,
                                  data_order(term, element),
                                  space.is_cut(cell) ? &space.chunk(cell)->prisms : nullptr,
                                  space.part());
    else
      for (const Facet &facet : facets(space, cell, survey))
        if (facet.boundary_id() == id)
          {
            surface.points.insert(surface.points.end(), facet.points.begin(), facet.points.end());
            surface.thinness = facet.thinness;
          }
    if (surface.points.empty())
      return {};
    return forcing.fixes_temperature(id) ?
             temperature_integrals(term.function, element, surface, times) :
             flux_integrals(term.function, element, surface.points, times);
  }

  /// The cells are added in their order, so that the sums do not depend on the threads.
  std::vector<std::vector<double>>
  DataLoad::integrate(const CellIntegrals &integrals, const std::vector<double> &times) const
  {
    const NumberRange          cells = space.owned_cells();
    std::vector<Dense<double>> by_cell(cells.size());
    parallel_for(by_cell.size(), 16, [&](const std::size_t c) {
      by_cell[c] = integrals(cells.begin + int(c), times);
    });
    std::vector<std::vector<double>> all(times.size(), std::vector<double>(space.n_dofs()));
    for (std::size_t t = 0; t < times.size(); ++t)
      {
        std::vector<double> node_loads(space.basis().n_nodes());
        for (int cell = cells.begin; cell < cells.end; ++cell)
          for (std::size_t n = 0; n < by_cell[cell - cells.begin].columns(); ++n)
            node_loads[space.basis().nodes(cell)[n]] += by_cell[cell - cells.begin][t][n];
        space.distribute(node_loads, all[t]);
      }
    return all;
  }

  DataLoad::Account
  DataLoad::add(const TimeStep &step, std::vector<double> &dof_loads)
  {
    Account account;
    for (Load &load : loads)
      for (const Timeline::Share &share : load.term->timeline.shares(step.start, step.length))
        {
          if (std::exchange(load.piece, share.piece) != share.piece)
            load.samples =
              integrate(load.integrals, load.term->timeline.pieces()[share.piece].sample_times());
          for (std::size_t s = 0; s < load.samples.size(); ++s)
            {
              // The θ-scheme needs the data at θ, or a long step would lag behind it. That is read
              // off the straight line that fits the data best.
              const std::vector<double> &sample = load.samples[s];
              const double               weight =
                load.factor * (share.integral[s] + 3 * (2 * step.theta - 1) * share.lean[s]);
              for (std::size_t i = 0; i < sample.size(); ++i)
                dof_loads[i] += weight * sample[i];

              const double total = std::accumulate(sample.begin(), sample.end(), 0.),
                           added =
                             load.is_temperature ? 0 : load.factor * share.integral[s] * total;
              account.added += added;
              account.outflow += added - weight * total;
            }
        }
    return account;
  }

  std::vector<double>
  DataLoad::initial_moments() const
  {
    if (!forcing.initial)
      return platform_moments(0);
    return integrate(
      [&](const int cell, const auto &times) {
        return volume_integrals(
          forcing.initial->function, space.element(cell), points_in(cell, *forcing.initial), times);
      },
      {0})[0];
  }

  std::vector<double>
  DataLoad::platform_moments(const double time) const
  {
    const Forcing::Term *const platform = forcing.platform();
    if (platform == nullptr)
      return {};
    return integrate(
      [&](const int cell, const auto &times) {
        std::vector<VolumePoint> points = points_in(cell, *platform);
        for (VolumePoint &point : points)
          point.position.z = space.part().bottom();
        return volume_integrals(platform->function, space.element(cell), points, times);
      },
      {time})[0];
  }
} // namespace saiga
