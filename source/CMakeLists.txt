include(dependencies.cmake)

# The warnings and the language level of everything that this project compiles.
function(saiga_set_up_target target)
  set_target_properties(${target} PROPERTIES
    CXX_STANDARD 17 CXX_EXTENSIONS OFF
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  target_compile_options(${target} PRIVATE -Wall -Wextra $<$<BOOL:${SAIGA_WERROR}>:-Werror>)
endfunction()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS */*.cc)
list(REMOVE_ITEM sources ${CMAKE_CURRENT_SOURCE_DIR}/main.cc)
add_library(saiga SHARED ${sources})
add_library(saiga::saiga ALIAS saiga)
saiga_set_up_target(saiga)
target_compile_features(saiga PUBLIC cxx_std_17)
target_compile_options(saiga PRIVATE -fno-math-errno -fno-semantic-interposition)
target_include_directories(saiga PUBLIC ${PROJECT_SOURCE_DIR}/include PRIVATE .)
target_link_libraries(saiga
  PUBLIC saiga::deal.II fmt::fmt nlohmann_json::nlohmann_json
  PRIVATE hwy::hwy pugixml::pugixml TBB::tbb PkgConfig::clipper saiga::cholmod ${CMAKE_DL_LIBS})
set_source_files_properties(base/version.cc PROPERTIES
  COMPILE_DEFINITIONS SAIGA_VERSION="${PROJECT_VERSION}")

add_executable(saiga_program main.cc)
saiga_set_up_target(saiga_program)
set_target_properties(saiga_program PROPERTIES OUTPUT_NAME saiga)
target_link_libraries(saiga_program PRIVATE saiga)
