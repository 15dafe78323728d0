cmake_minimum_required(VERSION 3.22)
project(saiga VERSION 1.0.0 LANGUAGES C CXX
  DESCRIPTION "Semi-analytical temperatures for laser powder bed fusion")

option(SAIGA_TESTS "Build the tests, the examples and the benchmark" OFF)
option(SAIGA_FUZZ "Build the libFuzzer targets of the readers, with Clang" OFF)
option(SAIGA_WERROR "Treat compiler warnings as errors" OFF)
option(SAIGA_INSTALL "Install saiga with this project" ${PROJECT_IS_TOP_LEVEL})

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  find_program(SAIGA_CCACHE ccache)
  if(SAIGA_CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
    set(CMAKE_CXX_COMPILER_LAUNCHER ${SAIGA_CCACHE})
  endif()
endif()

include(GNUInstallDirs)
include(contrib/cmake/dependencies.cmake)
add_subdirectory(source)

if(SAIGA_INSTALL)
  include(contrib/cmake/install.cmake)
endif()

if(PROJECT_IS_TOP_LEVEL)
  include(contrib/cmake/documentation.cmake)
endif()

if(SAIGA_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(contrib)
endif()

if(SAIGA_TESTS OR SAIGA_FUZZ)
  add_subdirectory(tests/fuzz)
endif()
