cmake_minimum_required(VERSION 3.22)
project(example_plugin CXX)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

find_package(saiga 1.0 REQUIRED)

add_library(example_plugin MODULE plugin.cc)
target_link_libraries(example_plugin PRIVATE saiga::saiga)
