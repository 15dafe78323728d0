#include <saiga/base/registry.h>
#include <saiga/base/text/strings.h>
#include <saiga/base/text/text_file.h>
#include <saiga/base/version.h>
#include <saiga/commands/commands.h>

#include <dlfcn.h>

namespace saiga
{
  namespace
  {
    /// Reads the marks from the file, since loading it would run code that does not fit.
    void
    require_our_interface(const std::string &file_name)
    {
      auto              mark  = internal::interface_mark;
      const std::string bytes = read_bytes(file_name),
                        words(reinterpret_cast<const char *>(mark.data()),
                              sizeof(mark) - sizeof(int));
      std::size_t at = bytes.find(words);
      if (at == std::string::npos)
        refuse(
          file_name,
          "the library was built for an earlier plugin interface or for none, so it has no new plugin for saiga {}, whose interface is {}. Build it again, against this saiga.",
          version(),
          saiga_plugin_interface);
      for (; at != std::string::npos; at = bytes.find(words, at + 1))
        {
          bytes.copy(reinterpret_cast<char *>(mark.data()), sizeof(mark), at);
          if (mark.back() != saiga_plugin_interface)
            refuse(
              file_name,
              "the library was built for plugin interface {}, and saiga {} has {}. Build it again.",
              mark.back(),
              version(),
              saiga_plugin_interface);
        }
    }

    /// The plugins of a shared library register themselves as it is loaded.
    void
    load_plugin(const std::string &file_name)
    {
      if (std::error_code error; !std::filesystem::is_regular_file(file_name, error))
        refuse(
          file_name,
          "there is no such library. Build it, and check its name, which is relative to the .prm file.");
      require_our_interface(file_name);
      if (dlopen(file_name.c_str(), RTLD_NOW | RTLD_NOLOAD) != nullptr)
        return;

      auto &registrations = internal::registrations();
      registrations.clear();
      if (dlopen(file_name.c_str(), RTLD_NOW) == nullptr)
        refuse(file_name,
               "the library cannot be loaded ({}). Build it against this saiga, which is {}.",
               dlerror(),
               version());
      if (registrations.empty())
        refuse(file_name,
               "the library registers no new plugin. Check that it calls Registry<...>::add.");
      for (const auto &[name, is_new] : registrations)
        if (!is_new)
          refuse(file_name,
                 "the name '{}' is taken by another plugin. Register this one under a new name.",
                 name);
    }
  } // namespace

  Parameters
  make_parameters(const std::vector<Setting> &settings)
  {
    const std::string libraries = "Additional shared libraries";
    Parameters        first     = default_parameters();
    for (const Setting &setting : settings)
      if (setting.kind == Setting::Kind::assignment && fold(setting.path) == fold(libraries))
        apply_settings({setting}, first);
    for (const std::string &name : first.files(libraries))
      at_place(first.place(libraries), [&] { load_plugin(name); });

    Parameters parameters = default_parameters();
    apply_settings(settings, parameters);
    parameters.text(libraries);
    return parameters;
  }
} // namespace saiga
