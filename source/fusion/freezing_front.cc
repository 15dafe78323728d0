#include "freezing_front.h"

#include <Eigen/Cholesky>

#include "footprint.h"

namespace saiga
{
  namespace
  {
    /// The normal equations that fit a quadratic in three coordinates to weighted values of two
    /// quantities. Rows and columns are the terms, from the constant on, and then the quantities.
    constexpr int n_terms = 10, times = n_terms, rates = times + 1;
    using NormalEquations = Eigen::Matrix<double, n_terms + 2, n_terms + 1>;

    void
    add_point(NormalEquations &sums,
              const Vec3      &at,
              const double     weight,
              const double     time,
              const double     rate)
    {
      const auto [x, y, z] = at;
      const Eigen::Matrix<double, n_terms + 2, 1> row{
        1, x, y, z, x * x, y * y, z * z, x * y, x * z, y * z, time, rate};
      for (int k = 0; k <= times; ++k)
        sums.col(k) += weight * row[k] * row;
    }

    /// In crossing times: the cells around a pool's end have frozen no earlier than this.
    constexpr double lately = 8;

    /// From 0 at @p none to 1 at @p full.
    double
    ramp(const double value, const double none, const double full)
    {
      return std::clamp((value - none) / (full - none), 0., 1.);
    }
  } // namespace

  FreezingFront::FreezingFront(const GridLevels &levels)
    : band{levels}
    , crossing_time(std::pow(levels.levels[0].lattice.size, 2) / levels.material.diffusivity())
    , levels(levels)
    , level(levels.levels[0])
  {}

  bool
  FreezingFront::is_due(const double time)
  {
    // In crossing times. A pool lasts about twenty.
    const double interval = std::max(0.25 * crossing_time, level.step);

    if (time < now + interval - level.step / 2)
      return false;
    before = std::max(std::exchange(now, time), time - interval - level.step / 2);
    return true;
  }

  void
  FreezingFront::read(const ColumnField &field, const std::vector<std::array<int, 2>> &warm)
  {
    for (const auto &[i, j] : warm)
      {
        Column &column = columns[column_key(i, j)];
        if (column.rises.empty())
          {
            active.push_back({{i, j}, &column});
            column.rises.assign(level.n_cells(), std::numeric_limits<float>::quiet_NaN());
          }
        column.warm_at = now;
      }

    std::vector<float> rises(level.n_cells());
    for (std::size_t a = active.size(); a-- > 0;)
      {
        Column &column      = *active[a].second;
        bool    is_any_open = false;
        if (field.column(active[a].first[0], active[a].first[1], rises.data()))
          {
            while (column.n_solid < level.n_free && !std::isnan(rises[column.n_solid]))
              ++column.n_solid;
            int n_molten = 0;
            for (int k = 0; k < level.n_free; ++k)
              n_molten = rises[k] >= 0 ? k + 1 : n_molten;
            while (int(column.watches.size()) < n_molten)
              column.watches.emplace_back().rise = column.rises[column.watches.size()];
            for (int k = 0; k < int(column.watches.size()); ++k)
              {
                MeltWatch &watch = column.watches[k];
                if (watch.read(band, before, now, rises[k]) && watch.exit_time > watch.entry_time)
                  column.freezings.push_back(
                    {watch.melted, watch.solidified, float(std::log(watch.cooling_rate(band))), k});
                is_any_open = is_any_open || watch.is_open;
              }
            column.rises.swap(rises);
          }
        if (!is_any_open && column.warm_at < now)
          {
            column.watches = {};
            column.rises   = {};
            active[a]      = active.back();
            active.pop_back();
          }
      }
  }

  std::optional<FreezingFront::Passage>
  FreezingFront::passage(const Vec3 &point, const double melted, const double time) const
  {
    // The weights end at this distance, in columns. Downward it counts in cells, which are taken to
    // be at least this share of a column high.
    constexpr double reach = 2.4, least_height = 0.8;
    // The fit is trusted from the first share of the weights on, and fully from the second. It is
    // not beyond the last residual, in crossing times, and fully below the one before.
    constexpr double few = 0.4, enough = 0.8, smooth = 1, rough = 2;

    const double size = level.lattice.size, depth = std::max(levels.top - point.z, 0.);
    const Vec3   at  = level.lattice.coordinates(point);
    int          own = 0;
    while (own + 1 < level.n_free && level.faces[own + 1] < depth)
      ++own;
    const double height = std::max(level.faces[own + 1] - level.faces[own], least_height * size);

    NormalEquations               sums = NormalEquations::Zero();
    double                        all  = 0;
    std::vector<const Freezing *> nearest(level.n_cells());
    const auto                    add_column = [&](const Column &column, Vec3 ray) {
      std::fill(nearest.begin(), nearest.end(), nullptr);
      for (const Freezing &one : column.freezings)
        if (const Freezing *&best = nearest[one.cell];
            one.melted < time && one.solidified > melted &&
            (best == nullptr ||
             std::abs(one.solidified - time) < std::abs(best->solidified - time)))
          best = &one;

      // The top is adiabatic, so the cells above it are mirror images.
      for (int k = std::max(own - 3, -column.n_solid); k <= own + 3 && k < column.n_solid; ++k)
        {
          const int cell = k < 0 ? -1 - k : k;
          ray.z = (depth - (k < 0 ? -1 : 1) * level.centers[cell]) / height;
          const double near = std::max(1 - dot(ray, ray) / (reach * reach), 0.),
                       weight = near * near * near;
          all += weight;
          if (const Freezing *const one = nearest[cell]; one != nullptr && weight > 0)
            add_point(sums, ray, weight, (one->solidified - time) / crossing_time, one->log_rate);
        }
    };
    Footprint::disc(at, reach, [&](const int i, const int j) {
      if (const auto entry = columns.find(column_key(i, j)); entry != columns.end())
        add_column(entry->second, {i + 0.5 - at.x, j + 0.5 - at.y});
    });

    const double total = sums(0, 0);
    if (total == 0)
      return std::nullopt;

    // Terms that the points do not determine come out as zero.
    constexpr double ridge = 1e-5;
    for (int k = 1; k < n_terms; ++k)
      sums(k, k) += ridge * total;
    using Terms          = Eigen::Matrix<double, n_terms, 1>;
    const auto  factor   = sums.topLeftCorner<n_terms, n_terms>().llt();
    const Terms of_times = sums.row(times).head<n_terms>(),
                of_rates = sums.row(rates).head<n_terms>();
    const Terms time_fit = factor.solve(of_times), rate_fit = factor.solve(of_rates);

    const double squares = std::max(sums(times, times) - time_fit.dot(of_times), 0.),
                 trust =
                   ramp(total / all, few, enough) * ramp(std::sqrt(squares / total), rough, smooth);
    const Vec3 slope = level.lattice.point(time_fit[1], time_fit[2]) / (size * size) +
                       Vec3{0, 0, time_fit[3] / height};
    return Passage{time + crossing_time * time_fit[0],
                   crossing_time * slope,
                   std::exp(trust * rate_fit[0] + (1 - trust) * of_rates[0] / total),
                   trust};
  }

  bool
  FreezingFront::has_frozen(const Vec3 &point, const double time) const
  {
    const auto found = passage(point, time - lately * crossing_time, time);
    return found && found->trust == 1 && found->time < time;
  }

  Vec3
  FreezingFront::tail(const Vec3 &end, const Vec3 &outward, const double time) const
  {
    // In columns: the temperatures show the end within this distance, and its sides are sought so
    // far off.
    constexpr double furthest = 8, aside = 0.5;
    constexpr int    n_steps = 2, n_rounds = 3;

    // Newton's method moves a point outward or inward to the front.
    const double size     = level.lattice.size;
    double       trust    = 1;
    const auto   on_front = [&](Vec3 point) {
      for (int step = 0; step < n_steps && trust > 0; ++step)
        {
          const auto   found = passage(point, time - lately * crossing_time, time);
          const double slope = found ? dot(found->slowness, outward) : 0;
          if (slope < 0)
            point += (time - found->time) / slope * outward;
          trust = slope < 0 && norm(point - end) < furthest * size ? found->trust : 0;
        }
      return point;
    };

    // The tip is the top of a parabola through three such points.
    const Vec3 side = aside * size * Vec3{-outward.y, outward.x};
    Vec3       tip  = on_front(end);
    for (int round = 0; round < n_rounds; ++round)
      {
        const double left  = dot(on_front(tip - side) - tip, outward),
                     right = dot(on_front(tip + side) - tip, outward), bend = left + right;
        tip =
          on_front(tip + (bend < 0 ? std::clamp((left - right) / (2 * bend), -1., 1.) : 0) * side);
      }

    // An end that is not in the midst of cells that have been molten is steep, and good as it is.
    constexpr double least_trust = 0.7;
    return between(end, tip, ramp(trust, least_trust, 1));
  }
} // namespace saiga
