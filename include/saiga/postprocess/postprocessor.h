#pragma once

#include <saiga/base/registry.h>
#include <saiga/postprocess/temperature_field.h>
#include <saiga/scan/path.h>

#include <nlohmann/json.hpp>

#include <filesystem>

namespace saiga
{
  using Json = nlohmann::json;

  /// What is simulated, and where the results go.
  struct Process
  {
    Material material;
    Laser    laser;
    /// The whole part, with all its layers.
    std::shared_ptr<const Part> part;
    ScanPath                    path;
    double                      end_time = 0;
    std::filesystem::path       directory;

    /// The layers that appear by the end time.
    int
    n_layers() const;
    double
    end_of_layer(int layer) const;
    std::vector<Move>
    moves_of_layer(int layer) const;
    double
    least_spot_radius() const;
  };

  /// A plugin that watches a run. All registered ones take part, so one that is optional has a
  /// parameter that turns it on. Every call is made on every rank.
  class Postprocessor
  {
  public:
    virtual ~Postprocessor() = default;

    /// Comes first, and may refuse the input. It must not touch any file. @p process outlives us.
    virtual void
    prepare(const Process & /*process*/)
    {}

    /// Opens the output. @p saved is null, or on resuming what save() returned.
    virtual void
    begin(const Json & /*saved*/)
    {}

    /// Sees each step once, in the order of time.
    virtual void
    observe(const TemperatureField &field) = 0;

    /// What begin() needs to go on from here, on any number of ranks. The first rank's is kept.
    virtual Json
    save()
    {
      return {};
    }

    /// Closes the output, and may add to summary.json.
    virtual void
    finish(Json & /*summary*/)
    {}
  };

  /// The multiples of an interval, each of which is handed out once.
  class OutputTimes
  {
  public:
    OutputTimes() = default;

    /// An @p interval of 0 gives no times. Refuses, at @p place, more than @p limit of them.
    OutputTimes(double interval, double end_time, double limit, const std::string &place);

    /// The times that fall in this step.
    std::vector<double>
    take(const TemperatureField &field);

    Json
    save() const
    {
      return {interval, next};
    }

    void
    restore(const Json &saved);

  private:
    double interval = 0, next = 0;
  };

  /// Refuses, at @p place, a grid that is finer than a fiftieth of the spot radius, or than its
  /// indices allow.
  void
  require_sensible_spacing(const Process &process, double spacing, const std::string &place);

  /// The least of 1, 2 or 5 times a power of ten that is not below @p value.
  double
  round_up(double value);
} // namespace saiga
