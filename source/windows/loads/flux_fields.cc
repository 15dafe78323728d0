#include "flux_fields.h"

#include <saiga/analytic/gaussians.h>
#include <saiga/analytic/pulse_field.h>
#include <saiga/base/gauss.h>
#include <saiga/windows/loads/recent_sources.h>

namespace saiga
{
  namespace
  {
    struct FieldCollector
    {
      const RecentSources           &heat;
      const Box                     &box;
      const StepGrid                &steps;
      const Material                &material = heat.material;
      const std::vector<GaussPoint> &one = gauss_rule(1), &two = gauss_rule(2);
      double span = steps.span(), sigmas = std::sqrt(heat.flux_rule.squared_reach);

      /// The factor on the lengths of the quadratures, whose errors go with their fourth power.
      double fineness = std::pow(heat.flux_rule.coarseness, 0.25);

      std::vector<FluxField> fields{};
      std::vector<Pulse>     pulses{}, spots{};

      /// A group stands for its pulses from when it is compact until @p until, when its parent
      /// takes over. Returns until when its children are needed.
      std::optional<double>
      visit(const PulseTree::Node &node, double until)
      {
        const PulseGroup &group = node.group;
        const auto        when  = [&](const double fired, const double variance) {
          return heat.pulses.time_of_variance(group, fired, variance);
        };
        until =
          std::min(until,
                   when(group.last_time,
                        heat.platform.drained_variance() + heat.pulses.variance(group, 0, 0)));
        if (std::max(group.first_time, steps.start) >= until)
          return std::nullopt;

        const Box    felt_from = node.reach(sigmas);
        const double reach =
                       sigmas * std::sqrt(heat.pulses.variance(group, group.first_time, until)),
                     radius = felt_from.diameter() / 2;
        double gap          = std::sqrt(felt_from.squared_distance(box));
        if (gap < reach && radius < reach) // a wider group will be split anyway
          gap = std::max(
            gap,
            (*heat.walls)(node.box.center(), std::min(reach + radius, heat.flux_rule.bottom)) -
              radius);
        const double felt = gap * gap / heat.flux_rule.squared_reach,
                     from = std::max({steps.start, group.first_time, when(group.first_time, felt)});
        if (from >= until || gap >= reach * (1 - 1e-9))
          return std::nullopt;

        const double compact =
          std::max(group.last_time, when(group.last_time, node.compact_variance));
        const bool is_whole =
          node.compact_variance == 0 || compact <= from || is_small(node) ||
          (felt > heat.pulses.variance(group, 0, 0) && node.compact_variance <= felt);
        // Old children are cheaper if they cover all the steps.
        if (!is_whole && (compact >= until || is_old(group.last_time)))
          return until;

        pulses.clear();
        group.append_pulses(pulses);
        for (const Pulse &pulse : pulses)
          if (is_whole && until == steps.time(steps.count) && is_old(pulse.time))
            sample(pulse);
          else
            integrate(pulse, is_whole ? std::max(from, when(pulse.time, felt)) : compact, until);
        return is_whole ? std::nullopt : std::optional(compact);
      }

    private:
      /// Whether the flux of a pulse that was @p fired then is so smooth over the steps that a few
      /// samples give it.
      bool
      is_old(const double fired) const
      {
        // The pulse must have this age when the steps begin, as a share of their span. A field
        // changes on the scale of its age.
        constexpr double least_age = 0.4;

        return fired < steps.start - least_age / fineness * span;
      }

      /// Whether the window's cells and steps cannot tell the pulses of a node apart. Then two of
      /// them give the same loads, though not the same field.
      bool
      is_small(const PulseTree::Node &node) const
      {
        // They fire within this share of a step, and lie within the distance that heat spreads in
        // one.
        constexpr double most_duration = 0.3;

        return node.group.last_time - node.group.first_time <=
                 fineness * most_duration * steps.length &&
               node.box.diameter() <= fineness * std::sqrt(material.diffusivity() * steps.length);
      }

      void
      sample(const Pulse &pulse)
      {
        for (int i = 0; i < n_flux_samples; ++i)
          add(pulse,
              steps.start + span * gauss_rule(n_flux_samples)[i].x,
              steps.length,
              0,
              steps.count + i);
      }

      /// Adds the fields of a quadrature in time. A field changes on the scale of its age, so a
      /// piece of time may double the age, and takes two Gauss points.
      void
      integrate(const Pulse &pulse, double from, const double until)
      {
        // For a piece below this share of the age, the midpoint is as good.
        constexpr double midpoint_share = 0.1;

        from = std::max(from, pulse.time);
        for (int step = steps.step_at(from); from < until && step < steps.count; ++step)
          for (const double end = std::min(until, steps.time(step + 1)); from < end;)
            {
              const double age = from - pulse.time +
                                 head_start(std::min(finest_radius(pulse), heat.platform.depth),
                                            material),
                           to     = std::min(end, from + fineness * age + time_slack(from)),
                           length = to - from;
              for (const GaussPoint &q :
                   length < fineness * fineness * midpoint_share * age ? one : two)
                {
                  const double time = from + q.x * length;
                  add(pulse,
                      time,
                      q.weight * length,
                      2 * (time - steps.time(step + 0.5)) / steps.length_of(step),
                      step);
                }
              from = to;
            }
      }

      void
      add(const Pulse &pulse,
          const double time,
          const double duration,
          const double lean,
          const int    step)
      {
        if (pulse.profile != nullptr)
          {
            spots.clear();
            append_spots(pulse, 2 * material.diffusivity() * (time - pulse.time), spots);
            for (const Pulse &spot : spots)
              add(spot, time, duration, lean, step);
            return;
          }

        Pulse      slice     = pulse;
        const auto add_slice = [&](const double centre, const double share, const double depth) {
          slice.depth             = depth;
          const PulseField field  = field_of(slice, material, time);
          const Vec3       offset = field.center - box.center();
          const double     weight =
            2 * material.diffusivity() * duration * field.sharpness * share * field.amplitude;
          if (const double variance = 0.5 / field.vertical_sharpness;
              variance < heat.platform.drained_variance())
            heat.platform.for_each_image(
              variance,
              std::max(field.center.z - box.upper.z, 0.) + centre,
              std::min(field.center.z - box.lower.z, heat.platform.depth) + centre,
              [&](const double shift, const double sign) {
                fields.push_back(
                  {{float(offset.x), float(offset.y), float(offset.z + centre + shift)},
                   float(field.sharpness),
                   float(field.vertical_sharpness / field.sharpness),
                   {float(sign * weight), float(sign * weight * lean)},
                   step});
              });
        };
        heat.platform.for_each_slice(depth_of(pulse),
                                     2 * material.diffusivity() * std::max(time - pulse.time, 0.),
                                     heat.platform.rough_variance(),
                                     add_slice);
      }
    };
  } // namespace

  std::vector<FluxField>
  RecentSources::flux_fields(const Box &box, const StepGrid &steps) const
  {
    FieldCollector collector{*this, box, steps};
    pulses.walk(steps.time(steps.count), [&](const PulseTree::Node &node, const double until) {
      return collector.visit(node, until);
    });
    return std::move(collector.fields);
  }
} // namespace saiga
