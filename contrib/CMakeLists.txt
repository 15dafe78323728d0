# The examples are projects of their own, which the tests build against an installed saiga. Here
# they are compiled too, so that the linters see them.
add_library(saiga_examples OBJECT EXCLUDE_FROM_ALL
  example_plugin/plugin.cc own_indicator/own_indicator.cc tutorial/tutorial.cc)
add_executable(saiga_baselines benchmark/baselines.cc)
foreach(target saiga_examples saiga_baselines)
  saiga_set_up_target(${target})
  target_link_libraries(${target} PRIVATE saiga)
endforeach()
