find_package(deal.II 9.4 REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
foreach(feature MPI P4EST TRILINOS)
  if(NOT DEAL_II_WITH_${feature})
    message(FATAL_ERROR "saiga needs a deal.II with ${feature}; ${DEAL_II_PATH} has none.")
  endif()
endforeach()

# deal.II 9.4 exports no usage requirements, so gather them in one target.
if(NOT TARGET saiga::deal.II)
  set(flavour RELEASE)
  if(CMAKE_BUILD_TYPE STREQUAL "Debug" AND DEAL_II_BUILD_TYPE MATCHES "Debug")
    set(flavour DEBUG)
  endif()
  add_library(saiga::deal.II INTERFACE IMPORTED GLOBAL)
  set_target_properties(saiga::deal.II PROPERTIES
    INTERFACE_INCLUDE_DIRECTORIES "${DEAL_II_INCLUDE_DIRS}"
    INTERFACE_COMPILE_DEFINITIONS "${DEAL_II_USER_DEFINITIONS};${DEAL_II_USER_DEFINITIONS_${flavour}}"
    INTERFACE_COMPILE_OPTIONS "-fopenmp-simd"
    INTERFACE_LINK_LIBRARIES "${DEAL_II_LIBRARIES_${flavour}}")
endif()

find_package(fmt REQUIRED)
find_package(hwy REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(pugixml REQUIRED)
find_package(TBB REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(clipper REQUIRED IMPORTED_TARGET polyclipping)

find_path(CHOLMOD_INCLUDE_DIR cholmod.h PATH_SUFFIXES suitesparse REQUIRED)
find_library(CHOLMOD_LIBRARY cholmod REQUIRED)
add_library(saiga::cholmod INTERFACE IMPORTED)
set_target_properties(saiga::cholmod PROPERTIES
  INTERFACE_INCLUDE_DIRECTORIES ${CHOLMOD_INCLUDE_DIR}
  INTERFACE_LINK_LIBRARIES ${CHOLMOD_LIBRARY})

find_package(ZLIB REQUIRED)
find_library(ASSIMP_LIBRARY assimp REQUIRED)
add_library(saiga::assimp INTERFACE IMPORTED)
set_target_properties(saiga::assimp PROPERTIES INTERFACE_LINK_LIBRARIES ${ASSIMP_LIBRARY})

# The first python3 on the path may not see the distribution's packages.
find_program(SAIGA_PYTHON python3 HINTS /usr/bin DOC "A Python with Matplotlib, for the reports")
