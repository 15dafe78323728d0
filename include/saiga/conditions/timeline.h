#pragma once

#include <array>
#include <functional>
#include <string>
#include <vector>

namespace saiga
{
  /// How one datum of the conditions changes in time.
  ///
  /// The run is cut into pieces on which the datum is a polynomial in time. Its load is then
  /// integrated over the part only at a piece's few sample times, and never for each step. A datum
  /// that does not change has one piece with one sample. Before time 0 it counts as zero, and after
  /// the end it goes on in a straight line.
  class Timeline
  {
  public:
    /// The datum at some fixed points, at a time.
    using Sampler = std::function<std::vector<double>(double)>;

    /// A jump is located to within the time @p shortest. A datum that changes too often is refused
    /// at its @p place. It is looked at often, and also at the rising times of any @p events.
    Timeline(const Sampler             &sampler,
             double                     end,
             double                     shortest,
             double                     accuracy,
             const std::string         &place,
             const std::vector<double> &events = {});

    static constexpr int most_samples = 5;

    /// One for each sample time of a piece.
    using Weights = std::array<double, most_samples>;

    struct Piece
    {
      double start, end;
      int    n_samples;

      std::vector<double>
      sample_times() const;

      /// Those of the samples in the value at a @p time.
      Weights
      weights(double time) const;
    };

    std::vector<Piece> pieces;

    /// The number of the piece at a @p time, or of the nearest.
    int
    piece_at(double time) const;

    /// What one piece adds to the integral of the datum over a step, and to that with the weight
    /// 2τ - 1, where τ is the share of the step that has passed.
    struct Share
    {
      int     piece;
      Weights integral, lean;
    };

    std::vector<Share>
    shares(double start, double length) const;

    /// The longest time step that follows the datum from @p start to @p end. It is short after time
    /// 0, and around jumps and kinks.
    double
    longest_step(double start, double end) const;

    /// Whether the datum sets in or jumps between two times.
    bool
    has_jump(double start, double end) const;

    /// The largest magnitude that was sampled.
    double scale = 0;
    /// Whether any value that was sampled is.
    bool is_ever_negative = false;

  private:
    /// A stretch of time in which one length of step will do.
    struct Span
    {
      double end, step;
      bool   is_jump;
    };

    std::vector<Span>::const_iterator
    span_at(double time) const;

    std::vector<Span> spans;
  };
} // namespace saiga
