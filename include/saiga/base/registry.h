#pragma once

#include <saiga/base/parameters.h>

#include <map>

/// Every library that includes this header says which plugin interface it was built for. The
/// number rises when a plugin has to be compiled again.
extern "C" __attribute__((used, visibility("default"))) inline const int saiga_plugin_interface = 1;

namespace saiga
{
  /// The plugins that implement @p Interface. A plugin class has
  ///
  ///     static void declare_parameters(Parameters &);
  ///     explicit Plugin(const Parameters &);
  ///
  /// and registers itself with one line at namespace scope:
  ///
  ///     const bool registered = Registry<Interface>::add<Plugin>("name");
  template <typename Interface>
  class Registry
  {
  public:
    template <typename Plugin>
    static bool
    add(const std::string &name)
    {
      const auto make = [](const Parameters &parameters) -> std::unique_ptr<Interface> {
        return std::make_unique<Plugin>(parameters);
      };
      return plugins().emplace(name, Functions{&Plugin::declare_parameters, make}).second;
    }

    static std::vector<std::string>
    names()
    {
      std::vector<std::string> all;
      for (const auto &plugin : plugins())
        all.push_back(plugin.first);
      return all;
    }

    static void
    declare_parameters(Parameters &parameters)
    {
      for (const auto &plugin : plugins())
        plugin.second.declare(parameters);
    }

    static std::unique_ptr<Interface>
    make(const std::string &name, const Parameters &parameters)
    {
      return plugins().at(name).make(parameters);
    }

  private:
    struct Functions
    {
      void (*declare)(Parameters &);
      std::unique_ptr<Interface> (*make)(const Parameters &);
    };

    static std::map<std::string, Functions> &
    plugins()
    {
      static std::map<std::string, Functions> all;
      return all;
    }
  };
} // namespace saiga
