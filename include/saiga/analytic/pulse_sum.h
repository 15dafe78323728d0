#pragma once

#include <saiga/analytic/gaussians.h>

/// The sums over pulses, vectorized with Highway for the processor that they run on.
namespace saiga
{
  /// Rows of numbers, stored in tiles of 8 rows by column, as the vector kernels read them.
  template <std::size_t columns>
  class Tiles
  {
  public:
    static constexpr std::size_t lanes = 8;

    /// The unused rows of a tile are copies of its first, with a zero from column @p keep on.
    void
    add(const std::array<double, columns> &row, const std::size_t keep)
    {
      if (count % lanes == 0)
        for (std::size_t c = 0; c < columns; ++c)
          numbers.insert(numbers.end(), lanes, c < keep ? row[c] : 0.);
      for (std::size_t c = 0; c < columns; ++c)
        numbers[index(count, c)] = row[c];
      ++count;
    }

    void
    reserve(const std::size_t rows)
    {
      numbers.reserve((rows + lanes - 1) / lanes * lanes * columns);
    }

    std::size_t
    size() const
    {
      return count;
    }

    std::size_t
    padded_size() const
    {
      return numbers.size() / columns;
    }

    double
    operator()(const std::size_t row, const std::size_t column) const
    {
      return numbers[index(row, column)];
    }

    const double *
    data() const
    {
      return numbers.data();
    }

  private:
    static std::size_t
    index(const std::size_t row, const std::size_t column)
    {
      return (row / lanes * columns + column) * lanes + row % lanes;
    }

    std::vector<double> numbers;
    std::size_t         count = 0;
  };

  /// Points, each with a vector.
  class PointBatch : public Tiles<6>
  {
  public:
    void
    add(const Vec3 &point, const Vec3 &vector = {})
    {
      Tiles::add({point.x, point.y, point.z, vector.x, vector.y, vector.z}, 3);
      bounds.add(point);
    }

    Vec3
    point(const std::size_t i) const
    {
      return {(*this)(i, 0), (*this)(i, 1), (*this)(i, 2)};
    }

    Vec3
    vector(const std::size_t i) const
    {
      return {(*this)(i, 3), (*this)(i, 4), (*this)(i, 5)};
    }

    const Box &
    box() const
    {
      return bounds;
    }

  private:
    Box bounds;
  };

  /// The sum of all @p fields at each point. @p values has room for the padded size.
  void
  sum_values(const Gaussians &fields, const PointBatch &points, double *values);

  /// The gradient of that sum, times each point's vector.
  void
  sum_slopes(const Gaussians &fields, const PointBatch &points, double *slopes);

  /// A temperature with its derivatives in space and time.
  struct Sample
  {
    double value = 0;
    Vec3   gradient;
    double rate = 0;
  };

  inline Sample
  operator+(const Sample &a, const Sample &b)
  {
    return {a.value + b.value, a.gradient + b.gradient, a.rate + b.rate};
  }

  /// T̃ of a set of pulses, at single points and any time.
  class PulseSum
  {
  public:
    PulseSum() = default;
    PulseSum(const std::vector<Pulse> &pulses, const Material &material);

    /// A pulse counts from the moment when it fires.
    Sample
    at(const Vec3 &point, double time) const;

  private:
    /// x, y, z, the time of firing, the head start, and 2E / (ρc π^(3/2)).
    Tiles<6> rows;
    double   diffusivity = 1;
  };

  /// The instruction set that the kernels use here, such as "AVX2".
  const char *
  vector_instructions();
} // namespace saiga
