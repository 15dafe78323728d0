#include <saiga/base/logging.h>
#include <saiga/postprocess/watcher.h>
#include <saiga/scan/moves.h>

#include "alloy_pools.h"
#include "base/evenly_spread.h"

namespace saiga
{
  namespace
  {
    /// Estimates the error of an alloy's pools, which the estimate of the temperatures says nothing
    /// of. It falls in proportion to the cells, so it is the difference to cells twice as large.
    class PoolError : public Watcher
    {
    public:
      static void
      declare_parameters(Parameters &)
      {}

      explicit PoolError(const Parameters &parameters)
        : is_on(parameters.flag("Discretization/Estimate error"))
      {}

      void
      prepare(const Process &given) override
      {
        process = &given;
      }

      void
      begin(const Json &saved) override
      {
        constexpr std::size_t most_layers = 3;

        if (!saved.is_null())
          error = saved.get<double>();
        const std::set<int>   &wanted = process->freezing->wanted_layers;
        const std::vector<int> layers(wanted.begin(),
                                      wanted.lower_bound(is_on ? process->n_layers() : 0));
        for (const int layer : evenly_spread(layers, most_layers))
          for (const Moment &moment : lit_moments(
                 process->path, process->path.layers[layer].start, process->end_of_layer(layer), 1))
            times.push_back(moment.time);
      }

      double
      next_look(double) const override
      {
        return infinity;
      }

      void
      watch(const Scene &scene) override
      {
        const FreezingProblem *const problem = process->freezing->of(scene.layer);
        for (const double time : times)
          if (problem != nullptr && time >= scene.start - time_slack(time) &&
              scene.has_reached(time))
            compare({*problem, &scene.part}, time);
      }

      Json
      save() override
      {
        return error ? Json(*error) : Json();
      }

      void
      finish(Json &summary) override
      {
        if (!error)
          return;
        summary["estimated_pool_error"] = *error;
        logging::info(fmt::format(
          "The estimated error of the pools' sizes and of the times that metal is molten is {:.2g} %.",
          100 * *error));
      }

    private:
      void
      compare(AlloyPools finder, const double time)
      {
        const auto longest = [&] {
          MeltPool   found{};
          const auto all = finder.at({time}, {});
          for (const MeltPool &pool : all[0])
            found = pool.length > found.length ? pool : found;
          return found;
        };
        const MeltPool own    = longest();
        finder.is_coarse      = true;
        const MeltPool coarse = longest();
        for (const auto size : {&MeltPool::length, &MeltPool::width, &MeltPool::depth})
          if (own.*size > 0)
            error = std::max(error.value_or(0), std::abs(coarse.*size / own.*size - 1));
      }

      bool                  is_on;
      const Process        *process = nullptr;
      std::vector<double>   times;
      std::optional<double> error;
    };

    const bool registered = Registry<Postprocessor>::add<PoolError>("pool error");
  } // namespace
} // namespace saiga
