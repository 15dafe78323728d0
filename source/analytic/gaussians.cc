#include <saiga/analytic/gaussians.h>
#include <saiga/analytic/pulse_field.h>
#include <saiga/base/gauss.h>

namespace saiga
{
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
  time_integral(const std::vector<Pulse> &pulses,
                const Material           &material,
                const double              start,
                const double              end)
  {
    // A field changes on the scale of its age. So a piece of time may double the age, and takes two
    // Gauss points. For a piece below this share of the age, the midpoint is as good.
    constexpr double midpoint_share = 0.04;

    Gaussians                      fields;
    const std::vector<GaussPoint> &one = gauss_rule(1), &two = gauss_rule(2);
    for (const Pulse &pulse : pulses)
      for (double from = std::max(start, pulse.time); from < end - time_slack(end);)
        {
          const double age    = from - pulse.time + head_start(pulse, material),
                       length = std::min(end - from, age);
          for (const GaussPoint &q : length < midpoint_share * age ? one : two)
            {
              const double time = from + q.x * length;
              fields.push_back(gaussian_of(pulse, material, time));
              fields.back().amplitude *= q.weight * length;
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
