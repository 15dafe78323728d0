#include <saiga/base/output_file.h>

#include <fmt/core.h>

#include <cerrno>
#include <cstring>

namespace saiga
{
  namespace
  {
    void require_written(const bool written, const std::filesystem::path &name)
    {
      if (!written)
        throw std::runtime_error(fmt::format("cannot write {}: {}.", name.string(), std::strerror(errno)));
    }
  }

  void write_file(const std::filesystem::path &name, const std::string_view content)
  {
    const std::filesystem::path draft = name.string() + ".partial";
    try
      {
        GrowingFile file(draft);
        file.append(content);
        file.flush();
        require_written(std::rename(draft.c_str(), name.c_str()) == 0, name);
      }
    catch (const std::exception &)
      {
        std::remove(draft.c_str());
        throw;
      }
  }

  GrowingFile::GrowingFile(std::filesystem::path name) : file_name(std::move(name)), file(std::fopen(file_name.c_str(), "wb"), std::fclose)
  {
    require_written(file != nullptr, file_name);
  }

  void GrowingFile::append(const std::string_view text)
  {
    require_written(std::fwrite(text.data(), 1, text.size(), file.get()) == text.size(), file_name);
  }

  void GrowingFile::flush() { require_written(std::fflush(file.get()) == 0, file_name); }
}
