cmake_minimum_required(VERSION 3.22)
project(own_indicator CXX)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

find_package(saiga 1.0 REQUIRED)

add_executable(own_indicator own_indicator.cc)
target_link_libraries(own_indicator PRIVATE saiga::saiga)
