cmake_minimum_required(VERSION 3.22)
project(thermal_stress CXX)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

find_package(saiga 1.0 REQUIRED)

add_executable(thermal_stress thermal_stress.cc)
target_link_libraries(thermal_stress PRIVATE saiga::saiga)
