#include <saiga/base/parallel/share_out.h>
#include <saiga/base/ranks.h>
#include <saiga/base/threads.h>
#include <saiga/postprocess/detail.h>
#include <saiga/postprocess/vtk.h>

#include <boost/range/algorithm.hpp>

#include "postprocess/maps/peak_schedule.h"
#include "postprocess/rise_shares.h"
#include "standard_output.h"

namespace saiga
{
  namespace
  {
    /// A square of the peak map, and the point whose peak it shows.
    struct PeakSquare
    {
      Vec3 center, point;
    };

    /// A point of a track in a square. The hotter track comes first, and then the nearer one.
    struct TrackPoint
    {
      std::pair<long, double> rank;
      Vec3                    point;
    };

    /// The peak under a beam grows with its power, and with the root of the time that it stays.
    long
    heat_class(const Move &move, const double radius)
    {
      // Classes are steps of 10 %, which keeps rounding from telling equal tracks apart.
      constexpr double classes_per_e_fold = 10;

      const double stay = (move.end - move.start) *
                          std::min(1., radius / std::max(norm(move.to - move.from), 1e-3 * radius));
      return std::lround(classes_per_e_fold * std::log(move.power * std::sqrt(stay)));
    }

    /// The squares of this @p size on the @p part as it is at a @p layer, @p depth below its top.
    /// Each is read at its centre.
    ///
    /// With @p follows_path, a square that a beam crosses is read on the hottest track in it, since
    /// tracks may be far thinner than squares. Those that are crossed but have their centre outside
    /// the part then come last.
    std::vector<PeakSquare>
    peak_squares(const Process &process,
                 const int      layer,
                 const Part    &part,
                 const double   size,
                 const double   depth,
                 const bool     follows_path)
    {
      // In squares. A point this near to the part lies on its surface, but for rounding.
      constexpr double tolerance = 1e-3;
      // A track is sampled this often in the length of a square, so that it misses only those whose
      // corner it clips.
      constexpr double samples_per_square = 2;
      // A stroke is cooler at its start than further on. So it is read after this many spot radii,
      // or half of its length.
      constexpr double warming_radii = 8;

      const Box   &box = process.part->bounding_box();
      const Triple count{
        int(std::ceil(box.size().x / size)), int(std::ceil(box.size().y / size)), 1};
      const double z = part.top() - depth, radius = process.least_spot_radius();
      const auto   center_of = [&](const Triple &i) {
        return Vec3{box.lower.x + (i[0] + 0.5) * size, box.lower.y + (i[1] + 0.5) * size, z};
      };
      const auto square_of = [&](const Vec3 &x) {
        return Triple{std::clamp(int((x.x - box.lower.x) / size), 0, count[0] - 1),
                      std::clamp(int((x.y - box.lower.y) / size), 0, count[1] - 1),
                      0};
      };
      const auto is_inside = [&](const Vec3 &x) {
        return part.locate(x, tolerance * size).has_value();
      };

      std::map<Triple, TrackPoint> crossed;
      for (const Move &move : follows_path ? process.moves_of_layer(layer) : std::vector<Move>())
        {
          const Vec3 from{move.from.x, move.from.y, z}, to{move.to.x, move.to.y, z};
          const long heat = heat_class(move, radius);
          for (int n = int(samples_per_square * norm(to - from) / size) + 1, k = 0; k < n; ++k)
            {
              const Vec3   sample = between(from, to, (k + 0.5) / n);
              const Triple square = square_of(sample);
              const Vec3   center = center_of(square),
                         nearest  = nearest_on_segment(
                           center,
                           between(
                             from, to, std::min(0.5, warming_radii * radius / norm(to - from))),
                           to),
                         point = square_of(nearest) == square ? nearest : sample;
              const TrackPoint own{{-heat, norm(point - center)}, point};
              if (const auto best = crossed.find(square);
                  (best == crossed.end() || own.rank < best->second.rank) && is_inside(point))
                crossed[square] = own;
            }
        }

      std::vector<PeakSquare> squares, on_rim;
      for_each_index({}, count, [&](const Triple &i) {
        const Vec3 center = center_of(i);
        if (const auto best = crossed.find(i); best != crossed.end())
          (is_inside(center) ? squares : on_rim).push_back({center, best->second.point});
        else if (is_inside(center))
          squares.push_back({center, center});
      });
      squares.insert(squares.end(), on_rim.begin(), on_rim.end());
      return squares;
    }

    /// peak_temperature.pvd: for each layer, the highest temperature while it was on top.
    class PeakTemperature : public StandardOutput
    {
    public:
      static void
      declare_parameters(Parameters &parameters)
      {
        parameters.declare_flag(
          "Output/Peak temperature/Enabled",
          true,
          "Whether to write peak_temperature.pvd, with a map for each layer. In an alloy or a build it is only a sample by default: see Output/Detail.");
        parameters.declare_number(
          "Output/Peak temperature/Grid spacing",
          0,
          "m",
          {0, 1},
          "The size of the map's squares. With 0, there are 64 along the part, and if they are wider than the spot, each is read on a track that crosses it.");
        parameters.declare_number("Output/Peak temperature/Depth",
                                  0,
                                  "m",
                                  {0, 10},
                                  "How far below the top of the layer the map lies.");
      }

      using StandardOutput::StandardOutput;

      void
      set_up() override
      {
        // With constant properties, a build of so many layers is mapped whole.
        constexpr int few_layers = 3;

        if (!is_on)
          return;
        spacing   = parameters.number("Output/Peak temperature/Grid spacing");
        depth     = parameters.number("Output/Peak temperature/Depth");
        is_sample = detail.emplace(parameters, *process).is_sample && spacing == 0 && depth == 0 &&
                    (process->material.transform || process->n_layers() > few_layers);
        trains.emplace(process->path, process->laser);
        const Vec3 size = process->part->bounding_box().size();
        if (spacing == 0)
          {
            spacing      = std::max(size.x, size.y) / 64;
            follows_path = spacing > 2 * process->least_spot_radius();
          }
        if (const double count = std::ceil(size.x / spacing) * std::ceil(size.y / spacing);
            count > 4e6)
          refuse(parameters.place("Output/Peak temperature/Grid spacing"),
                 "the map would have {:.3g} points, and the limit is 4e6. Choose a larger spacing.",
                 count);
        if (depth > size.z)
          refuse(parameters.place("Output/Peak temperature/Depth"),
                 "{:g} m is below the part, which is {:g} m high. Check the unit.",
                 depth,
                 size.z);
      }

      void
      begin(const Json &saved) override
      {
        if (!is_on)
          return;
        series.open(
          process->directory, "peak_temperature", saved.is_null() ? saved : saved.at("frames"));
        if (saved.is_null())
          return;
        highest = saved.at("highest");
        peaks   = saved.at("peaks").get<std::vector<double>>();
        for (const Json &point : saved.value("places", Json::array()))
          places.push_back({point.at(0), point.at(1), point.at(2)});
        if (const int number = saved.at("layer"); number >= 0)
          start_layer(number, process->part->up_to(process->path.layers[number].top));
      }

      double
      next_look(const double time) const override
      {
        if (!is_on || (is_sample && !is_whole(process->n_layers() - 1)))
          return infinity;
        return detail->next_lit(
          is_sample ? std::max(time, process->path.layers[process->n_layers() - 1].start) : time);
      }

      void
      watch(const Scene &scene) override
      {
        if (!is_on)
          return;
        if (scene.layer != layer)
          {
            write_map();
            places.clear();
            for (const Moment &moment : *process->worst_moments)
              if (is_sample && process->layer_at(moment.time) == scene.layer)
                places.push_back(moment.point);
            if (is_whole(scene.layer) || !places.empty())
              start_layer(scene.layer, scene.part);
          }

        // By their first times, since points that the beam passes together need the same windows.
        std::vector<std::pair<double, std::size_t>> due;
        for (std::size_t p = 0; p < squares.size(); ++p)
          if (const std::vector<double> own = times_in(scene, times[p]); !own.empty())
            due.emplace_back(own[0], p);
        std::sort(due.begin(), due.end());
        const auto found = share_out(due.size(), 2, [&](const std::size_t d) {
          return std::vector{peak_of(scene, due[d].second)};
        });
        for (std::size_t d = 0; d < due.size(); ++d)
          peaks[due[d].second] = found[d][0];
      }

      Json
      save() override
      {
        Json points = Json::array();
        for (const Vec3 &place : places)
          points.push_back({place.x, place.y, place.z});
        return is_on ? Json{{"frames", series.save()},
                            {"places", points},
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
        if (is_sample)
          summary["sampled_outputs"].push_back("peak_temperature.pvd");
      }

    private:
      /// Those of some @p sorted times that lie in a @p scene.
      static std::vector<double>
      times_in(const Scene &scene, const std::vector<double> &sorted)
      {
        const auto first = boost::lower_bound(sorted, scene.start - time_slack(scene.start));
        return {first, std::find_if(first, sorted.end(), [&](const double time) {
                  return !scene.has_reached(time);
                })};
      }

      /// A rough look finds the times that may hold the peak, and only those get a close one.
      double
      peak_of(const Scene &scene, const std::size_t square) const
      {
        const Vec3  &point    = squares[square].point;
        const double platform = process->material.platform_temperature;
        const auto   rises_at = [&](std::vector<double> at, const double scale) {
          // In an alloy, a look at a single point goes finer than a whole map can afford.
          const Vec3 extent{process->material.transform ? 1e-3 * spacing : 0, 0};
          const auto view   = scene.view({at.front(), at.back(), scale, {point, point + extent}});
          const auto course = view->course(point, 1e-3 * spacing);
          for (double &entry : at)
            entry = course->at(entry).temperature() - platform;
          return at;
        };

        // A rough rise lacks the share of the walls. That share changes slowly, so only times
        // near the highest rough rise can rival it.
        constexpr double rival_share = 0.7;

        const std::vector<double> due   = times_in(scene, times[square]),
                                  rough = rises_at(due, infinity);
        const double        known = peaks[square] - platform, likely = *boost::max_element(rough);
        std::vector<double> close;
        for (std::size_t t = 0; t < rough.size(); ++t)
          if (rough[t] >= std::max(rival_share * likely, least_share_of_rough_reading * known))
            close.push_back(due[t]);
        if (close.empty())
          return peaks[square];

        const double least = 0.25 * (process->material.liquidus_temperature - platform);
        close              = rises_at(close, std::max({known, likely, least}));
        return platform + std::max(known, *boost::max_element(close));
      }

      std::vector<PeakSquare>
      squares_on(const int number, const Part &part) const
      {
        const std::vector<PeakSquare> all =
          peak_squares(*process, number, part, spacing, depth, follows_path);
        std::vector<bool> is_wanted(all.size());
        for (std::size_t s = 0; s < all.size() && is_whole(number); ++s)
          is_wanted[s] = detail->has_point({all[s].point.x, all[s].point.y, part.top()});
        for (const Vec3 &place : all.empty() ? std::vector<Vec3>() : places)
          {
            const auto is_nearer = [&](const PeakSquare &a, const PeakSquare &b) {
              return norm(a.point - place) < norm(b.point - place);
            };
            is_wanted[boost::min_element(all, is_nearer) - all.begin()] = true;
          }

        std::vector<PeakSquare> wanted;
        for (std::size_t s = 0; s < all.size(); ++s)
          if (is_wanted[s])
            wanted.push_back(all[s]);
        return wanted;
      }

      /// A sample has the last layer, if its properties are constant, and else only the worst
      /// places.
      bool
      is_whole(const int number) const
      {
        return is_sample ? !process->material.transform && number + 1 == process->n_layers() :
                           detail->has_layer(number);
      }

      void
      start_layer(const int number, const Part &part)
      {
        layer   = number;
        squares = squares_on(number, part);
        peaks.resize(squares.size(), process->material.platform_temperature);
        const PeakSchedule schedule(*process, *trains, layer, accuracy);
        times.resize(squares.size());
        parallel_for(squares.size(), 64, [&](const std::size_t p) {
          times[p] = schedule.times(squares[p].point);
        });
      }

      void
      write_map()
      {
        if (layer < 0)
          return;
        vtk::Grid  grid({"peak_temperature"});
        const auto share = ranks::share_of(squares.size());
        for (std::size_t p = share.first; p < share.second; ++p)
          {
            const double peak   = peaks[p];
            const auto   corner = [&](const double x, const double y) {
              return grid.add_point(squares[p].center + spacing / 2 * Vec3{x, y}, {peak});
            };
            grid.add_cell(vtk::Shape::quad,
                          {corner(-1, -1), corner(1, -1), corner(1, 1), corner(-1, 1)});
            highest = std::max(highest, peak);
          }
        highest = ranks::max(highest);
        series.add(process->path.layers[layer].start, grid);
        peaks.clear();
        squares.clear();
        layer = -1;
      }

      const bool                 is_on     = parameters.flag("Output/Peak temperature/Enabled");
      const double               accuracy  = parameters.number("Discretization/Accuracy");
      bool                       is_sample = false, follows_path = false;
      double                     spacing = 0, depth = 0, highest = 0;
      std::optional<Detail>      detail;
      vtk::Series                series;
      int                        layer = -1;
      std::optional<PulseTrains> trains;

      /// The worst places of the layer.
      std::vector<Vec3> places;

      /// For each square of the layer.
      std::vector<PeakSquare>          squares;
      std::vector<double>              peaks;
      std::vector<std::vector<double>> times;
    };

    const bool registered = Registry<Postprocessor>::add<PeakTemperature>("peak temperature");
  } // namespace
} // namespace saiga
