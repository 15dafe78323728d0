#include <saiga/postprocess/result_table.h>
#include <saiga/postprocess/watcher.h>

#include <fmt/format.h>

#include "islands.h"
#include "share_out.h"

namespace saiga
{
  namespace
  {
    /// The top is read at points that are one σ of its youngest heat apart, but at no fewer and no
    /// more than about this many. The first number follows what the part's shape does to old heat.
    /// The second bounds the cost where a layer appears right after the beam has left.
    constexpr double fewest_points = 256, most_points = 4096;

    /// Errors are judged against the top's highest rise, but against no less than this, in K.
    constexpr double least_rise = 5;

    /// A rough look at every so many points tells that rise.
    constexpr std::size_t rough_stride = 8;

    /// The search for the hottest point ends with steps of this share of the field's width. A
    /// Gaussian is then within 0.4 % of its peak.
    constexpr double last_step = 0.125;

    /// The top of a layer when the next one is about to appear.
    struct Top
    {
      Top(const Process &process, const int layer, const Outline &rim)
        : islands(islands_of(rim))
      {
        // The youngest heat lies where each beam went out.
        const double start = process.path.layers[layer].start, end = process.end_of_layer(layer);
        std::vector<Vec3> last_lit;
        for (const Beam &beam : process.path.beams)
          if (const std::vector<Move> moves = beam.moves_between(start, end); !moves.empty())
            {
              last_lit.push_back(moves.back().to);
              sigma =
                std::min(sigma,
                         std::sqrt(beam.spot_radius * beam.spot_radius / 4 +
                                   2 * process.material.diffusivity() * (end - moves.back().end)));
            }
        spacing = std::clamp(
          sigma, std::sqrt(rim.area() / most_points), std::sqrt(rim.area() / fewest_points));

        for (const Outline &island : islands)
          {
            firsts.push_back(samples.size());
            for (const AreaSample &sample : sample_island(island, spacing))
              samples.push_back(sample);
            for (const Vec3 &point : last_lit)
              if (const Vec3 near = nearest_in(island, point); norm(near - point) < spacing)
                samples.push_back({near, 0});
          }
        firsts.push_back(samples.size());
      }

      std::vector<Outline> islands;

      /// The samples of island i run from firsts[i] to just before firsts[i + 1].
      std::vector<AreaSample>  samples;
      std::vector<std::size_t> firsts;

      /// In m: the width of the youngest heat, and the distance between samples.
      double sigma = infinity, spacing = 0;
    };

    /// interlayer_temperature.csv: the mean and the hottest point of each island of the top, just
    /// before each new layer covers it.
    class InterlayerTemperature : public Watcher
    {
    public:
      static void
      declare_parameters(Parameters &parameters)
      {
        parameters.declare_flag(
          "Output/Interlayer temperature/Enabled",
          true,
          "Whether a build writes interlayer_temperature.csv, with the top's temperature just before each new layer.");
      }

      explicit InterlayerTemperature(const Parameters &parameters)
        : is_on(parameters.flag("Output/Interlayer temperature/Enabled"))
      {}

      void
      prepare(const Process &given) override
      {
        process   = &given;
        is_on     = is_on && given.n_layers() > 1;
        tolerance = 1e-5 * given.part->bounding_box().diameter();
        for (int layer = 1; is_on && layer < given.n_layers(); ++layer)
          {
            // The time at which a layer appears belongs to that layer, so the look comes earlier.
            const double start = given.path.layers[layer].start;
            times.push_back(
              std::max(start - 4 * time_slack(start), given.path.layers[layer - 1].start));
          }
      }

      void
      begin(const Json &saved) override
      {
        const std::filesystem::path name = process->directory / "interlayer_temperature.csv";
        if (!is_on)
          return remove_result(name);
        table.open(
          name,
          "time_s,layer,island,area_m2,mean_K,hottest_K,x_m,y_m,z_m,x_min_m,x_max_m,y_min_m,y_max_m",
          saved);
      }

      double
      next_look(const double time) const override
      {
        const auto next = std::lower_bound(times.begin(), times.end(), time);
        return next != times.end() ? *next : infinity;
      }

      std::vector<ExpectedReading>
      glances(const int layer) const override
      {
        if (layer >= int(times.size()))
          return {};
        constexpr double likely_rise = 100;
        const Top top(*process, layer, process->part->section(process->path.layers[layer].top));
        std::vector<ExpectedReading> sample;
        for (std::size_t s = 0; s < top.samples.size(); s += rough_stride)
          sample.push_back({top.samples[s].point, times[layer], likely_rise, double(rough_stride)});
        return sample;
      }

      void
      watch(const Scene &scene) override
      {
        if (scene.layer >= int(times.size()) || scene.end < process->end_of_layer(scene.layer))
          return;
        const Top    top(*process, scene.layer, scene.part.rim());
        const double time = std::max(times[scene.layer], scene.start);
        const auto   view = scene.view({time, time, highest_rise(scene, top, time)});

        const auto values  = share_out(top.samples.size(), 32, [&](const std::size_t s) {
          return std::vector{read(*view, top.samples[s].point, time)};
        });
        const auto results = share_out(top.islands.size(), 1, [&](const std::size_t island) {
          return summarize(*view, time, top, island, values);
        });

        std::string rows;
        for (std::size_t island = 0; island < results.size(); ++island)
          if (const Box &box = top.islands[island].bounding_box(); !results[island].empty())
            rows += fmt::format("{:.12g},{},{},{:.7g},{:.7g},{:.7g},{:.7g},{:.7g},{:.7g},{:.7g}\n",
                                process->end_of_layer(scene.layer),
                                scene.layer + 1,
                                island,
                                top.islands[island].area(),
                                fmt::join(results[island], ","),
                                scene.part.top(),
                                box.lower.x,
                                box.upper.x,
                                box.lower.y,
                                box.upper.y);
        table.append(rows);
      }

      Json
      save() override
      {
        return is_on ? table.save() : Json();
      }

      void
      finish(Json & /*summary*/) override
      {
        save();
      }

    private:
      /// The temperature, or -infinity where the rim's polygon cuts across a curved wall's powder.
      double
      read(const View &view, const Vec3 &point, const double time) const
      {
        return view.temperature(point, time, tolerance).value_or(-infinity);
      }

      /// The scale of the errors that are allowed, from a rough look. Collective.
      double
      highest_rise(const Scene &scene, const Top &top, const double time) const
      {
        const auto        view  = scene.view({time, time, infinity});
        const std::size_t count = (top.samples.size() + rough_stride - 1) / rough_stride;
        double            rise  = least_rise;
        for (const std::vector<double> &found : share_out(count, 32, [&](const std::size_t i) {
               return std::vector{read(*view, top.samples[i * rough_stride].point, time)};
             }))
          rise = std::max(rise, found[0] - process->material.platform_temperature);
        return rise;
      }

      /// An island's mean, its highest temperature, and the x and y of that, from the @p values at
      /// the top's samples. Nothing for a sliver in which no point could be read.
      std::vector<double>
      summarize(const View                             &view,
                const double                            time,
                const Top                              &top,
                const std::size_t                       island,
                const std::vector<std::vector<double>> &values) const
      {
        double area = 0, integral = 0, hottest = -infinity;
        Vec3   place;
        for (std::size_t s = top.firsts[island]; s < top.firsts[island + 1]; ++s)
          if (const double value = values[s][0]; value > -infinity)
            {
              area += top.samples[s].area;
              integral += top.samples[s].area * value;
              if (value > hottest)
                std::tie(hottest, place) = std::pair(value, top.samples[s].point);
            }
        if (area == 0)
          return {};

        // A compass search climbs from the hottest sample. Each move must gain more than rounding
        // could, so that it neither wanders over an even top nor depends on the number of ranks.
        constexpr double least_gain = 1e-6;
        for (double step = top.spacing / 2; step >= last_step * std::min(top.spacing, top.sigma);)
          {
            const Vec3 from    = place;
            bool       has_won = false;
            for (const Vec3 &way : {Vec3{1, 0, 0}, Vec3{-1, 0, 0}, Vec3{0, 1, 0}, Vec3{0, -1, 0}})
              {
                const Vec3 point = nearest_in(top.islands[island], from + step * way);
                if (const double value = read(view, point, time);
                    value > hottest + least_gain * std::abs(hottest))
                  std::tie(hottest, place, has_won) = std::tuple(value, point, true);
              }
            step = has_won ? step : step / 2;
          }
        return {integral / area, hottest, place.x, place.y};
      }

      bool           is_on;
      double         tolerance = 0;
      const Process *process   = nullptr;
      ResultTable    table;

      /// For each layer but the last, the time at which its top is read.
      std::vector<double> times;
    };

    const bool registered =
      Registry<Postprocessor>::add<InterlayerTemperature>("interlayer temperature");
  } // namespace
} // namespace saiga
