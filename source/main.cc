#include <saiga/simulation/commands.h>

int
main(int argc, char **argv)
{
  return saiga::run_program(argc, argv);
}
