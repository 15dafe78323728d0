#include "control_group.h"

#include <cmath>
#include <fstream>

namespace saiga
{
  namespace
  {
    namespace fs = std::filesystem;

    /// The number at a @p position in a file. It is NaN if there is none, or a "max" or a -1.
    /// std::fmin() passes over that.
    double
    number_in(const fs::path &name, const int position = 0)
    {
      std::ifstream file(name);
      double        number = 0;
      for (int i = 0; i <= position; ++i)
        file >> number;
      return file && number > 0 ? number : std::numeric_limits<double>::quiet_NaN();
    }

  } // namespace

  GroupLimits::GroupLimits(const fs::path &root)
  {
    // A line is "number:controllers:group". Version 2 has one, without controllers.
    std::ifstream groups(root / "proc/self/cgroup");
    for (std::string number, controllers, name; std::getline(groups, number, ':') &&
                                                std::getline(groups, controllers, ':') &&
                                                std::getline(groups, name);)
      for (fs::path group = fs::path(name).relative_path();; group = group.parent_path())
        {
          const fs::path in = root / "sys/fs/cgroup" / controllers / group;
          bytes             = std::fmin(bytes, number_in(in / "memory.max"));
          bytes             = std::fmin(bytes, number_in(in / "memory.limit_in_bytes"));
          cores = std::fmin(cores, number_in(in / "cpu.max") / number_in(in / "cpu.max", 1));
          cores = std::fmin(
            cores, number_in(in / "cpu.cfs_quota_us") / number_in(in / "cpu.cfs_period_us"));
          if (group.empty())
            break;
        }
  }
} // namespace saiga
