#include "folder_record.h"

#include <saiga/base/error.h>
#include <saiga/base/logging.h>
#include <saiga/base/text/strings.h>

#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>

namespace saiga
{
  namespace
  {
    namespace fs = std::filesystem;

    const char *const record_name = ".saiga";

    bool
    can_be_listed(const fs::path &name)
    {
      return name.is_relative() && name.has_filename() &&
             std::count(name.begin(), name.end(), "..") == 0 &&
             name.string().find_first_of({'\n', '\0'}) == std::string::npos;
    }

    bool
    has_name(std::FILE *const file, const fs::path &name)
    {
      struct stat own = {}, named = {};
      return fstat(fileno(file), &own) == 0 && stat(name.c_str(), &named) == 0 &&
             own.st_ino == named.st_ino;
    }
  } // namespace

  FolderRecord::FolderRecord(fs::path folder)
    : folder(std::move(folder))
    , existing_ancestor(this->folder)
  {
    for (std::error_code error;
         existing_ancestor.has_relative_path() && !fs::exists(existing_ancestor, error);)
      existing_ancestor = existing_ancestor.parent_path();
    // Whoever held the lock may have removed the file since we opened it.
    do
      lock();
    while (!has_name(file.get(), this->folder / record_name));

    // Through the locked file itself: on NFS, closing a second handle could free the lock.
    std::string text(fs::file_size(this->folder / record_name), '\0');
    std::rewind(file.get());
    text.resize(std::fread(text.data(), 1, text.size(), file.get()));
    for (const std::string_view line : split(text, '\n'))
      if (!writer.empty() && can_be_listed(line))
        listed.emplace(line);
      else if (!line.empty() &&
               line.find_first_not_of("abcdefghijklmnopqrstuvwxyz") == std::string_view::npos)
        writer = line;
  }

  FolderRecord::~FolderRecord()
  {
    if (!writer.empty())
      return;
    unlink((folder / record_name).c_str());
    file.reset();
    for (fs::path made = folder; made != existing_ancestor && rmdir(made.c_str()) == 0;)
      made = made.parent_path();
  }

  void
  FolderRecord::lock()
  {
    std::error_code error;
    fs::create_directories(folder, error);
    if (!error && access(folder.c_str(), W_OK) == 0)
      file.reset(std::fopen((folder / record_name).c_str(), "a+e"));
    else
      file.reset();
    if (!file)
      throw InputError(
        fmt::format("cannot write to the folder '{}' ({}). Choose another with --output.",
                    folder.string(),
                    error ? error.message() : std::strerror(errno)));
    if (flock(fileno(file.get()), LOCK_EX | LOCK_NB) == 0)
      return;
    if (errno == EWOULDBLOCK)
      throw InputError(fmt::format(
        "the folder '{}' is in use by another saiga process. Wait for it to end, or choose another folder with --output.",
        folder.string()));
    logging::warn(fmt::format("the folder '{}' cannot be locked ({}). Start no other saiga in it.",
                              folder.string(),
                              std::strerror(errno)));
  }

  std::set<std::string>
  FolderRecord::names() const
  {
    const std::lock_guard guard(mutex);
    return listed;
  }

  void
  FolderRecord::start(const std::string &command, const std::set<std::string> &names)
  {
    fs::resize_file(folder / record_name, 0);
    {
      const std::lock_guard guard(mutex);
      listed.clear();
      append(writer = command);
    }
    for (const std::string &name : names)
      add(name);
  }

  void
  FolderRecord::add(const std::string &name)
  {
    const std::lock_guard guard(mutex);
    if (can_be_listed(name) && listed.insert(name).second)
      append(name);
  }

  void
  FolderRecord::append(const std::string &line)
  {
    if (std::fputs((line + '\n').c_str(), file.get()) < 0 || std::fflush(file.get()) != 0)
      throw std::runtime_error(
        fmt::format("cannot write {}: {}.", (folder / record_name).string(), std::strerror(errno)));
  }
} // namespace saiga
