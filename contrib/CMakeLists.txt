# The examples are projects of their own, which the tests build against an installed saiga. Here
# they are compiled too, so that the linters see them.
add_library(saiga_examples OBJECT EXCLUDE_FROM_ALL
  example_plugin/plugin.cc own_indicator/own_indicator.cc thermal_stress/thermal_stress.cc
  tutorial/tutorial.cc)
add_executable(saiga_baselines benchmark/baselines.cc)
foreach(target saiga_examples saiga_baselines)
  saiga_set_up_target(${target})
  target_link_libraries(${target} PRIVATE saiga)
endforeach()

# The benchmark's part `solvers` compares with MUMPS, which Debian's deal.II brings along.
find_path(MUMPS_INCLUDE_DIR smumps_c.h HINTS ${DEAL_II_INCLUDE_DIRS})
find_library(MUMPS_SINGLE_LIBRARY smumps)
find_library(MUMPS_DOUBLE_LIBRARY dmumps)
if(MUMPS_INCLUDE_DIR AND MUMPS_SINGLE_LIBRARY AND MUMPS_DOUBLE_LIBRARY)
  find_package(LAPACK REQUIRED)
  file(GLOB solver_races CONFIGURE_DEPENDS benchmark/races/*.cc)
  add_executable(saiga_solvers ${solver_races})
  saiga_set_up_target(saiga_solvers)
  target_include_directories(saiga_solvers PRIVATE ${PROJECT_SOURCE_DIR}/source)
  target_include_directories(saiga_solvers SYSTEM PRIVATE ${CHOLMOD_INCLUDE_DIR} ${MUMPS_INCLUDE_DIR})
  target_link_libraries(saiga_solvers PRIVATE
    saiga ${CHOLMOD_LIBRARY} ${MUMPS_SINGLE_LIBRARY} ${MUMPS_DOUBLE_LIBRARY} LAPACK::LAPACK
    ${CMAKE_DL_LIBS})
endif()
