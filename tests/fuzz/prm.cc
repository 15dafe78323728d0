// Parameter files in all three formats. What is accepted must survive being saved and read again.
#include <saiga/base/parameters/parameter_listing.h>
#include <saiga/base/prm_file.h>
#include <saiga/base/text/text_file.h>

#include <algorithm>

#include "base/parameters/file_formats.h"
#include "folder.h"

namespace saiga
{
  namespace
  {
    Parameters
    one_of_each_kind()
    {
      using Kind = Parameters::Kind;
      Parameters parameters;
      parameters.declare_integer("Count", 1, {0, 100}, "");
      parameters.declare_number("Laser/Spot radius", 1, "m", {0, 1e6}, "");
      parameters.declare_flag("Output/Report", true, "");
      parameters.declare_choice("Scan/Model", "file", {"file", "two words"}, "");
      parameters.declare_file("Scan/File/Name", "");
      parameters.declare_numbers("Scan/File/Shift", "", "m", {}, "");
      parameters.declare({"Scan/File/More", Kind::files, "", "", ""});
      parameters.declare({"Output/Probes", Kind::points, "", "m", ""});
      parameters.declare({"Title", Kind::text, "", "", ""});
      return parameters;
    }

    /// An input may include only the files in our folder.
    bool
    includes_other_files(const std::string &bytes)
    {
      const std::string text = without_wide_characters(bytes, "input");
      if (is_parameter_tree(text))
        return false;
      const std::vector<Setting> statements = read_statements(text, "input", "");
      return std::any_of(statements.begin(), statements.end(), [](const Setting &statement) {
        return statement.kind == Setting::Kind::file &&
               statement.value.find('/') != std::string::npos;
      });
    }

    void
    read_twice(const std::string &bytes)
    {
      static const Folder      folder;
      static const std::string included = folder.write("base.prm", "set Count = 3\n");
      Parameters               first    = one_of_each_kind();
      if (!is_accepted([&] {
            if (!includes_other_files(bytes))
              apply_settings(read_prm_file(folder.write("case.prm", bytes)), first);
          }))
        return;
      Parameters        second = one_of_each_kind();
      const std::string saved  = folder.write("saved.prm", list_as_saved_prm(first, folder.path));
      apply_settings(read_prm_file(saved), second);
      for (const Parameters::Entry &entry : first.entries())
        require(first.peek(entry) == second.peek(entry),
                fmt::format(
                  "{} stays '{}', not '{}'", entry.path, first.peek(entry), second.peek(entry)));
    }
  } // namespace
} // namespace saiga

int
LLVMFuzzerTestOneInput(const std::uint8_t *const data, const std::size_t size)
{
  saiga::read_twice(std::string(data, data + size));
  return 0;
}
