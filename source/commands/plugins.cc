#include <saiga/base/error.h>
#include <saiga/base/version.h>
#include <saiga/commands/plugins.h>
#include <saiga/correction/error_indicator.h>
#include <saiga/geometry/model.h>
#include <saiga/postprocess/postprocessor.h>
#include <saiga/scan/model.h>

#include <dlfcn.h>

namespace saiga
{
  namespace
  {
    std::size_t
    n_plugins()
    {
      return Registry<GeometryModel>::names().size() + Registry<ScanModel>::names().size() +
             Registry<ErrorIndicator>::names().size() + Registry<Postprocessor>::names().size();
    }
  } // namespace

  void
  load_plugin(const std::string &file_name)
  {
    if (std::error_code error; !std::filesystem::is_regular_file(file_name, error))
      refuse(
        file_name,
        "there is no such library. Build it, and check its name, which is relative to the .prm file.");
    if (dlopen(file_name.c_str(), RTLD_NOW | RTLD_NOLOAD) != nullptr)
      return;

    internal::clashing_names().clear();
    const std::size_t before  = n_plugins();
    void *const       library = dlopen(file_name.c_str(), RTLD_NOW);
    if (library == nullptr)
      refuse(file_name,
             "the library cannot be loaded ({}). Build it against this saiga, which is {}.",
             dlerror(),
             version());
    if (!internal::clashing_names().empty())
      refuse(file_name,
             "the name '{}' is taken by another plugin. Register this one under a new name.",
             internal::clashing_names()[0]);
    if (n_plugins() == before)
      refuse(
        file_name,
        "the library registers no new plugin. Check that it calls Registry<...>::add, and build it against this saiga, which is {}.",
        version());
    const auto *const built_for =
      static_cast<const int *>(dlsym(library, "saiga_plugin_interface"));
    if (built_for != nullptr && *built_for != saiga_plugin_interface)
      refuse(file_name,
             "the library was built for plugin interface {}, and saiga {} has {}. Build it again.",
             *built_for,
             version(),
             saiga_plugin_interface);
  }
} // namespace saiga
