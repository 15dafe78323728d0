#include <saiga/base/error.h>
#include <saiga/base/output_file.h>

#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "write_watch.h"

namespace saiga
{
  namespace
  {
    void
    require_written(const bool written, const std::filesystem::path &name)
    {
      if (!written)
        throw std::runtime_error(
          fmt::format("cannot write {}: {}.", name.string(), std::strerror(errno)));
    }
  } // namespace

  std::function<void(const std::filesystem::path &)> watch_writing;

  void
  write_file(const std::filesystem::path &name, const std::string_view content)
  {
    const std::filesystem::path draft = name.string() + ".partial";
    if (watch_writing)
      for (const std::filesystem::path &file : {name, draft})
        watch_writing(file);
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

  GrowingFile::GrowingFile(std::filesystem::path name, const std::size_t keep)
    : file_name(std::move(name))
    , length(keep)
  {
    if (watch_writing)
      watch_writing(file_name);
    if (keep > 0)
      {
        if (!std::filesystem::exists(file_name) || std::filesystem::file_size(file_name) < keep)
          refuse(
            file_name.string(),
            "the file had {} bytes at the checkpoint, and some are gone. Put it back, or start again with --overwrite in place of --resume.",
            keep);
        std::filesystem::resize_file(file_name, keep);
      }
    file.reset(std::fopen(file_name.c_str(), keep > 0 ? "ab" : "wb"));
    require_written(file != nullptr, file_name);
  }

  void
  GrowingFile::append(const std::string_view text)
  {
    if (!file)
      throw std::logic_error("a file is written before it is opened.");
    length += text.size();
    require_written(std::fwrite(text.data(), 1, text.size(), file.get()) == text.size(), file_name);
  }

  void
  GrowingFile::flush()
  {
    if (file)
      require_written(std::fflush(file.get()) == 0 &&
                        (fdatasync(fileno(file.get())) == 0 || errno == EINVAL),
                      file_name);
  }
} // namespace saiga
