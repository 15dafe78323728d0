#include <saiga/base/system/machine.h>
#include <saiga/base/threads.h>
#include <saiga/correction/data_integrals.h>
#include <saiga/space/element_quadrature.h>
#include <saiga/windows/loads/forcing_loads.h>

#include <boost/range/algorithm_ext/push_back.hpp>

#include <utility>

namespace saiga
{
  namespace
  {
    constexpr double bytes_for_cells = 100e6;

    /// A wall's quadrature resolves a function over this many of its lengths. A larger tile is
    /// halved, but only so often, since a function with a jump has no length.
    constexpr double lengths_per_tile = 2;
    constexpr int    most_halvings    = 4;

    std::size_t
    bytes_of(const Dense<double> &table)
    {
      return sizeof(double) * table.rows() * table.stride();
    }

    /// The walls of a @p cell. A domain lists them in the order of its cells.
    auto
    walls_of(const Domain &domain, const int cell)
    {
      return std::equal_range(domain.walls.begin(),
                              domain.walls.end(),
                              Domain::Wall{cell, nullptr},
                              [](const auto &a, const auto &b) { return a.cell < b.cell; });
    }
  } // namespace

  ForcingLoads::ForcingLoads(const Forcing &forcing, const Material &material)
    : forcing(forcing)
    , heat_capacity(material.heat_capacity())
    , diffusivity(material.diffusivity())
    , cells(cache_budget(bytes_for_cells))
  {}

  const std::optional<Forcing::Term> &
  ForcingLoads::term(const BoundaryId number) const
  {
    return number == source ? forcing.source :
                              (number == initial ? forcing.initial : forcing.boundaries[number]);
  }

  Dense<double>
  ForcingLoads::sum_cells(const Domain &domain, const BoundaryId number, const int piece) const
  {
    const DoFMap             &layout = *domain.dofs;
    const Forcing::Term      &data   = *term(number);
    const std::vector<double> times =
      number == initial ? std::vector{0.} : data.timeline.pieces[piece].sample_times();
    const double  unit_volume = std::pow(layout.unit, 3);
    const int     n_free      = layout.n_free();
    Dense<double> sums(times.size(), n_free + 1);
    if (number >= source && data.is_uniform && !domain.has_bottom)
      {
        for (std::size_t t = 0; t < times.size(); ++t)
          {
            const double value = data.function.values({data.points[0]}, times[t])[0];
            for (int node = 0; node < n_free; ++node)
              sums[t][node] = value * domain.volumes[node];
            sums[t][n_free] = value * domain.part->volume() / unit_volume;
          }
        return sums;
      }

    std::vector<std::shared_ptr<const Dense<double>>> by_cell(layout.cells().size());
    parallel_for(
      by_cell.size(), domain.data_integrals ? 16 : by_cell.size(), [&](const std::size_t c) {
        const int  cell  = int(c);
        const auto walls = walls_of(domain, cell);
        if (number < source && (number == boundary_ids::top ? !layout.may_reach_top(cell) :
                                                              walls.first == walls.second))
          return;

        const auto integrate = [&] {
          const Element                   element = layout.element(cell);
          const std::vector<Prism> *const prisms  = layout.cells()[c].prisms.get();
          const int                       n       = data_order(data, element);
          if (number >= source)
            return volume_integrals(data.function,
                                    element,
                                    element.is_simplex() ?
                                      tetrahedra_points(element, n + 1) :
                                      volume_points(element, layout.filled(cell), n, prisms),
                                    times);

          Facet surface{number == boundary_ids::bottom, {}};
          if (number == boundary_ids::top)
            surface.points = top_points(element, layout.filled(cell), n, prisms, *domain.part);
          for (auto wall = walls.first; wall != walls.second; ++wall)
            if (const WallTile &tile = wall->surface->tile;
                tile.id == number && tile.load != WallTile::Load::outflow)
              {
                tile.for_each_piece(
                  element,
                  lengths_per_tile * data.length,
                  [&](const auto &piece) { boost::push_back(surface.points, piece); },
                  most_halvings);
                surface.thinness = tile.thinness;
              }
          return forcing.fixes_temperature(number) ?
                   temperature_integrals(data.function, element, surface, times) :
                   flux_integrals(data.function, element, surface.points, times);
        };
        const auto name = layout.name(cell);
        by_cell[c] = name ? cells.get({(*name)[0], (*name)[1], std::int64_t(piece) << 8 | number},
                                      integrate,
                                      bytes_of) :
                            std::make_shared<const Dense<double>>(integrate());
      });

    for (int cell = 0; cell < int(by_cell.size()); ++cell)
      for (std::size_t t = 0; t < times.size() && by_cell[cell]; ++t)
        for (int a = 0; a < layout.nodes_per_cell(); ++a)
          {
            const double load = (*by_cell[cell])[t][a] / unit_volume;
            if (const int node = layout.nodes(cell)[a]; node < n_free)
              sums[t][node] += load;
            sums[t][n_free] += load;
          }
    return sums;
  }

  std::shared_ptr<const Dense<double>>
  ForcingLoads::on_nodes(const Domain &domain, const BoundaryId number, const int piece) const
  {
    const auto sum = [&] {
      return sum_cells(domain, number, piece);
    };
    return domain.data_integrals ? domain.data_integrals->get({number, piece, 0}, sum, bytes_of) :
                                   std::make_shared<const Dense<double>>(sum());
  }

  template <typename Number>
  double
  ForcingLoads::add(const Domain &domain, const StepGrid &steps, Dense<Number> &loads) const
  {
    const int n_free = domain.dofs->n_free();
    double    total  = 0;
    for (const BoundaryId number :
         {boundary_ids::walls, boundary_ids::bottom, boundary_ids::top, source})
      {
        if (number == boundary_ids::bottom && !domain.has_bottom)
          continue;
        const bool   is_temperature = number < source && forcing.fixes_temperature(number);
        const double factor         = is_temperature ? diffusivity : 1 / heat_capacity;

        std::shared_ptr<const Dense<double>> samples;
        int                                  piece = -1;
        for (std::size_t step = 0; int(step) < steps.count && term(number); ++step)
          for (const Timeline::Share &share :
               term(number)->timeline.shares(steps.time(double(step)), steps.length))
            {
              if (std::exchange(piece, share.piece) != share.piece)
                samples = on_nodes(domain, number, piece);
              for (std::size_t s = 0; s < samples->rows(); ++s)
                {
                  const double *const sample = (*samples)[s];
                  const double even = factor * share.integral[s], lean = factor * share.lean[s];
                  for (int node = 0; node < n_free; ++node)
                    {
                      loads[2 * step][node] += Number(even * sample[node]);
                      loads[2 * step + 1][node] += Number(lean * sample[node]);
                    }
                  total += is_temperature ? 0 : even * sample[n_free];
                }
            }
      }
    return total;
  }

  template double
  ForcingLoads::add(const Domain &, const StepGrid &, Dense<float> &) const;
  template double
  ForcingLoads::add(const Domain &, const StepGrid &, Dense<double> &) const;

  std::pair<std::vector<float>, double>
  ForcingLoads::initial_moments(const Domain &domain) const
  {
    std::vector<float> moments(domain.volumes.size());
    if (!forcing.initial)
      return {moments, 0};
    const auto   above_reference = on_nodes(domain, initial, 0);
    const double platform        = forcing.platform_enthalpy(0);
    const int    n_free          = domain.dofs->n_free();
    for (int node = 0; node < n_free; ++node)
      moments[node] = float((*above_reference)[0][node] - platform * domain.volumes[node]);
    const double held = platform * domain.part->volume() / std::pow(domain.dofs->unit, 3);
    return {moments, (*above_reference)[0][n_free] - held};
  }
} // namespace saiga
