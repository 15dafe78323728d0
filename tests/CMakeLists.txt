find_package(GTest REQUIRED)

file(GLOB unit_sources CONFIGURE_DEPENDS unit/*.cc)
add_executable(saiga_tests ${unit_sources})
saiga_set_up_target(saiga_tests)
target_link_libraries(saiga_tests PRIVATE saiga GTest::gtest)
target_compile_definitions(saiga_tests PRIVATE SAIGA_REFERENCE="${CMAKE_CURRENT_SOURCE_DIR}/reference")
add_test(NAME unit COMMAND saiga_tests)

file(GLOB program_tests CONFIGURE_DEPENDS program/test_*.py)
foreach(file IN LISTS program_tests)
  get_filename_component(name ${file} NAME_WE)
  string(REPLACE test_ "" name ${name})
  add_test(NAME ${name} COMMAND ${SAIGA_PYTHON} -B -m pytest -q -rs --tb=short -p no:cacheprovider ${file})
  set_tests_properties(${name} PROPERTIES
    ENVIRONMENT SAIGA_BUILD=${PROJECT_BINARY_DIR} SKIP_REGULAR_EXPRESSION "\n[0-9]+ skipped in")
endforeach()

# `contrib/test -L quick` runs these, which take about a minute on two cores.
set_tests_properties(unit blocks frames fusion interlayer refinement tables time_loop
  PROPERTIES LABELS quick)
