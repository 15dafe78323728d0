#include <saiga/base/system/scripts.h>

#include <dlfcn.h>
#include <fcntl.h>
#include <fmt/format.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cstring>
#include <filesystem>

namespace saiga
{
  namespace
  {
    /// The scripts lie at a fixed place from the library, whether it is installed or just built.
    std::filesystem::path
    find_script(const std::string &name)
    {
      Dl_info library{};
      dladdr(reinterpret_cast<void *>(&run_script), &library);
      const std::filesystem::path folder =
        std::filesystem::canonical(library.dli_fname).parent_path();
      const std::filesystem::path built = folder / "share/saiga" / name;
      return std::filesystem::exists(built) ? built : folder / SAIGA_DATA_FROM_LIBRARY / name;
    }

    std::string
    read_to_end(const int file)
    {
      std::string               text;
      std::array<char, 1 << 16> piece{};
      for (ssize_t n = 0;
           (n = read(file, piece.data(), piece.size())) > 0 || (n < 0 && errno == EINTR);)
        text.append(piece.data(), std::max<ssize_t>(n, 0));
      return text;
    }
  } // namespace

  std::string
  run_script(const std::string &name, const std::vector<std::string> &arguments)
  {
    const char *const        chosen = std::getenv("SAIGA_PYTHON");
    std::vector<std::string> words{
      chosen != nullptr ? chosen : SAIGA_PYTHON, "-B", find_script(name)};
    words.insert(words.end(), arguments.begin(), arguments.end());
    std::vector<char *> pointers(words.size() + 1);
    for (std::size_t w = 0; w < words.size(); ++w)
      pointers[w] = words[w].data();

    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_CLOEXEC) != 0)
      throw std::system_error(errno, std::generic_category(), "cannot open a pipe");
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
    pid_t     child = 0;
    const int error =
      posix_spawnp(&child, pointers[0], &actions, nullptr, pointers.data(), environ);
    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);
    std::string printed = read_to_end(ends[0]);
    close(ends[0]);
    if (error != 0)
      throw std::runtime_error(fmt::format(
        "cannot start {} ({}). It needs Python with Matplotlib; SAIGA_PYTHON names the interpreter.",
        words[0],
        std::strerror(error)));

    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR)
      continue;
    if (status != 0)
      throw std::runtime_error(
        WIFSIGNALED(status) ?
          "a signal has stopped it." :
          fmt::format("{} failed in {}, which SAIGA_PYTHON may replace.", words[2], words[0]));
    return printed;
  }
} // namespace saiga
