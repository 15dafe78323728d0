#include <saiga/base/gauss.h>
#include <saiga/base/logging.h>
#include <saiga/conditions/forcing.h>

#include <numeric>
#include <set>

#include "base/evenly_spread.h"
#include "sample_points.h"

namespace saiga
{
  namespace
  {
    /// A Gaussian's second difference over one σ is about this share of its peak.
    constexpr double bend_over_length = 0.7;

    /// The least length that is told apart, as a share of the part's diameter.
    constexpr double least_length = 1. / 512;

    /// The sharpness is measured at about so many times.
    constexpr std::size_t n_times_for_length = 8;

    /// The gross heat is only a scale, so a few times do.
    constexpr int n_times_for_heat = 4;

    /// A jump is located to these shares of the pulse interval and of the run, which are below any
    /// step.
    constexpr double share_of_pulse = 1. / 16, share_of_run = 1. / 4096;

    /// In K, W/m² and W/m³: a thousand times what a focused beam brings about. Far beyond them,
    /// single precision would overflow.
    constexpr Range temperatures{0, 1e7}, fluxes{-1e15, 1e15}, sources{-1e20, 1e20};

    /// The search for brief events steps on by this share of the time that has passed. So what it
    /// finds does not depend on when the run ends.
    constexpr double share_of_time = 1e-4;

    constexpr std::size_t most_points = 8;

    /// The sums and differences of an expression's numbers are tried if it has at most so many.
    constexpr std::size_t most_combined = 32;

    /// Follows a series of values, and tells where it has turned round.
    class Turns
    {
    public:
      void
      add(const double time, const double value, std::set<double> &times)
      {
        constexpr double rounding = 1e-9;

        const double change = value - extreme;
        if (std::abs(change) <= rounding * (size = std::max(size, std::abs(value))))
          return;
        if (change * std::exchange(direction, change) < 0)
          times.insert(extreme_time);
        extreme      = value;
        extreme_time = time;
      }

    private:
      double extreme = 0, extreme_time = 0, direction = 0, size = 0;
    };

    /// An event that is written with t > a and t < b, t < a + b or t - a lies at or between these.
    std::set<double>
    named_times(const std::vector<double> &numbers, const double end, const double shortest)
    {
      std::set<double> named(numbers.begin(), numbers.end());
      if (numbers.size() <= most_combined)
        for (const double a : numbers)
          for (const double b : numbers)
            named.insert({a + b, a - b});

      std::set<double> times;
      double           before = 0;
      for (const double time : named)
        if (time > 0 && before < end)
          {
            const double next = std::min(time, end);
            times.insert({(before + next) / 2, std::min(before + shortest, next), next});
            before = next;
          }
      times.insert(std::min(before + shortest, end));
      return times;
    }

    /// The times up to an @p end at which a @p function of time may do something brief, in order:
    /// its peaks and troughs at a few of the @p points, and the times that its expression names.
    /// Nothing briefer than the @p shortest time is searched for.
    std::vector<double>
    brief_events(const DataFunction      &function,
                 const std::vector<Vec3> &points,
                 const double             end,
                 const double             shortest)
    {
      std::set<double> times = named_times(function.dependence.numbers, end, shortest);

      const std::vector<Vec3> few = evenly_spread(points, most_points);
      std::vector<Turns>      series(few.size() * function.n_components());
      for (double time = 0; time < end;)
        {
          const std::vector<double> values = function.values(few, time);
          for (std::size_t i = 0; i < series.size(); ++i)
            series[i].add(time, values[i], times);
          time += std::max(shortest, share_of_time * time);
        }
      return {times.begin(), times.end()};
    }

    /// The largest second difference over the distance @p h, among those that stay in the @p box.
    double
    largest_bend(const Forcing::Term &term, const Box &box, const double time, const double h)
    {
      std::vector<Vec3> triples;
      for (const Vec3 &point : term.points)
        for (int d = 0; d < 3; ++d)
          if (point[d] - h >= box.lower[d] && point[d] + h <= box.upper[d])
            for (const double shift : {-h, 0., h})
              triples.emplace_back(point)[d] += shift;
      const std::vector<double> values = term.function.unchecked_values(triples, time);
      double                    most   = 0;
      for (std::size_t i = 0; i < values.size(); i += 3)
        if (const double bend = std::abs(values[i] - 2 * values[i + 1] + values[i + 2]);
            std::isfinite(bend))
          most = std::max(most, bend);
      return most;
    }

    double
    measure_length(const Forcing::Term &term, const Box &box)
    {
      const std::vector<Timeline::Piece> &pieces = term.timeline.pieces;
      std::vector<double>                 times;
      for (std::size_t p = 0; p < pieces.size(); p += 1 + pieces.size() / n_times_for_length)
        times.push_back(pieces[p].sample_times().back());
      for (double h = least_length * box.diameter(); h < box.diameter(); h *= std::sqrt(2.))
        for (const double time : times)
          if (largest_bend(term, box, time, h) > bend_over_length * term.timeline.scale)
            return h / std::sqrt(2.);
      return infinity;
    }

    /// Nothing if the @p function is zero throughout. It is frozen at time 0 if it @p is_initial.
    std::optional<Forcing::Term>
    survey(const DataFunction      &function,
           const std::vector<Vec3> &points,
           const Forcing::Run      &run,
           const bool               is_initial = false)
    {
      // A function of the time alone needs one point.
      const std::vector<Vec3> sampled =
        function.dependence.may_vary_in_space ? points : std::vector{points.at(0)};
      const std::vector<double> first      = function.values(sampled, 0);
      const bool                is_steady  = is_initial || !function.dependence.may_vary_in_time;
      bool                      is_uniform = function.n_components() == 1;
      const auto                sampler    = [&](const double time) {
        std::vector<double> values = is_steady ? first : function.values(sampled, time);
        is_uniform = is_uniform && std::equal(values.begin() + 1, values.end(), values.begin());
        return values;
      };
      const double end      = std::max(run.end_time, run.pulse_interval * share_of_pulse),
                   shortest = std::min(share_of_pulse * run.pulse_interval, share_of_run * end);
      Timeline timeline(sampler,

                        end,
                        shortest,
                        run.accuracy,
                        function.place,
                        is_steady ? std::vector<double>() :
                                    brief_events(function, sampled, end, shortest));
      if (is_uniform && timeline.scale == 0 && !is_initial &&
          !function.dependence.names_coordinates)
        return std::nullopt;

      Forcing::Term term{function, points, std::move(timeline), infinity, is_uniform};
      const Box    &box = run.part.bounding_box();
      if (!is_uniform)
        term.length = measure_length(term, box);
      else if (function.dependence.names_coordinates)
        term.is_uniform = false; // it may differ between the points
      return term;
    }

    DataFunction
    checked(const DataFunction &function, const bool may_be_vector = false)
    {
      if (const unsigned int n = function.n_components(); n != 1 && !(may_be_vector && n == 3))
        refuse(function.place,
               "the function has {} components. Give one{}.",
               n,
               may_be_vector ? ", or three for a vector" : "");
      return function;
    }
  } // namespace

  Forcing::Forcing(const Conditions &conditions, const Run &run)
    : material(run.material)
  {
    const DataFunction::Conversion to_rise = [material = run.material](const double temperature) {
      return material.rise_of(temperature);
    };
    const DataFunction::Conversion to_enthalpy = [material =
                                                    run.material](const double temperature) {
      return material.rise_of(temperature) + material.excess_of(material.rise_of(temperature));
    };

    for (const auto &[id, condition] : conditions.boundaries)
      {
        const std::string name = fmt::format("Conditions::boundaries[{}]", id);
        if (id >= boundary_ids::count)
          refuse(name, "there is no such boundary. Use one of saiga::boundary_ids.");
        if (!condition)
          continue;
        const bool fixes = is_fixed[id] = condition->fixes_temperature();
        if (fixes &&
            (id == boundary_ids::top || (id == boundary_ids::walls && run.part.stack() != nullptr)))
          refuse(
            name,
            "the temperature cannot be fixed on the top, or on the walls of a sliced part. Give a HeatFlux.");
        if (const auto *const transfer = dynamic_cast<const HeatTransfer *>(condition.get()))
          {
            const double platform = run.material.platform_temperature;
            transfers[id]         = {transfer->coefficient,
                                     transfer->ambient.value_or(platform) - platform};
            if (id == boundary_ids::bottom || !(transfer->coefficient >= 0) ||
                !std::isfinite(transfer->coefficient + transfers[id].ambient_rise))
              refuse(
                name,
                "a HeatTransfer is for the walls or the top, and needs a coefficient of 0 or more.");
          }
        if (condition->data)
          boundaries[id] = survey(
            checked(
              {condition->data, name, fixes ? to_rise : nullptr, fixes ? temperatures : fluxes},
              !fixes),
            id == boundary_ids::top && run.has_layers ? points_in(run.part) :
                                                        points_on(run.part, id),
            run);
      }
    if (conditions.volume_source)
      source =
        survey(checked({conditions.volume_source, "Conditions::volume_source", nullptr, sources}),
               points_in(run.part),
               run);
    if (conditions.initial_temperature)
      initial = survey(checked({conditions.initial_temperature,
                                "Conditions::initial_temperature",
                                to_enthalpy,
                                temperatures}),
                       points_in(run.part),
                       run,
                       true);

    for (const Term *term : terms())
      if (term->timeline.scale == 0 && !term->is_uniform)
        logging::warn(
          term->function.place +
          ": it has no effect at any point that was sampled. If it acts in a small place only, that may be missed. Check the units, which are m and s.");

    if (const Term *term = platform(); term != nullptr && term->is_uniform)
      for (const Timeline::Piece &piece : term->timeline.pieces)
        {
          auto sample = platform_samples.emplace_back().begin();
          for (const double time : piece.sample_times())
            *sample++ = term->function.values({term->points[0]}, time)[0];
        }
  }

  const Forcing &
  Forcing::none()
  {
    static const Forcing defaults;
    return defaults;
  }

  std::vector<const Forcing::Term *>
  Forcing::terms() const
  {
    std::vector<const Term *> all;
    for (const std::optional<Term> &term : boundaries)
      if (term)
        all.push_back(&*term);
    for (const std::optional<Term> *term : {&source, &initial})
      if (*term)
        all.push_back(&**term);
    return all;
  }

  const Forcing::Term *
  Forcing::platform() const
  {
    const std::optional<Term> &term = boundaries[boundary_ids::bottom];
    return term && is_fixed[boundary_ids::bottom] ? &*term : nullptr;
  }

  bool
  Forcing::is_default() const
  {
    return terms().empty() && has_even_platform();
  }

  bool
  Forcing::has_even_platform() const
  {
    return is_fixed[boundary_ids::bottom] && !is_fixed[boundary_ids::walls] &&
           (platform() == nullptr || platform()->is_uniform);
  }

  double
  Forcing::platform_rise(const double time) const
  {
    if (platform_samples.empty())
      return 0;
    const Timeline         &timeline = platform()->timeline;
    const int               piece    = timeline.piece_at(time);
    const Timeline::Weights weights  = timeline.pieces[piece].weights(time);
    return std::inner_product(weights.begin(), weights.end(), platform_samples[piece].begin(), 0.);
  }

  double
  Forcing::mean_platform_rise(const double start, const double length) const
  {
    if (platform_samples.empty())
      return 0;
    double sum = 0;
    for (const Timeline::Share &share : platform()->timeline.shares(start, length))
      sum = std::inner_product(
        share.integral.begin(), share.integral.end(), platform_samples[share.piece].begin(), sum);
    return sum / length;
  }

  double
  Forcing::longest_step(const double start, const double end) const
  {
    double longest = infinity;
    for (const Term *term : terms())
      longest = std::min(longest, term->timeline.longest_step(start, end));
    return longest;
  }

  bool
  Forcing::has_jump(const double start, const double end) const
  {
    const std::vector<const Term *> all = terms();
    return std::any_of(all.begin(), all.end(), [&](const Term *term) {
      return term->timeline.has_jump(start, end);
    });
  }

  double
  Forcing::length(const double depth) const
  {
    // What enters through a wall goes to the platform within about half the part's depth from it.
    double least = boundaries[boundary_ids::walls] ? depth / 2 : infinity;
    for (const Term *term : terms())
      if (!initial || term != &*initial)
        least = std::min(least, term->length);
    return least;
  }

  double
  Forcing::gross_heat(const Part &part, const double capacity, const double time) const
  {
    const auto mean_size = [](const std::optional<Term> &term, const double until) {
      double sum = 0;
      if (term)
        for (const GaussPoint &q : gauss_rule(n_times_for_heat))
          {
            const std::vector<double> values = term->function.values(term->points, q.x * until);
            for (const double value : values)
              sum += q.weight * std::abs(value) / double(values.size());
          }
      return sum;
    };
    // The areas are those of a square block with the part's height and volume.
    const double volume = part.volume(), height = part.bounding_box().size().z;
    double heat = volume * (capacity * mean_size(initial, 0) + time * mean_size(source, time));
    for (BoundaryId id = 0; id < boundary_ids::count; ++id)
      {
        const double area =
          id == boundary_ids::walls ? 4 * std::sqrt(volume * height) : volume / height;
        if (!is_fixed[id])
          heat += area * time * mean_size(boundaries[id], time);
        else if (boundaries[id] && !boundaries[id]->is_uniform)
          heat += volume * capacity * mean_size(boundaries[id], time);
      }
    return heat;
  }

  std::vector<double>
  Forcing::fingerprint(const double time) const
  {
    std::vector<double> sums;
    if (is_default())
      return sums;
    sums.assign(is_fixed.begin(), is_fixed.end());
    for (const Term *term : terms())
      for (const double share : {0., 0.382, 1.})
        {
          const std::vector<double> values =
            term->function.values(term->points, initial && term == &*initial ? 0 : share * time);
          sums.push_back(std::inner_product(values.begin(), values.end(), values.begin(), 0.));
        }
    return sums;
  }
} // namespace saiga
