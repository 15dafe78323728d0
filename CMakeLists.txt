cmake_minimum_required(VERSION 3.22)
project(saiga VERSION 1.0.0 LANGUAGES C CXX
  DESCRIPTION "Semi-analytical temperatures for laser powder bed fusion")

option(SAIGA_TESTS "Build the tests and the benchmark" ${PROJECT_IS_TOP_LEVEL})
option(SAIGA_WERROR "Treat compiler warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  find_program(CMAKE_CXX_COMPILER_LAUNCHER ccache)
  if(NOT CMAKE_CXX_COMPILER_LAUNCHER)
    set(CMAKE_CXX_COMPILER_LAUNCHER "")
  endif()
endif()

include(GNUInstallDirs)
add_subdirectory(source)

if(SAIGA_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
