#include <saiga/analytic/gaussians.h>
#include <saiga/analytic/pulse_field.h>
#include <saiga/base/gauss.h>
#include <saiga/scan/beam_profile.h>

namespace saiga
{
  namespace
  {
    /// The offsets and weights of Gaussians with the @p sharp sharpness, whose sum along a line is
    /// one with the @p wide sharpness and the same peak. It is the trapezoidal rule for their
    /// convolution.
    std::vector<GaussPoint>
    row_of(const double wide, const double sharp)
    {
      // In σ of the integrand, and of the weights. Each leaves an error under 1e-4.
      constexpr double sigmas_apart = 1.4, reach = 5;

      if (sharp == wide)
        return {{0, 1}};
      const double variance = 0.5 / wide - 0.5 / sharp,
                   spacing  = sigmas_apart * std::sqrt(variance * wide / sharp),
                   scale    = spacing * std::sqrt(sharp / wide / (2 * pi * variance));
      std::vector<GaussPoint> row;
      for (int n = int(reach * std::sqrt(variance) / spacing), i = -n; i <= n; ++i)
        row.push_back({i * spacing, scale * std::exp(-std::pow(i * spacing, 2) / (2 * variance))});
      return row;
    }

    /// Appends round Gaussians whose sum is a @p field times a @p weight.
    void
    append_round(const PulseField &field, const double weight, Gaussians &fields)
    {
      // A field whose sharpnesses differ by less than this share is round.
      constexpr double rounding = 1e-6;

      const double sharp = std::max(field.sharpness, field.vertical_sharpness);
      if (std::abs(field.sharpness - field.vertical_sharpness) < rounding * sharp)
        return fields.push_back({field.center, field.sharpness, field.amplitude * weight});

      const std::vector<GaussPoint> across = row_of(field.sharpness, sharp);
      for (const GaussPoint &z : row_of(field.vertical_sharpness, sharp))
        for (const GaussPoint &y : across)
          for (const GaussPoint &x : across)
            fields.push_back({field.center + Vec3{x.x, y.x, z.x},
                              sharp,
                              field.amplitude * weight * x.weight * y.weight * z.weight});
    }
  } // namespace

  Gaussian
  gaussian_of(const Pulse &pulse, const Material &material, const double time)
  {
    const PulseField field = field_of(pulse, material, time);
    return {field.center, field.sharpness, field.amplitude};
  }

  void
  append_fields(const std::vector<Pulse> &pulses,
                const Material           &material,
                const double              time,
                const double              weight,
                Gaussians                &fields)
  {
    for (const Pulse &pulse : pulses)
      if (pulse.time <= time + time_slack(time))
        {
          fields.push_back(gaussian_of(pulse, material, time));
          fields.back().amplitude *= weight;
        }
  }

  Gaussians
  round_fields(const std::vector<Pulse> &pulses, const Material &material, const double time)
  {
    Gaussians fields;
    for (const Pulse &pulse : pulses)
      append_round(field_of(pulse, material, time), 1, fields);
    return fields;
  }

  Gaussians
  time_integral(const std::vector<Pulse> &pulses,
                const Material           &material,
                const double              start,
                const double              end)
  {
    // A field changes on the scale of its age. So a piece of time may double the age, and takes two
    // Gauss points. For a piece below this share of the age, the midpoint is as good.
    constexpr double midpoint_share = 0.04;

    Gaussians                      fields;
    std::vector<Pulse>             spots;
    const std::vector<GaussPoint> &one = gauss_rule(1), &two = gauss_rule(2);
    for (const Pulse &pulse : pulses)
      for (double from = std::max(start, pulse.time); from < end - time_slack(end);)
        {
          const double age    = from - pulse.time + head_start(finest_radius(pulse), material),
                       length = std::min(end - from, age);
          for (const GaussPoint &q : length < midpoint_share * age ? one : two)
            {
              const double time = from + q.x * length;
              spots.clear();
              append_spots(pulse, 2 * material.diffusivity() * (time - pulse.time), spots);
              for (const Pulse &spot : spots)
                append_round(field_of(spot, material, time), q.weight * length, fields);
            }
          from += length;
        }
    return fields;
  }

  void
  select_in_reach(const Gaussians &all, const Box &box, Gaussians &near)
  {
    // Without a branch, which would often be mispredicted.
    near.resize(all.size());
    std::size_t count = 0;
    for (const Gaussian &field : all)
      {
        near[count] = field;
        count += field.sharpness * box.squared_distance(field.center) < reach_exponent ? 1 : 0;
      }
    near.resize(count);
  }
} // namespace saiga
