#include <saiga/fusion/layer_mapper.h>

namespace saiga
{
  PoolSection
  lone_track(const Pulse &source, const Material &material)
  {
    // The track runs along the middle of one square, with a run-up that is as long.
    const PoolSection         rough = rough_pool(source, material);
    const double              side = 8 * std::max(rough.half_width, rough.depth), far = 100 * side;
    const Stack               plate({{-far,
                                      0,
                                      std::make_shared<const Outline>(std::vector<Loop>{
                                        {{-far, -far}, {far, -far}, {far, far}, {-far, far}}})}});
    const std::vector<Stroke> strokes{
      {{0, 2.5 * side / source.speed, {-side, side / 2}, {1.5 * side, side / 2}, source.energy},
       source}};

    const GridLevels  grids(strokes, material, plate, 0, 0, 1);
    const InitialHeat cold{{}, false};
    const Square      square = map_few_squares({grids, cold, strokes},
                                          {side, {0, 0, 1, 1}, 0, 0, 2 * strokes[0].move.end})[0];
    return {(1 - square.unfused_share) * side / 2, square.greatest_depth};
  }
} // namespace saiga
