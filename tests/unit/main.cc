#include <saiga/base/runtime.h>
#include <saiga/base/threads.h>

#include <gtest/gtest.h>

int
main(int argc, char **argv)
{
  testing::InitGoogleTest(&argc, argv);
  const saiga::Runtime runtime(argc, argv);
  saiga::set_thread_count(1);
  return RUN_ALL_TESTS();
}
