#include <saiga/base/scripts.h>

#include <dlfcn.h>
#include <fmt/format.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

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

    pid_t child = 0;
    if (const int error =
          posix_spawnp(&child, pointers[0], nullptr, nullptr, pointers.data(), environ);
        error != 0)
      return fmt::format("cannot start {} ({}).", words[0], std::strerror(error));
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR)
      continue;
    return status == 0 ? "" : words[2] + " failed.";
  }
} // namespace saiga
