#include "cli_outlines.h"

#include <saiga/base/logging.h>

#include <fmt/format.h>

#include <algorithm>

namespace saiga
{
  namespace
  {
    /// Points that lie nearer, in m, differ only by the rounding in a file.
    constexpr double same_point = 2e-6;

    /// Besides a missing edge, a gap of this share of an outline's length is closed.
    constexpr double plain_gap = 0.02;

    double
    gap_of(const CliStroke &stroke)
    {
      return norm(stroke.points.back() - stroke.points[0]);
    }

    bool
    is_open_outline(const CliStroke &stroke)
    {
      return (stroke.kind == CliStroke::Kind::outline || stroke.kind == CliStroke::Kind::hole) &&
             !stroke.points.empty() && gap_of(stroke) > same_point;
    }

    bool
    has_plain_gap(const CliStroke &stroke)
    {
      double length = 0, longest = 0;
      for (std::size_t i = 1; i < stroke.points.size(); ++i)
        {
          const double edge = norm(stroke.points[i] - stroke.points[i - 1]);
          length += edge;
          longest = std::max(longest, edge);
        }
      return stroke.points.size() > 2 &&
             gap_of(stroke) <= std::max(longest + same_point, plain_gap * length);
    }

    /// The starts and ends of a layer's open outlines.
    class LooseEnds
    {
    public:
      explicit LooseEnds(const CliLayer &layer)
      {
        for (const CliStroke &stroke : layer.strokes)
          if (is_open_outline(stroke))
            ends.insert(ends.end(), {stroke.points[0], stroke.points.back()});
        std::sort(ends.begin(), ends.end(), [](const Vec3 &a, const Vec3 &b) { return a.x < b.x; });
      }

      /// Whether a second one lies at @p end, so that an outline is stored in pieces.
      bool
      is_shared(const Vec3 &end) const
      {
        int count = 0;
        for (auto other = std::partition_point(
               ends.begin(), ends.end(), [&](const Vec3 &p) { return p.x < end.x - same_point; });
             count < 2 && other != ends.end() && other->x <= end.x + same_point;
             ++other)
          count += norm(*other - end) <= same_point ? 1 : 0;
        return count > 1;
      }

    private:
      std::vector<Vec3> ends;
    };

    /// The outlines that were treated alike.
    struct Tally
    {
      std::size_t count      = 0;
      int         first_line = 0;

      void
      add(const CliStroke &stroke)
      {
        if (count++ == 0)
          first_line = stroke.line;
      }

      void
      warn(const std::string &file, const std::string_view treatment) const
      {
        if (count > 0)
          logging::warn(fmt::format(
            "{}: {} not closed, and {}. The direction 2 marks a line that is meant to be open.",
            place_of_line(file, first_line),
            count == 1 ? "1 outline is" : fmt::format("{} outlines are", count),
            treatment));
      }
    };
  } // namespace

  void
  close_cli_outlines(CliJob &job)
  {
    Tally closed, left_open;
    for (CliLayer &layer : job.layers)
      {
        const LooseEnds ends(layer);
        for (CliStroke &stroke : layer.strokes)
          {
            if (!is_open_outline(stroke) || ends.is_shared(stroke.points[0]) ||
                ends.is_shared(stroke.points.back()))
              continue;
            const bool closes = has_plain_gap(stroke);
            (closes ? closed : left_open).add(stroke);
            if (closes)
              stroke.points.push_back(stroke.points[0]);
          }
      }
    closed.warn(job.name, "the beam scans the missing edge too");
    left_open.warn(job.name, "the gap is too wide for the beam to close");
  }
} // namespace saiga
