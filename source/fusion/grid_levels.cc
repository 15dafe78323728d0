#include <saiga/fusion/grid_levels.h>

#include <complex>

namespace saiga
{
  namespace
  {
    /// A column has a multiple of this many cells.
    constexpr int cells_per_vector = 16;

    /// The strokes' mean direction, up to right angles, turned by the golden slope. No other slope
    /// spreads the columns' distances from a line as evenly.
    Vec3
    skew_axis(const std::vector<Stroke> &strokes)
    {
      std::complex<double> sum;
      for (const Stroke &stroke : strokes)
        {
          const Vec3 way = stroke.move.to - stroke.move.from;
          sum += std::polar(norm(way), 4 * std::atan2(way.y, way.x));
        }
      // Rounding must not choose between two lattices that differ by a right angle.
      const double angle = std::arg(sum * std::polar(1., 0.1)) / 4 - 0.1 / 4 + std::atan(0.382);
      return {std::cos(angle), std::sin(angle)};
    }

    /// Slabs are taken together while they are thin beside their depth and the @p first_cell.
    std::vector<GridLevel::Section>
    sections_below(const Stack &stack,
                   const double top,
                   const double reach,
                   const double first_cell)
    {
      constexpr double share_of_depth = 0.2, share_of_cell = 0.25;

      std::vector<GridLevel::Section> sections;
      const auto [first, past] = stack.slabs_between(top - reach, top - 10 * stack.slack());
      const Slab *const slabs  = stack.slabs().data();
      for (std::size_t upper = std::max<std::size_t>(past, 1); upper > first;)
        {
          const double from  = sections.empty() ? 0 : sections.back().to,
                       limit = from + std::max(share_of_depth * from, share_of_cell * first_cell);
          std::size_t lower  = upper - 1;
          while (lower > first && top - slabs[lower - 1].bottom <= limit)
            --lower;
          sections.push_back(
            {slabs[(lower + upper) / 2].outline.get(), from, top - slabs[lower].bottom});
          upper = lower;
        }
      return sections;
    }
  } // namespace

  GridLevel
  GridLevels::level_of(const double width,
                       const double height,
                       const int    n_cells,
                       const Vec3  &axis) const
  {
    // The upper half of a column is even. Below it, sixteen cells would grow by this factor each.
    constexpr double growth = 1.25;

    const auto depth_at = [&](const double cell) {
      const double even = 0.45 * n_cells, rate = std::log(growth) * cells_per_vector / n_cells;
      return height * (cell <= even ? cell : even + std::expm1(rate * (cell - even)) / rate);
    };
    GridLevel    level{{width, axis}, {0}, {}, n_cells - 1, 0, 0, 0, {}};
    const double platform = top - stack->bounding_box().lower.z;
    for (int cell = 0; cell < n_cells; ++cell)
      {
        level.faces.push_back(depth_at(cell + 1));
        level.centers.push_back(depth_at(cell + 0.5));
      }

    // The last whole cell above the platform is stretched to reach it.
    if (platform < level.faces.back())
      {
        level.n_free = int(std::upper_bound(level.faces.begin() + 2, level.faces.end(), platform) -
                           level.faces.begin()) -
                       1;
        std::fill(level.faces.begin() + level.n_free, level.faces.end(), platform);
        std::fill(level.centers.begin() + level.n_free, level.centers.end(), platform);
        level.centers[level.n_free - 1] = (level.faces[level.n_free - 1] + platform) / 2;
      }

    level.step     = 1 / (material.diffusivity() * law.steepest *
                      (4 * most_opening / (width * width) + 2 / (height * height)));
    level.sections = sections_below(*stack, top, level.faces.back(), height);
    return level;
  }

  GridLevels::GridLevels(const std::vector<Stroke> &strokes,
                         const Material            &material,
                         const Stack               &stack,
                         const double               top,
                         const double               start,
                         const double               coarseness)
    : material(material)
    , law(material)
    , stack(&stack)
    , top(top)
    , pool(typical_pool(strokes, material))
  {
    // The cells across half of a pool, and down it. Nine tenths of the depths are then within about
    // 3 %. A deep pool gets more, down to that share of their width, which hardly shortens the
    // step.
    constexpr double cells_across = 2.5, cells_down = 4.2, most_cells_down = 7, flattest = 0.8;
    // In size² / α. The first level hands heat on when its σ is two columns. Later levels cost
    // little, so each keeps it this factor longer, in its own units. They then keep thin walls
    // apart.
    constexpr double first_lifetime = 2, longer = 1.75;
    // In columns: beyond the pool, and in all. Heat goes as far aside while a deep pool grows as
    // around one that is this share of its depth wide.
    constexpr double share_of_depth = 0.7;
    constexpr double margin = 3.5, least_margin = 5;

    double end = start;
    for (const Stroke &stroke : strokes)
      end = std::max(end, stroke.move.end);

    const double platform = top - stack.bounding_box().lower.z,
                 width    = coarseness * std::min(pool.half_width / cells_across, pool.depth / 1.5),
                 height   = std::min(std::clamp(flattest * width,
                                              coarseness * pool.depth / most_cells_down,
                                              coarseness * pool.depth / cells_down),
                                   platform / 2),
                 spread   = std::sqrt(material.diffusivity() * (end - start));
    const int  n_cells    = cells_per_vector * (coarseness < 0.7 ? 2 : 1);
    const Vec3 axis       = skew_axis(strokes);
    for (int l = 0;; ++l)
      {
        GridLevel &level =
          levels.emplace_back(level_of(std::ldexp(width, l), std::ldexp(height, l), n_cells, axis));
        const double size = level.lattice.size;
        level.lifetime =
          first_lifetime * std::pow(longer, l) * size * size / material.diffusivity();
        level.margin = std::max(
          std::max(pool.half_width, share_of_depth * pool.depth) / size + margin, least_margin);

        // The last level holds all the layer's heat within its margin, or the platform drains it.
        is_drained = std::ldexp(height, l + 1) > platform;
        if (is_drained)
          {
            level.margin = std::max(level.margin, 4 * std::min(platform, spread) / size);
            level.lifetime =
              std::max(level.lifetime, 3 * platform * platform / material.diffusivity());
          }
        if (is_drained || (size * level.margin > 3 * spread && level.centers.back() > 3 * spread))
          break;
      }
  }

  GridLevels
  GridLevels::refined() const
  {
    GridLevels       finer  = *this;
    const GridLevel &first  = levels[0];
    const double     height = std::min(first.faces[1], 2 * first.centers[0]) / 2;
    GridLevel        added =
      level_of(first.lattice.size / 2, height, 2 * first.n_cells(), first.lattice.axis);
    added.step     = first.step / 4;
    added.lifetime = first.lifetime / 4;
    added.margin   = first.margin + pool.half_width / first.lattice.size;
    for (GridLevel &level : finer.levels)
      {
        level.lifetime *= 3;
        level.margin += 2;
      }
    finer.levels.insert(finer.levels.begin(), std::move(added));
    return finer;
  }
} // namespace saiga
