#include <saiga/base/error.h>
#include <saiga/base/ranks.h>
#include <saiga/base/threads.h>
#include <saiga/postprocess/result_table.h>
#include <saiga/postprocess/vtk.h>

#include "peak_schedule.h"

namespace saiga
{
  namespace
  {
    /// peak_temperature.pvd: for each layer, the highest temperature while it was on top.
    class PeakTemperature : public Postprocessor
    {
    public:
      static void
      declare_parameters(Parameters &parameters)
      {
        parameters.declare_flag(
          "Output/Peak temperature/Enabled",
          true,
          "Whether to write peak_temperature.pvd, with a map for each layer.");
        parameters.declare_number(
          "Output/Peak temperature/Grid spacing",
          0,
          "m",
          {0, 1},
          "The size of the map's squares. With 0, there are 64 along the part.");
        parameters.declare_number("Output/Peak temperature/Depth",
                                  0,
                                  "m",
                                  {0, 10},
                                  "How far below the top of the layer the map lies.");
      }

      explicit PeakTemperature(const Parameters &parameters)
        : is_on(parameters.flag("Output/Peak temperature/Enabled"))
        , spacing(is_on ? parameters.number("Output/Peak temperature/Grid spacing") : 0)
        , depth(is_on ? parameters.number("Output/Peak temperature/Depth") : 0)
        , depth_place(parameters.place("Output/Peak temperature/Depth"))
        , place(parameters.place("Output/Peak temperature/Grid spacing"))
      {}

      void
      prepare(const Process &given) override
      {
        process         = &given;
        const Vec3 size = given.part->bounding_box().size();
        spacing         = spacing > 0 ? spacing : std::max(size.x, size.y) / 64;
        if (const double count = std::ceil(size.x / spacing) * std::ceil(size.y / spacing);
            count > 4e6)
          refuse(place,
                 "the map would have {:.3g} points, and the limit is 4e6. Choose a larger spacing.",
                 count);
        if (depth > size.z)
          refuse(depth_place,
                 "{:g} m is below the part, which is {:g} m high. Check the unit.",
                 depth,
                 size.z);
      }

      void
      begin(const Json &saved) override
      {
        if (!is_on)
          return remove_result(process->directory / "peak_temperature.pvd");
        series.open(
          process->directory, "peak_temperature", saved.is_null() ? saved : saved.at("frames"));
        if (saved.is_null())
          return;
        highest = saved.at("highest");
        peaks   = saved.at("peaks").get<std::vector<double>>();
        if (const int number = saved.at("layer"); number >= 0)
          start_layer(number, process->part->up_to(process->path.layers[number].top));
      }

      void
      observe(const TemperatureField &field) override
      {
        if (!is_on)
          return;
        if (field.layer() != layer)
          {
            write_map();
            start_layer(field.layer(), field.part());
          }
        const auto first = std::partition_point(looks.begin(), looks.end(), [&](const Look &look) {
          return look.time < field.start() - time_slack(field.start());
        });
        const auto past  = std::partition_point(
          first, looks.end(), [&](const Look &look) { return field.has_reached(look.time); });
        std::vector<double> found(past - first);
        parallel_for(found.size(), 64, [&](const std::size_t i) {
          const auto &[time, p] = first[std::ptrdiff_t(i)];
          found[i]              = field.course(points[p], field.space().locate(locations[p]))
                       .at(last_firing(field, time))
                       .value;
        });
        for (auto look = first; look != past; ++look)
          peaks[first_point + look->point] =
            std::max(peaks[first_point + look->point], found[look - first]);
      }

      Json
      save() override
      {
        ranks::max(peaks);
        return is_on ? Json{{"frames", series.save()},
                            {"layer", layer},
                            {"peaks", peaks},
                            {"highest", highest}} :
                       Json();
      }

      void
      finish(Json &summary) override
      {
        write_map();
        if (is_on)
          summary["peak_map_maximum_K"] = highest;
      }

    private:
      /// Under the beam, the temperature is highest just as a pulse fires.
      double
      last_firing(const TemperatureField &field, const double time) const
      {
        const std::vector<Pulse> &pulses = field.step().pulses;
        const auto                fresh  = field.step().first_fresh();
        const auto                next   = std::partition_point(
          fresh, pulses.end(), [&](const Pulse &pulse) { return pulse.time <= time; });
        if (next != fresh && time - next[-1].time < process->laser.pulse_interval)
          return next[-1].time;
        return next != pulses.end() && next->time - time < process->laser.pulse_interval ?
                 next->time :
                 time;
      }

      /// Each rank takes a share of the points.
      void
      start_layer(const int number, const Part &part)
      {
        layer = number;
        points.clear();
        locations.clear();
        const Box &box = process->part->bounding_box();
        for_each_index(
          {},
          {int(std::ceil(box.size().x / spacing)), int(std::ceil(box.size().y / spacing)), 1},
          [&](const Triple &i) {
            const Vec3 point{box.lower.x + (i[0] + 0.5) * spacing,
                             box.lower.y + (i[1] + 0.5) * spacing,
                             part.top() - depth};
            if (const auto location = part.locate(point, 1e-3 * spacing))
              {
                points.push_back(point);
                locations.push_back(*location);
              }
          });
        peaks.resize(points.size(), process->material.platform_temperature);
        std::size_t past            = 0;
        std::tie(first_point, past) = ranks::share_of(points.size());
        const auto keep_share       = [&](auto &all) {
          all.resize(past);
          all.erase(all.begin(), all.begin() + std::ptrdiff_t(first_point));
        };
        keep_share(points);
        keep_share(locations);
        looks = schedule_looks(*process, layer, points);
      }

      void
      write_map()
      {
        if (layer < 0)
          return;
        vtk::Grid grid({"peak_temperature"});
        for (std::size_t p = 0; p < points.size(); ++p)
          {
            const double peak   = peaks[first_point + p];
            const auto   corner = [&](const double x, const double y) {
              return grid.add_point(points[p] + spacing / 2 * Vec3{x, y}, {peak});
            };
            grid.add_cell(vtk::Shape::quad,
                          {corner(-1, -1), corner(1, -1), corner(1, 1), corner(-1, 1)});
            highest = std::max(highest, peak);
          }
        highest = ranks::max(highest);
        series.add(process->path.layers[layer].start, grid);
        peaks.clear();
      }

      bool           is_on;
      double         spacing, depth, highest = 0;
      std::string    depth_place, place;
      const Process *process = nullptr;
      vtk::Series    series;
      int            layer = -1;
      /// Of all ranks' points. Ours start at `first_point`.
      std::vector<double>   peaks;
      std::size_t           first_point = 0;
      std::vector<Vec3>     points;
      std::vector<Location> locations;
      std::vector<Look>     looks;
    };

    const bool registered = Registry<Postprocessor>::add<PeakTemperature>("peak temperature");
  } // namespace
} // namespace saiga
