# The parts of the library. Each uses only those before it, and has a page doc/api/<part>.dox.
set(saiga_parts base algebra spline geometry scan analytic space conditions correction windows
  fusion postprocess simulation estimate study tracks optimization commands)

# The public headers: public_<part> names those in include/saiga/<part>, without ".h". They are
# installed and documented, and what they declare keeps working in later releases.
set(public_base aligned box box_tree dense error index json logging output_file parameters prm_file
  ranks registry runtime threads vec3 version)
set(public_spline cell_tree hierarchical_basis knot_vector line_basis nurbs_volume topology)
set(public_geometry locator model outline part patch stack)
set(public_scan beam_shape laser model path pattern pulse_stream)
set(public_analytic gaussians material material_model point_source_function pulse_sum time_step)
set(public_space block boundary_id discretization element mesh mesh_plan quadrature space
  wall_survey)
set(public_conditions boundary_condition conditions)
set(public_correction error_indicator solution)
set(public_postprocess nodal_field output_times postprocessor process result_table scene temperature_field
  temperature_function vtk watcher)
set(public_commands commands simulate)
