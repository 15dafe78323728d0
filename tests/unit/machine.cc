#include <saiga/base/system/machine.h>

#include <gtest/gtest.h>
#include <unistd.h>

#include <cmath>
#include <fstream>
#include <map>

namespace saiga
{
  namespace
  {
    GroupLimits
    limits_with(const std::string &groups, std::map<std::string, std::string> files)
    {
      const std::filesystem::path root   = testing::TempDir() + "saiga_" + std::to_string(getpid());
      files["../../../proc/self/cgroup"] = groups;
      for (const auto &[name, text] : files)
        {
          const auto file = (root / "sys/fs/cgroup" / name).lexically_normal();
          std::filesystem::create_directories(file.parent_path());
          std::ofstream(file) << text << '\n';
        }
      const GroupLimits limits(root);
      std::filesystem::remove_all(root);
      return limits;
    }

    TEST(ControlGroup, TheLeastLimitAboveAJobHolds)
    {
      const GroupLimits limits = limits_with("0::/job/step",
                                             {{"job/step/cpu.max", "max 100000"},
                                              {"job/cpu.max", "250000 100000"},
                                              {"cpu.max", "800000 100000"},
                                              {"job/step/memory.max", "2000000000"},
                                              {"job/memory.max", "max"}});
      EXPECT_EQ(limits.cores, 2.5);
      EXPECT_EQ(limits.bytes, 2e9);
    }

    TEST(ControlGroup, AContainerOfVersionOneSeesItsGroupAsTheRoot)
    {
      const GroupLimits limits = limits_with("4:memory:/docker/a\n3:cpu,cpuacct:/docker/a\n0::/",
                                             {{"cpu,cpuacct/cpu.cfs_quota_us", "150000"},
                                              {"cpu,cpuacct/cpu.cfs_period_us", "50000"},
                                              {"memory/memory.limit_in_bytes", "1000000000"}});
      EXPECT_EQ(limits.cores, 3);
      EXPECT_EQ(limits.bytes, 1e9);
    }

    TEST(ControlGroup, MayHaveNoLimits)
    {
      const GroupLimits limits = limits_with(
        "1:cpu:/", {{"cpu/cpu.cfs_quota_us", "-1"}, {"cpu/cpu.cfs_period_us", "100000"}});
      EXPECT_TRUE(std::isinf(limits.cores) && std::isinf(limits.bytes));
    }

    TEST(Caches, TakeAtMostHalfOfTheMemory)
    {
      for (const double bytes : {0.5e9, 1e9, 2e9})
        EXPECT_LT(1.6e9 * cache_share(bytes), bytes / 2);
      EXPECT_EQ(cache_share(4e9), 1);
      EXPECT_GT(cache_share(0), 0);
    }
  } // namespace
} // namespace saiga
