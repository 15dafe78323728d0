#pragma once

#include <saiga/postprocess/window_scene.h>
#include <saiga/simulation/simulation.h>

namespace saiga
{
  /// The time loop of the windows: it moves the carrier on, and shows one scene after the other. It
  /// writes no files. All calls are collective.
  class WindowSimulation
  {
  public:
    using Observer = std::function<void(const Scene &)>;

    /// The first time from a given one on at which somebody expects to look.
    using NextLook = std::function<double(double)>;

    /// @p setup must outlive us. With a state that was @p saved, level 0 gets the cells that it
    /// had, but restore() is still to be called.
    WindowSimulation(const Case &setup, NextLook next_look, const Json &saved);

    /// Shows the next scene to @p observe. Returns false, and does nothing, at the end time.
    bool
    advance(const Observer &observe);

    /// Shows the scene at the end time, and completes the energy balance.
    void
    finish(const Observer &observe);

    /// The steps and the DoFs are those of level 0.
    const Simulation::Progress &
    progress() const
    {
      return done;
    }

    /// The entry `windows` of summary.json.
    Json
    summary() const;

    Json
    save() const;

    void
    restore(const Json &saved);

    const Hierarchy &
    levels() const
    {
      return hierarchy;
    }

  private:
    /// Returns the scene's end.
    double
    show(bool is_last, const Observer &observe);

    void
    note(const Carrier::Account &account);

    const Case                         &setup;
    NextLook                            next_look;
    Hierarchy                           hierarchy;
    Carrier                             carrier;
    std::shared_ptr<const BuiltPart>    built;
    std::shared_ptr<const WallDistance> walls;
    Simulation::Progress                done;
    double                              passages = 0;
  };
} // namespace saiga
