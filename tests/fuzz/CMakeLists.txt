# libFuzzer targets for the readers that we wrote. contrib/fuzz builds and runs them.
if(NOT SAIGA_FUZZ)
  # The linters still see them.
  file(GLOB targets CONFIGURE_DEPENDS *.cc)
  add_library(saiga_fuzz_sources OBJECT EXCLUDE_FROM_ALL ${targets})
  saiga_set_up_target(saiga_fuzz_sources)
  target_link_libraries(saiga_fuzz_sources PRIVATE saiga PkgConfig::zip)
  target_include_directories(saiga_fuzz_sources PRIVATE ${PROJECT_SOURCE_DIR}/source)
  return()
endif()
if(NOT CMAKE_CXX_COMPILER_ID MATCHES Clang)
  message(FATAL_ERROR "libFuzzer comes with Clang. Use the preset 'fuzz'.")
endif()

set(sanitizers address,undefined,float-cast-overflow)
add_library(saiga_fuzz_settings INTERFACE)
target_compile_options(saiga_fuzz_settings INTERFACE
  -fsanitize=fuzzer-no-link,${sanitizers} -fno-sanitize-recover=all -ffunction-sections)
# What no target reaches is dropped, so the sources that it would call need not be listed.
target_link_options(saiga_fuzz_settings INTERFACE -fsanitize=fuzzer,${sanitizers}
  LINKER:--as-needed,--gc-sections,-z,start-stop-gc)
target_include_directories(saiga_fuzz_settings INTERFACE
  ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/source)
target_link_libraries(saiga_fuzz_settings INTERFACE
  saiga::deal.II fmt::fmt nlohmann_json::nlohmann_json pugixml::pugixml PkgConfig::clipper
  PkgConfig::zip ZLIB::ZLIB ${TEXT_LIBRARIES})

# Compiles some of the library's sources again, with the sanitizers. They are named without ".cc".
function(saiga_add_fuzzed name)
  list(TRANSFORM ARGN REPLACE ".+" "${PROJECT_SOURCE_DIR}/source/\\0.cc")
  add_library(saiga_fuzzed_${name} OBJECT ${ARGN})
  saiga_set_up_target(saiga_fuzzed_${name})
  target_link_libraries(saiga_fuzzed_${name} PRIVATE saiga_fuzz_settings)
endfunction()

# The program fuzz_NAME, of NAME.cc and the groups of sources that follow.
add_custom_target(saiga_fuzzers)
function(saiga_add_fuzzer name)
  list(TRANSFORM ARGN PREPEND saiga_fuzzed_)
  add_executable(fuzz_${name} ${name}.cc)
  saiga_set_up_target(fuzz_${name})
  target_link_libraries(fuzz_${name} PRIVATE saiga_fuzz_settings saiga_fuzzed_text ${ARGN})
  add_dependencies(saiga_fuzzers fuzz_${name})
endfunction()

saiga_add_fuzzed(text base/logging base/parallel/ranks base/text/strings base/text/text_file base/text/units base/vec3)
saiga_add_fuzzed(parameters base/parameters/file_names base/parameters/parameter_checks base/parameters/parameter_listing
  base/parameters/parameter_tree base/parameters/parameters base/parameters/prm_file base/parameters/prm_statements)
saiga_add_fuzzed(splines geometry/files/geopdes geometry/files/gismo_xml geometry/files/levelling
  geometry/files/spline_files spline/knot_vector spline/nurbs_volume)
saiga_add_fuzzed(rows scan/moves scan/path scan/files/plausibility scan/files/timed_rows)
saiga_add_fuzzed(tables base/text/heading_match base/text/number_reader base/text/table base/text/table_header
  base/text/table_reader scan/files/columns)
saiga_add_fuzzed(scan_formats scan/files/foreign_formats scan/files/foreign_units
  scan/files/number_rows scan/files/scan_table)
saiga_add_fuzzed(slices base/box_tree geometry/outline geometry/stack
  geometry/slices/circulation geometry/slices/closing
  geometry/bodies geometry/slices/nesting geometry/slices/part_repair
  geometry/slices/regions geometry/slices/tracing geometry/slices/walls)
saiga_add_fuzzed(cli geometry/files/cli_file geometry/slices/cli_layers scan/files/cli_scan)
saiga_add_fuzzed(facets geometry/slices/beam_lattice geometry/slices/facet_orientation
  geometry/slices/facet_slicer)
saiga_add_fuzzed(stl geometry/slices/stl_file)
saiga_add_fuzzed(three_mf geometry/slices/three_mf_file geometry/slices/three_mf_package
  geometry/slices/three_mf_roles geometry/slices/three_mf_shapes)
saiga_add_fuzzed(material analytic/materials/kirchhoff analytic/materials/material analytic/materials/material_model
  analytic/materials/material_checks analytic/materials/constant base/parameters/registry)
saiga_add_fuzzed(case_tables analytic/materials/table tracks/track)
saiga_add_fuzzed(expression conditions/expression)
saiga_add_fuzzed(probe_times postprocess/probe_times)
saiga_add_fuzzed(folder_record commands/folder_record)
saiga_add_fuzzed(checkpoint simulation/checkpoint base/version)
target_compile_definitions(saiga_fuzzed_checkpoint PRIVATE SAIGA_VERSION="${PROJECT_VERSION}")

saiga_add_fuzzer(case_tables case_tables material parameters probe_times tables)
saiga_add_fuzzer(checkpoint checkpoint parameters)
saiga_add_fuzzer(cli cli slices rows parameters)
saiga_add_fuzzer(expression expression material parameters)
saiga_add_fuzzer(folder_record folder_record)
saiga_add_fuzzer(prm parameters)
saiga_add_fuzzer(splines splines)
saiga_add_fuzzer(stl stl facets slices)
saiga_add_fuzzer(tables scan_formats tables rows parameters)
saiga_add_fuzzer(three_mf three_mf facets slices)
