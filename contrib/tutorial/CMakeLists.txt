cmake_minimum_required(VERSION 3.22)
project(tutorial CXX)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

find_package(saiga 1.0 REQUIRED)

add_executable(tutorial tutorial.cc)
target_link_libraries(tutorial PRIVATE saiga::saiga)
