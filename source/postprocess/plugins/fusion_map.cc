#include <saiga/base/parallel/share_out.h>
#include <saiga/base/system/stopwatch.h>
#include <saiga/base/threads.h>
#include <saiga/base/tolerances.h>
#include <saiga/postprocess/maps/layer_start.h>
#include <saiga/postprocess/scenes/window_scene.h>
#include <saiga/scan/moves.h>

#include "fusion/freezing.h"
#include "postprocess/maps/fusion_results.h"
#include "postprocess/spacing.h"
#include "scan/emitter.h"
#include "standard_output.h"

namespace saiga
{
  // These names are part of the checkpoint format.
  NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(InitialHeat::Level, columns, values)
  NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(InitialHeat, levels, is_lasting, time, fresh, platform)

  namespace
  {
    const std::string section = "Output/Fusion/";

    /// The thickness of a path's first layer, or 0 if nothing tells it.
    double
    first_thickness(const Parameters &parameters, const Process &process)
    {
      const std::vector<Layer> &layers = process.path.layers;
      if (layers.size() > 1)
        return layers[1].top - layers[0].top;
      if (const double given = parameters.number("Scan/Layers/Thickness"); given > 0)
        return given;
      return process.part->stack() != nullptr ? process.part->stack()->layer_thickness() : 0;
    }

    double
    default_spacing(const Process &process)
    {
      // A square is wider than a pool, and a large part has at most so many along a side.
      constexpr double half_widths = 2.4, most_squares = 128;

      const Vec3 size  = process.part->bounding_box().size();
      double     least = std::max(size.x, size.y) / most_squares;
      for (std::size_t beam = 0; beam < process.path.beams.size(); ++beam)
        if (const std::vector<Move> &moves = process.path.beams[beam].moves; !moves.empty())
          {
            const Emitter emitter(process.path, beam, process.laser);
            const Move   &move = moves[moves.size() / 2];
            least              = std::max(
              least,
              half_widths *
                rough_pool(
                  emitter.pulse(move, move.start, std::max(emitter.absorbed_power(move), 1e-9)),
                  process.material)
                  .half_width);
          }
      return round_up(least);
    }

    /// fusion.vtu, fusion.csv and the verdict: how deep each layer melts, everywhere.
    class FusionMap : public StandardOutput
    {
    public:
      static void
      declare_parameters(Parameters &parameters)
      {
        parameters.declare_flag(
          section + "Enabled",
          true,
          "Whether to map how deep each layer melts, for fusion.vtu and the verdict. With the platform at 0 K, as in the paper, it is off unless it is set.");
        parameters.declare_number(
          section + "Grid spacing",
          0,
          "m",
          {0, 1},
          "The side of the map's squares, whose edges lie on its multiples. With 0, a little more than a pool's width, or more for a large part.");
        parameters.declare_number(
          section + "Required depth",
          0,
          "m",
          {0, 0.01},
          "A place that melts less deep is unfused. With 0, the layer's thickness.");
        parameters.declare_flag(
          section + "Table",
          false,
          "Whether to write fusion.csv, with a row for each square of each layer.");
      }

      using StandardOutput::StandardOutput;

      void
      set_up() override
      {
        // As many squares as this would take most of a gigabyte.
        constexpr double most_squares = 4e6;

        is_on =
          parameters.flag(section + "Enabled") &&
          (process->material.platform_temperature > 0 || parameters.is_set(section + "Enabled"));

        settings = {
          1, 0, 0, Tolerances(parameters.number("Discretization/Accuracy")).fusion_factor};
        if (!is_on)
          return;

        const double spacing     = parameters.number(section + "Grid spacing");
        settings.spacing         = spacing > 0 ? spacing : default_spacing(*process);
        settings.required_depth  = parameters.number(section + "Required depth");
        settings.first_thickness = first_thickness(parameters, *process);
        has_table                = parameters.flag(section + "Table");
        const Vec3 size          = process->part->bounding_box().size() / settings.spacing;
        if (const double count = (size.x + 1) * (size.y + 1); count > most_squares)
          refuse(
            parameters.place(section + "Grid spacing"),
            "a layer would have {:.3g} squares, and the limit is {:g}. Choose a larger spacing.",
            count,
            most_squares);
        require_sensible_spacing(
          *process, settings.spacing, parameters.place(section + "Grid spacing"));

        // The error is estimated at a few places, and at some more in a long build.
        constexpr double fewest_checks = 6, most_checks = 32, seconds_per_check = 10;
        const double     lit = lit_time(process->path, 0, process->end_time);
        const int count      = int(std::min(fewest_checks + lit / seconds_per_check, most_checks));
        checks               = lit_moments(process->path, 0, process->end_time, count);
        checks_per_second    = double(checks.size()) / std::max(lit, 1e-300);
      }

      void
      begin(const Json &saved) override
      {
        process->freezing->layer = -1;
        if (is_on)
          results.emplace(*process, settings.spacing, has_table, saved);

        if (!is_needed())
          return;
        mapper.emplace(*process->part, process->path, process->laser, process->material, settings);
        if (saved.is_null() || saved.at("heat").is_null())
          return;
        plan = mapper->plan(saved.at("layer"), saved.at("heat").at("time"));
        if (plan)
          plan->heat = saved.at("heat");
      }

      double
      next_look(const double time) const override
      {
        return is_needed() ? LayerStart::next_look(
                               *process, time, [&](const int layer) { return is_needed(layer); }) :
                             infinity;
      }

      void
      watch(const Scene &scene) override
      {
        if (!is_needed())
          return;
        start_layer(LayerStart::of_own_layer(*process, scene), scene);
        if (plan && !squares && plan->strokes[0].move.start < process->end_time)
          {
            map_layer(scene, 1);
            estimate_error(checks);
          }

        if (process->layer_at(scene.end) != scene.layer)
          close_layer();
        start_layer(LayerStart::of_next_layer(*process, scene), scene);
      }

      double
      rehearse(const Scene &scene) override
      {
        // In s of light: about so much of a layer is mapped.
        constexpr double seconds_to_map = 1.5;

        if (!is_needed() || (plan && plan->layer == scene.layer))
          return 0;
        if (!mapper)
          begin({});
        plan.reset();
        squares.reset();
        start_layer(LayerStart::of_own_layer(*process, scene), scene);
        if (!plan || plan->strokes[0].move.start >= process->end_time)
          return 0;

        const double start = plan->heat.time, end = process->end_of_layer(scene.layer),
                     lit      = lit_time(process->path, start, end);
        const double left_out = map_layer(scene, std::min(seconds_to_map / lit, 1.));
        if (!is_on)
          return 0;
        const Stopwatch checking;
        const double    wanted = checks_per_second * lit;
        const auto some = lit_moments(process->path, start, end, wanted > 1.5 ? thread_count() : 1);
        estimate_error(some);
        const double more = checking.seconds() * (wanted / double(some.size()) - 1);
        results->add(*plan, *squares);
        squares->clear();
        return left_out + more;
      }

      /// The present layer is mapped again after a restart, since the run may then end later.
      Json
      save() override
      {
        if (!is_needed())
          return {};
        Json saved     = is_on ? results->save() : Json();
        saved["heat"]  = plan ? Json(plan->heat) : Json();
        saved["layer"] = plan ? plan->layer : -1;
        return saved;
      }

      void
      finish(Json &summary) override
      {
        if (!is_on)
          return;
        close_layer();
        results->finish(summary);
        if (const Json &energy = summary.at("energy_J");
            lacks_conditions && (energy.at("added") != 0 || energy.at("to_surroundings") != 0))
          summary["fusion"]["verdict"].push_back(
            "With this refinement, conditions count up to each layer's first light, but not while it is scanned.");
      }

    private:
      /// Whether it maps, or other outputs need the heat that a layer starts with.
      bool
      is_needed() const
      {
        return is_on || !process->freezing->wanted_layers.empty();
      }

      bool
      is_needed(const int layer) const
      {
        return is_on || process->freezing->wanted_layers.count(layer) > 0;
      }

      /// Takes the heat for a layer's @p start from a @p scene, unless a layer is open.
      void
      start_layer(const std::optional<LayerStart> &start, const Scene &scene)
      {
        if (plan || !start || !is_needed(start->layer) ||
            !(plan = mapper->plan(start->layer, start->time)))
          return;
        const InitialHeat::Temperature temperatures = start->sample_heat(*process, scene, *plan);
        if (is_on)
          results->voxels.read_top(*plan, scene.part.top(), temperatures);
      }

      /// Maps about a @p share of the layer, and returns the seconds that the rest would take.
      double
      map_layer(const Scene &scene, const double share)
      {
        // Unless an end time is set, the last pool may reach its depth after the scan has ended.
        mapper->complete(*plan,
                         parameters.number("Time/End time") > 0 ? process->end_time : infinity);
        const auto *const windows = dynamic_cast<const WindowScene *>(&scene);
        plan->grids.forcing       = windows != nullptr ? &windows->hierarchy.forcing : nullptr;
        lacks_conditions          = windows == nullptr;
        if (windows != nullptr && process->material.transform)
          {
            process->freezing->problem = std::make_shared<FreezingProblem>(
              FreezingProblem{plan->grids, plan->heat, plan->strokes});
            process->freezing->layer = plan->layer;
          }
        squares.emplace();
        if (!is_on)
          return 0;

        SquareMap map = map_squares({plan->grids, plan->heat, plan->strokes}, plan->request, share);
        squares       = std::move(map.squares);

        *process->worst_moments = results->tally.new_records(*plan, *squares);
        return map.seconds_left_out;
      }

      /// Around the beam at those of the @p moments that lie in the layer.
      void
      estimate_error(const std::vector<Moment> &moments)
      {
        std::vector<Vec3> points;
        for (const auto &[time, point] : moments)
          if (process->layer_at(time) == plan->layer)
            points.push_back(point);
        errors.clear();
        for (const std::vector<double> &some :
             share_out(points.size(), 1, [&](const std::size_t p) {
               return LayerMapper::errors_around(*plan, points[p]);
             }))
          errors.insert(errors.end(), some.begin(), some.end());
      }

      void
      close_layer()
      {
        if (squares && is_on)
          {
            results->add(*plan, *squares);
            results->tally.errors.insert(results->tally.errors.end(), errors.begin(), errors.end());
          }
        plan.reset();
        squares.reset();
      }

      bool                  is_on = false, has_table = false, lacks_conditions = false;
      LayerMapper::Settings settings{};
      std::vector<Moment>   checks;
      double                checks_per_second = 0;

      std::optional<LayerMapper>   mapper;
      std::optional<FusionResults> results;

      /// Of the layer that is on top, or about to be.
      std::optional<LayerMapper::Plan> plan;

      std::optional<std::vector<Square>> squares;
      std::vector<double>                errors;
    };

    const bool registered = Registry<Postprocessor>::add<FusionMap>("fusion");
  } // namespace
} // namespace saiga
