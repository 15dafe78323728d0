#include "column_source.h"

#include <saiga/scan/beam_profile.h>

#include <numeric>

namespace saiga
{
  namespace
  {
    /// In columns. The values of a Gaussian with a smaller σ would not keep its centre.
    constexpr double least_sigma = 0.55;
  } // namespace

  void
  ColumnSource::Weights::set(const double center, const double sigma)
  {
    constexpr double reach = 3.2;

    if (sigma < least_sigma) // a quadratic B-spline, which is about that wide
      {
        first        = int(std::floor(center)) - 1;
        const auto x = float(center - first - 1);
        shares       = {(1 - x) * (1 - x) / 2, 0.5F + x * (1 - x), x * x / 2};
        return;
      }

    // The ratios of successive values make a geometric series.
    first = int(std::ceil(center - 0.5 - reach * sigma));
    shares.resize(int(std::floor(center - 0.5 + reach * sigma)) + 1 - first);
    const auto  rate  = float(1 / (sigma * sigma));
    const float step  = std::exp(-rate);
    float       value = 1, ratio = std::exp(-rate * float(first + 1 - center)), total = 0;
    for (float &share : shares)
      {
        total += share = value;
        value *= ratio;
        ratio *= step;
      }
    for (float &share : shares)
      share /= total;
  }

  ColumnSource::ColumnSource(ColumnPool &pool, const Material &material)
    : pool(pool)
    , column_capacity(material.heat_capacity() * std::pow(pool.level.lattice.size, 2))
    , masses(pool.level.n_cells())
    , profile(pool.level.n_cells())
  {}

  float
  ColumnSource::spread(const Vec3  &center,
                       const double sigma,
                       const double share,
                       const bool   weighs_solid)
  {
    const GridLevel &level = pool.level;
    const Vec3       at    = level.lattice.coordinates(center);

    // A column takes the mean over its width, whose variance is a twelfth.
    const double width = std::sqrt(std::pow(sigma / level.lattice.size, 2) + 1. / 12);
    along_i.set(at.x, width);
    along_j.set(at.y, width);

    float        inside = 0, mass = 0;
    const float *known = nullptr;
    for (int b = 0, j = along_j.first; b < int(along_j.shares.size()); ++b, ++j)
      for (int a = 0, i = along_i.first; a < int(along_i.shares.size()); ++a, ++i)
        {
          const float weight = float(share) * along_i.shares[a] * along_j.shares[b];
          if (const ColumnPool::Column *const column = pool.find(i, j))
            deposits.push_back({column->place, weight});
          if (!weighs_solid)
            continue;
          if (const float *const weights =
                pool.range.contains(i, j) ? pool.shapes(i, j).weights : known)
            {
              if (weights != std::exchange(known, weights))
                mass =
                  std::inner_product(masses.begin(),
                                     masses.end(),
                                     weights + std::ptrdiff_t(ColumnShape::solid) * level.n_cells(),
                                     0.F);
              inside += weight * mass;
            }
        }
    return inside;
  }

  void
  ColumnSource::add(const Stroke &stroke, const double start, const double end)
  {
    const GridLevel &level  = pool.level;
    const Pulse     &source = stroke.source;
    if (std::exchange(depth, depth_of(source)) != depth_of(source))
      for (int k = 0; k < level.n_free; ++k)
        {
          const double scale = std::sqrt(2.) / depth;
          masses[k] =
            float(std::erf(scale * level.faces[k + 1]) - std::erf(scale * level.faces[k]));
          profile[k] = float(masses[k] / (level.faces[k + 1] - level.faces[k]));
        }

    // Where the columns cannot show how much of the beam falls on metal, the stroke tells.
    const double size       = level.lattice.size;
    const bool   is_blurred = source.spot_radius / 2 < least_sigma * size;
    const double pieces     = std::floor(source.speed * (end - start) / size) + 1;
    for (double piece = 0.5; piece < pieces; ++piece)
      {
        const Vec3 center = stroke.move.at(start + (end - start) * piece / pieces);
        float      inside = 0;
        deposits.clear();
        if (source.profile == nullptr)
          inside = spread(center, source.spot_radius / 2, 1, is_blurred);
        else
          for (const Spot &spot : source.profile->spots(size * size / 4))
            inside += spread(center + spot.offset, spot.radius / 2, spot.share, is_blurred);

        const double gain = is_blurred ? stroke.inside / std::max(inside, 1e-3F) : 1;
        columns::kernels().heat(
          pool.values(),
          deposits,
          profile.data(),
          float(gain * source.energy * (end - start) / pieces / column_capacity));
      }
  }
} // namespace saiga
