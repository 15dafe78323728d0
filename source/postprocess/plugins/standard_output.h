#pragma once

#include <saiga/postprocess/result_table.h>

namespace saiga
{
  /// What saiga's own outputs share. They do not mind if scenes are skipped, so a forecast can time
  /// their real work.
  class StandardOutput : public Postprocessor
  {
  public:
    explicit StandardOutput(const Parameters &parameters)
      : parameters(parameters)
    {}

    void
    prepare(const Process &given) final
    {
      process = &given;
      set_up();
    }

    double
    rehearse(const Scene &scene) override
    {
      if (!std::exchange(has_begun, true))
        begin({});
      watch(scene);
      return 0;
    }

    void
    finish(Json & /*summary*/) override
    {
      save();
    }

  protected:
    /// See Postprocessor::prepare().
    virtual void
    set_up() = 0;

    const Parameters &parameters;
    const Process    *process = nullptr;

  private:
    bool has_begun = false;
  };
} // namespace saiga
