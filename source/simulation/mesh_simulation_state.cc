#include <saiga/simulation/mesh_simulation.h>

// These names are part of the checkpoint format.
namespace saiga
{
  NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Vec3, x, y, z)
  NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(PulseGroup,
                                     beam,
                                     spot_radius,
                                     energy,
                                     first_time,
                                     last_time,
                                     mean_time,
                                     time_variance,
                                     time_third_moment,
                                     center,
                                     covariance_with_time,
                                     place_variance)
  NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Energy, absorbed, spilled, to_platform, added)
  NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(MeshSimulation::Progress,
                                     time,
                                     layer,
                                     most_dofs,
                                     most_cells,
                                     steps,
                                     pulses,
                                     energy)

  Json
  MeshSimulation::save()
  {
    return {{"progress", done},
            {"history", history.groups()},
            {"correction", solver->save()},
            {"adaptive_peak", adaptivity ? adaptivity->peak : 0}};
  }

  void
  MeshSimulation::restore(const Json &saved)
  {
    done = saved.at("progress");

    // One mesh has round pulses only, so their depths are not saved.
    std::vector<PulseGroup> groups = saved.at("history");
    for (PulseGroup &group : groups)
      {
        group.least_depth = group.most_depth = group.spot_radius;
        group.squared_depth                  = group.spot_radius * group.spot_radius;
      }
    history = History(setup.material, merge_length(), std::move(groups));
    start_layer(done.layer, {});
    solver->restore(saved.at("correction"));
    if (adaptivity)
      adaptivity->peak = saved.at("adaptive_peak");
    stream = PulseStream(setup.path, setup.laser, setup.path.layers[done.layer].start);
    while (stream.next_time() < done.time - time_slack(done.time))
      stream.take();
  }
} // namespace saiga
