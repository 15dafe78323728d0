# deal.II 9.4 exports no usage requirements, so this gathers them in the target saiga::deal.II.
# SAIGA_DEAL_II_FLAVOUR is DEBUG or RELEASE.
if(NOT TARGET saiga::deal.II)
  add_library(saiga::deal.II INTERFACE IMPORTED GLOBAL)
  if(DEAL_II_VERSION VERSION_LESS 9.5)
    set_target_properties(saiga::deal.II PROPERTIES
      INTERFACE_INCLUDE_DIRECTORIES "${DEAL_II_INCLUDE_DIRS}"
      INTERFACE_COMPILE_DEFINITIONS
        "${DEAL_II_USER_DEFINITIONS};${DEAL_II_USER_DEFINITIONS_${SAIGA_DEAL_II_FLAVOUR}}"
      INTERFACE_LINK_LIBRARIES "${DEAL_II_LIBRARIES_${SAIGA_DEAL_II_FLAVOUR}}")
  else()
    string(TOLOWER dealii::dealii_${SAIGA_DEAL_II_FLAVOUR} saiga_deal_target)
    target_link_libraries(saiga::deal.II INTERFACE ${saiga_deal_target})
  endif()
  # Its headers insist on the instruction set that it was built for.
  separate_arguments(saiga_deal_flags UNIX_COMMAND
    "${DEAL_II_CXX_FLAGS} ${DEAL_II_CXX_FLAGS_${SAIGA_DEAL_II_FLAVOUR}}")
  list(FILTER saiga_deal_flags INCLUDE REGEX "^-m")
  set_property(TARGET saiga::deal.II APPEND PROPERTY
    INTERFACE_COMPILE_OPTIONS -fopenmp-simd ${saiga_deal_flags})
endif()
