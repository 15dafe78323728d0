#pragma once

#include <saiga/base/json.h>
#include <saiga/fusion/layer_mapper.h>

namespace saiga
{
  /// A square that stands out in one way.
  struct WorstPlace
  {
    enum Kind
    {
      unfused,
      deep,
      preheated,
      keyhole,
      n_kinds
    };

    int kind = unfused;

    /// It counts from 0.
    int layer = 0;

    /// The middle of the square, on the layer's top.
    Vec3 point;

    /// Higher is worse, among places of one kind.
    double score = 0;

    Square square{};
  };

  // These names are part of the checkpoint format.
  NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Vec3, x, y, z)
  NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Square,
                                     area,
                                     mean_depth,
                                     greatest_depth,
                                     unfused_share,
                                     preheat,
                                     mean_preheat,
                                     aspect)
  NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(WorstPlace, kind, layer, point, score, square)

  /// What the verdict needs of a build's maps, in memory that does not grow with their number.
  /// Shares are those of the volume of the scanned layers.
  class Tally
  {
  public:
    /// Worst places of one kind lie at least the @p separation apart, in m.
    explicit Tally(const double separation = 0)
      : separation(separation)
    {}

    /// The places of a layer, not yet added, that are markedly worse than any before. Over a build
    /// they are few, and include its worst of each kind to within a fifth.
    std::vector<Moment>
    new_records(const LayerMapper::Plan &plan, const std::vector<Square> &squares) const;

    void
    add(const LayerMapper::Plan &plan, const std::vector<Square> &squares);

    /// The entry `fusion` of summary.json, for a liquidus that is the @p melting_rise above the
    /// platform, in K.
    Json
    summary(double melting_rise) const;

    /// Relative errors of a sample of the depths.
    std::vector<double> errors;

    NLOHMANN_DEFINE_TYPE_INTRUSIVE(Tally,
                                   errors,
                                   separation,
                                   volume,
                                   unfused,
                                   unfused_held,
                                   unfused_at_rim,
                                   keyholed,
                                   greatest_depth,
                                   highest_preheat,
                                   required_depth,
                                   n_layers,
                                   n_held,
                                   by_mean_depth,
                                   by_heat,
                                   worst)

  private:
    /// The worst places of one layer, of all kinds. A held layer has none that is unfused.
    std::vector<WorstPlace>
    worst_of(const LayerMapper::Plan &plan, const std::vector<Square> &squares) const;

    /// Keeps the worst of the @p places that lie apart, of each kind.
    std::vector<WorstPlace>
    worst_apart(std::vector<WorstPlace> places) const;

    double separation;

    /// In m³: all, the unfused, and of that what is in held layers, and what else is at a rim.
    double volume = 0, unfused = 0, unfused_held = 0, unfused_at_rim = 0, keyholed = 0;

    double greatest_depth = 0, highest_preheat = 0, required_depth = 0;
    int    n_layers = 0, n_held = 0;

    /// Volumes by the class of the mean depth. For lit squares above the held layers, also by the
    /// classes of the greatest depth and of the mean preheat.
    std::map<int, double>                by_mean_depth;
    std::map<std::array<int, 2>, double> by_heat;

    std::vector<WorstPlace> worst;
  };

  /// The conclusion in plain sentences, from a run's @p summary with its entries `fusion`,
  /// `energy_J` and `source`.
  std::vector<std::string>
  verdict_of(const Json &summary);
} // namespace saiga
