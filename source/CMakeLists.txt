# The warnings and the language level of everything that this project compiles.
function(saiga_set_up_target target)
  set_target_properties(${target} PROPERTIES
    CXX_STANDARD 17 CXX_EXTENSIONS OFF
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  target_compile_options(${target} PRIVATE -Wall -Wextra $<$<BOOL:${SAIGA_WERROR}>:-Werror>)
endfunction()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
list(REMOVE_ITEM sources ${CMAKE_CURRENT_SOURCE_DIR}/main.cc)
add_library(saiga SHARED ${sources})
add_library(saiga::saiga ALIAS saiga)
saiga_set_up_target(saiga)
# The loader then keeps a program from running on a library that it does not fit.
set(registry ${PROJECT_SOURCE_DIR}/include/saiga/base/registry.h)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${registry})
file(STRINGS ${registry} interface REGEX "saiga_plugin_interface = [0-9]+")
string(REGEX MATCH "[0-9]+" interface "${interface}")
set_target_properties(saiga PROPERTIES SOVERSION ${interface})
target_compile_features(saiga PUBLIC cxx_std_17)
target_compile_options(saiga PRIVATE -fno-math-errno -fno-semantic-interposition)
target_include_directories(saiga PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> PRIVATE .)
target_link_libraries(saiga
  PUBLIC saiga::deal.II fmt::fmt nlohmann_json::nlohmann_json
  PRIVATE Eigen3::Eigen hwy::hwy pugixml::pugixml TBB::tbb ZLIB::ZLIB PkgConfig::clipper PkgConfig::cminpack
          PkgConfig::zip ${OPENCASCADE_LIBRARIES} ${CHOLMOD_LIBRARY} ${TEXT_LIBRARIES} ${CMAKE_DL_LIBS})
target_include_directories(saiga SYSTEM PRIVATE ${CHOLMOD_INCLUDE_DIR} ${CLI11_INCLUDE_DIR})
set_source_files_properties(geometry/slices/step_file.cc PROPERTIES
  COMPILE_OPTIONS "-isystem;${OPENCASCADE_INCLUDE_DIR}")
if(NOT CMAKE_BUILD_TYPE) # as in a project that fetches us and sets none
  target_compile_options(saiga PRIVATE -O3)
endif()

file(RELATIVE_PATH data_from_library ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_DATADIR}/saiga)
set_source_files_properties(base/system/scripts.cc PROPERTIES COMPILE_DEFINITIONS
  "SAIGA_PYTHON=\"${SAIGA_PYTHON}\";SAIGA_DATA_FROM_LIBRARY=\"${data_from_library}\"")
set_source_files_properties(base/version.cc PROPERTIES
  COMPILE_DEFINITIONS SAIGA_VERSION="${PROJECT_VERSION}")
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/saiga)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/contrib/report ${PROJECT_BINARY_DIR}/share/saiga/report SYMBOLIC)

add_executable(saiga_program main.cc)
add_executable(saiga::program ALIAS saiga_program)
saiga_set_up_target(saiga_program)
set_target_properties(saiga_program PROPERTIES OUTPUT_NAME saiga EXPORT_NAME program)
target_link_libraries(saiga_program PRIVATE saiga)
