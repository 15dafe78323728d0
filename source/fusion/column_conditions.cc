#include "column_conditions.h"

#include <saiga/conditions/forcing.h>

#include <map>

namespace saiga
{
  namespace
  {
    /// A smaller share of metal counts as this one, so that a sliver does not take a flux alone.
    constexpr float least_solid = 0.01F;

    /// A piece of the part's surface within one cell.
    struct Facet
    {
      int        cell;
      BoundaryId id;

      /// Its area over the cell's solid volume, and its distance from the cell's value.
      double per_length, distance;

      Vec3 point, normal;
    };

    struct ColumnConditions
    {
      ColumnPool       &pool;
      const GridLevels &grids;
      const GridLevel  &level   = pool.level;
      const Forcing    &forcing = *grids.forcing;

      std::map<std::array<int, 2>, std::vector<Facet>> walls{};

      Vec3
      point_of(const ColumnPool::Column &column, const double depth) const
      {
        return level.lattice.point(column.i + 0.5, column.j + 0.5) + Vec3{0, 0, grids.top - depth};
      }

      /// The facets of the walls, the ledges and the undersides in a @p column.
      const std::vector<Facet> &
      walls_of(const ColumnPool::Column &column)
      {
        const auto [entry, is_new] = walls.try_emplace({column.i, column.j});
        std::vector<Facet> &facets = entry->second;
        if (!is_new)
          return facets;

        const float *const solid   = column.shape->weights + ColumnShape::solid * level.n_cells();
        const Lattice     &lattice = level.lattice;
        const auto         add =
          [&](const int k, const double area, const Vec3 &point, const Vec3 &normal) {
            const double height = level.faces[k + 1] - level.faces[k],
                         volume =
                           std::max(solid[k], least_solid) * height * lattice.size * lattice.size;
            if (area > 0 && solid[k] > 0)
              facets.push_back({k, boundary_ids::walls, area / volume, 0, point, normal});
          };

        const Vec3 middle = point_of(column, 0), corner{double(column.i), double(column.j)};
        for (const GridLevel::Section &section : level.sections)
          section.outline->for_each_edge_near(
            widened({middle, middle}, lattice.size), [&](const Outline::Edge &edge) {
              // As a move that takes one second, the edge tells the share of it in the column.
              const auto piece =
                Move{0, 1, lattice.coordinates(edge.from), lattice.coordinates(edge.to), 0}.within(
                  {corner, corner + Vec3{1, 1}});
              const Vec3 way = edge.to - edge.from;
              for (int k = 0; k < level.n_free && piece; ++k)
                {
                  const double from = std::max(section.from, level.faces[k]),
                               to   = std::min(section.to, level.faces[k + 1]);
                  Vec3 point        = between(edge.from, edge.to, (piece->start + piece->end) / 2);
                  point.z           = grids.top - (from + to) / 2;
                  add(k,
                      (piece->end - piece->start) * norm(way) * (to - from),
                      point,
                      Vec3{way.y, -way.x} / norm(way));
                }
            });

        // A cell has a ledge or an underside where its two faces differ.
        for (int k = 0; k < level.n_free; ++k)
          {
            const double above = k == 0 ? column.shape->area : std::min(solid[k - 1], solid[k]),
                         below = std::min(solid[k], solid[k + 1]);
            if (std::abs(above - below) > least_solid)
              add(k,
                  std::abs(above - below) * lattice.size * lattice.size,
                  point_of(column, level.centers[k]),
                  {0, 0, above > below ? -1. : 1.});
          }
        return facets;
      }

      void
      apply(const ColumnPool::Column &column,
            const Facet              &facet,
            const double              start,
            const double              end)
      {
        const Material &material = grids.material;
        float          &enthalpy = pool.row(column, columns::enthalpy)[facet.cell];
        const double    per_flux = facet.per_length * (end - start) / material.heat_capacity();
        if (const auto &flux = forcing.boundaries[facet.id])
          {
            // A cut cell's point may lie just outside the part, where the flux need have no value.
            const std::vector<double> values =
              flux->function.unchecked_values({facet.point}, (start + end) / 2);
            const double value =
              values.size() == 1 ? values[0] : dot({values[0], values[1], values[2]}, facet.normal);
            enthalpy += std::isfinite(value) ? float(per_flux * value) : 0;
          }

        // The loss is implicit, so that no heat transfer is too large for the step.
        if (const auto [coefficient, ambient_rise] = forcing.transfers[facet.id]; coefficient > 0)
          {
            const double share =
                           per_flux / (1 / coefficient + facet.distance / material.conductivity),
                         excess = temperature_at(material, enthalpy) -
                                  material.platform_temperature - ambient_rise;
            enthalpy -= float(excess * share / (1 + share));
          }
      }

      void
      add_source(const ColumnPool::Column &column, const double start, const double end)
      {
        std::vector<Vec3> points(forcing.source->is_uniform ? 1 : level.n_free);
        for (std::size_t k = 0; k < points.size(); ++k)
          points[k] = point_of(column, level.centers[k]);
        const std::vector<double> values =
          forcing.source->function.unchecked_values(points, (start + end) / 2);
        for (int k = 0; k < level.n_free; ++k)
          if (const double value = values[k % values.size()]; std::isfinite(value))
            pool.row(column, columns::enthalpy)[k] +=
              float(value * (end - start) / grids.material.heat_capacity());
      }

      void
      operator()(const double start, const double end)
      {
        const auto acts = [&](const BoundaryId id) {
          return forcing.boundaries[id] || forcing.transfers[id].coefficient > 0;
        };
        const bool stands_on_platform = forcing.platform() != nullptr && level.ends_on_platform();
        const auto platform           = float(forcing.platform_enthalpy((start + end) / 2));

        for (const auto &[i, j] : pool.stepped)
          {
            const ColumnPool::Column &column = *pool.find(i, j);
            const float solid = column.shape->weights[ColumnShape::solid * level.n_cells()];
            if (acts(boundary_ids::top) && column.shape->area > 0)
              apply(column,
                    {0,
                     boundary_ids::top,
                     column.shape->area / (std::max(solid, least_solid) * level.faces[1]),
                     level.centers[0],
                     point_of(column, 0),
                     {0, 0, 1}},
                    start,
                    end);
            if (acts(boundary_ids::walls))
              for (const Facet &facet : walls_of(column))
                apply(column, facet, start, end);
            if (forcing.source)
              add_source(column, start, end);
            if (stands_on_platform)
              pool.set(column, level.n_free, platform);
          }
      }
    };
  } // namespace

  std::function<void(double, double)>
  conditions_of(ColumnPool &pool, const GridLevels &grids)
  {
    if (grids.forcing == nullptr || (grids.forcing->is_default() && !grids.forcing->loses_heat()))
      return {};
    return ColumnConditions{pool, grids};
  }
} // namespace saiga
