find_package(deal.II 9.4 REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
foreach(feature LAPACK MPI P4EST TRILINOS UMFPACK)
  if(NOT DEAL_II_WITH_${feature})
    message(FATAL_ERROR "saiga needs a deal.II with ${feature}; ${DEAL_II_PATH} has none.")
  endif()
endforeach()
set(SAIGA_DEAL_II_FLAVOUR RELEASE)
if(DEAL_II_BUILD_TYPE STREQUAL "Debug"
   OR (CMAKE_BUILD_TYPE STREQUAL "Debug" AND DEAL_II_BUILD_TYPE MATCHES "Debug"))
  set(SAIGA_DEAL_II_FLAVOUR DEBUG)
endif()
include(${CMAKE_CURRENT_LIST_DIR}/deal_target.cmake)

find_path(CLI11_INCLUDE_DIR CLI/CLI.hpp REQUIRED)
find_library(TEXT_CONVERSION boost_locale REQUIRED)
find_library(TEXT_DETECTION icui18n REQUIRED)
set(TEXT_LIBRARIES ${TEXT_CONVERSION} ${TEXT_DETECTION})

find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)
find_package(hwy REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(pugixml REQUIRED)
find_package(TBB REQUIRED)
find_package(ZLIB REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(clipper REQUIRED IMPORTED_TARGET polyclipping)
pkg_check_modules(cminpack REQUIRED IMPORTED_TARGET cminpack)
pkg_check_modules(zip REQUIRED IMPORTED_TARGET libzip)
find_path(CHOLMOD_INCLUDE_DIR cholmod.h PATH_SUFFIXES suitesparse REQUIRED)
find_library(CHOLMOD_LIBRARY cholmod REQUIRED)

# OpenCASCADE's own CMake package needs all of its modules installed, and saiga uses few.
find_path(OPENCASCADE_INCLUDE_DIR STEPControl_Reader.hxx PATH_SUFFIXES opencascade
  HINTS ${DEAL_II_INCLUDE_DIRS} REQUIRED)
find_library(OPENCASCADE_STEP NAMES TKDESTEP TKSTEP HINTS ${OPENCASCADE_INCLUDE_DIR}/../../lib REQUIRED)
set(OPENCASCADE_LIBRARIES ${OPENCASCADE_STEP})
foreach(toolkit TKSTEPBase TKXSBase TKMesh TKShHealing TKTopAlgo TKBRep TKG3d TKMath TKernel)
  find_library(OPENCASCADE_${toolkit} ${toolkit} HINTS ${OPENCASCADE_INCLUDE_DIR}/../../lib REQUIRED)
  list(APPEND OPENCASCADE_LIBRARIES ${OPENCASCADE_${toolkit}})
endforeach()

# The first python3 on the path may not see the distribution's packages.
find_program(SAIGA_PYTHON python3 HINTS /usr/bin DOC "A Python with Matplotlib, for the reports")
