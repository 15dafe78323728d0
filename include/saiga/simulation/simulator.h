#pragma once

#include <saiga/base/json.h>
#include <saiga/postprocess/scene.h>
#include <saiga/simulation/case.h>
#include <saiga/windows/time_stepping/energy.h>

#include <functional>

namespace saiga
{
  /// Takes a case through time, and shows its temperature as one Scene after the other. It writes
  /// no files. All calls are collective.
  class Simulator
  {
  public:
    using Observer = std::function<void(const Scene &)>;

    /// The first time from a given one on at which somebody expects to look.
    using NextLook = std::function<double(double)>;

    /// For the refinement that the @p setup asks for, which must outlive the result. If a state
    /// was @p saved, it is that of the run that saved it, and ready for restore(). Refuses a mesh
    /// that is too large.
    static std::unique_ptr<Simulator>
    make(const Case &setup, NextLook next_look, const Json &saved = {});

    /// For a whole-part level that is fine enough to need no windows, whatever the refinement.
    /// After a LayerTooLarge, its state can still be saved.
    static std::unique_ptr<Simulator>
    on_one_mesh(const Case &setup);

    virtual ~Simulator() = default;

    /// Shows the next scene, or a few, to @p observe. Returns false, and does nothing, at the end
    /// time.
    virtual bool
    advance(const Observer &observe) = 0;

    /// Shows the scene at the end time, and completes the energy balance.
    virtual void
    finish(const Observer &observe) = 0;

    /// The steps and the DoFs are those of the whole-part level.
    struct Progress
    {
      double       time  = 0;
      int          layer = 0, most_dofs = 0, most_cells = 0;
      std::int64_t steps = 0, pulses = 0;
      Energy       energy;
    };

    const Progress &
    progress() const
    {
      return done;
    }

    virtual Json
    save() = 0;

    virtual void
    restore(const Json &saved) = 0;

  protected:
    Progress done;
  };
} // namespace saiga
