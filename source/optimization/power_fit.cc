#include <saiga/base/dense.h>
#include <saiga/optimization/power_fit.h>

#include <numeric>

namespace saiga
{
  namespace
  {
    /// Each fit decides the pieces of at least so many segments. As many again are fitted with
    /// them, to be decided by the next.
    constexpr std::size_t decided_segments = 8;

    /// The pool smooths the power, so many patterns give nearly the same depths. The fit takes the
    /// smoothest: a step of the whole power between two pieces counts like a gauge that misses by
    /// this share of the rise. Across a jump it counts less, since a new vector starts colder.
    /// A keyhole answers a step at once and steeply, and would swing. So there a step counts more.
    constexpr double weight_of_step = 0.1, weight_of_jump = 0.02;

    /// The least squares of a few unknowns within bounds, by their normal equations.
    struct BoundedFit
    {
      std::size_t         n;
      Dense<double>       matrix{n, n};
      std::vector<double> right = std::vector<double>(n);

      /// Adds the square of `row · x - value`.
      void
      add(const std::vector<double> &row, const double value)
      {
        for (std::size_t i = 0; i < row.size(); ++i)
          if (row[i] != 0)
            {
              right[i] += row[i] * value;
              for (std::size_t j = 0; j < row.size(); ++j)
                matrix[i][j] += row[i] * row[j];
            }
      }

      /// By projected Gauss-Seidel sweeps, until none changes an unknown by the @p tolerance.
      std::vector<double>
      solve(const std::vector<Range> &bounds, const double tolerance) const
      {
        constexpr int most_sweeps = 1000;

        std::vector<double> x(n);
        double              change = infinity;
        for (int sweep = 0; sweep < most_sweeps && change > tolerance; ++sweep)
          {
            change = 0;
            for (std::size_t i = 0; i < x.size(); ++i)
              if (matrix[i][i] > 0)
                {
                  const double residual =
                                 right[i] - std::inner_product(x.begin(), x.end(), matrix[i], 0.),
                               better = std::clamp(
                                 x[i] + residual / matrix[i][i], bounds[i].least, bounds[i].most);
                  change = std::max(change, std::abs(better - std::exchange(x[i], better)));
                }
          }
        return x;
      }
    };

    /// Goes along a sweep. The unknowns are the changes of the open pieces' powers.
    struct March
    {
      const Response           &response;
      const double              wanted;
      const std::vector<Piece> &pieces = response.sweep.pieces;

      /// The first piece that is open.
      std::size_t first = 0;
      /// For each decided segment and one more, the energy that those before it have gained, in J.
      std::vector<double>         added{0};
      std::vector<Response::Term> terms{};

      /// Decides the next few of the @p powers.
      void
      advance(const Range &range, std::vector<double> &powers)
      {
        const std::size_t decided = past_of_run(first), past = past_of_run(decided);
        BoundedFit        fit{past - first};
        add_gauges(past, fit);
        add_steps(past, powers, fit);

        std::vector<Range> bounds;
        for (std::size_t p = first; p < past; ++p)
          bounds.push_back({range.least - powers[p], range.most - powers[p]});
        const std::vector<double> changes = fit.solve(bounds, 1e-5 * range.most);
        for (std::size_t p = first; p < decided; ++p)
          {
            powers[p] += changes[p - first];
            for (std::size_t s = pieces[p].first_segment; s < pieces[p].past_segment; ++s)
              added.push_back(added.back() + changes[p - first] * response.slope(s, s + 1));
          }
        first = decided;
      }

      /// The end of a run of pieces that starts at the piece @p from.
      std::size_t
      past_of_run(const std::size_t from) const
      {
        std::size_t past = from;
        while (past < pieces.size() &&
               pieces[past].first_segment < pieces[from].first_segment + decided_segments)
          ++past;
        return past;
      }

      /// What the decided pieces change at the gauge of the `terms`, in K.
      double
      decided_change() const
      {
        const std::size_t open = added.size() - 1;
        double            sum  = 0;
        for (const auto &[from, to, gain] : terms)
          sum += gain * (added[std::min(to, open)] - added[std::min(from, open)]);
        return sum;
      }

      /// Those that the open pieces warm, and no later one does.
      void
      add_gauges(const std::size_t past, BoundedFit &fit)
      {
        const std::size_t start = pieces[first].first_segment, end = pieces[past - 1].past_segment;
        std::size_t       number = start;
        while (number > 0 && response.n_begun(number - 1) > start)
          --number;

        std::vector<double> row(past - first);
        for (; number < end && response.n_begun(number) <= end; ++number)
          if (response.gauges[number].counts())
            {
              const double rise = response.terms(number, terms);
              std::fill(row.begin(), row.end(), 0.);
              for (auto term = terms.begin(); term != terms.end() && term->past > start; ++term)
                for (std::size_t p = first; p < past; ++p)
                  if (const std::size_t from = std::max(term->first, pieces[p].first_segment),
                      to                     = std::min(term->past, pieces[p].past_segment);
                      from < to)
                    row[p - first] += term->gain * response.slope(from, to) / wanted;
              fit.add(row, 1 - (rise + decided_change()) / wanted);
            }
      }

      /// Powers count in those of a lone track, so that a change of speed may take its step.
      void
      add_steps(const std::size_t past, const std::vector<double> &powers, BoundedFit &fit) const
      {
        for (std::size_t p = std::max<std::size_t>(first, 1); p < past; ++p)
          {
            const double weight = (pieces[p].is_joined ? weight_of_step : weight_of_jump) *
                                  std::pow(std::clamp(pieces[p].steepness, 1., 3.), 2),
                         ours   = weight / pieces[p].lone_power,
                         theirs = weight / pieces[p - 1].lone_power;
            std::vector<double> row(past - first);
            row[p - first] = ours;
            if (p > first)
              row[p - first - 1] = -theirs;
            fit.add(row, theirs * powers[p - 1] - ours * powers[p]);
          }
      }
    };
  } // namespace

  std::vector<double>
  fit_powers(const Response      &response,
             const double         wanted,
             const Range         &range,
             std::vector<double> &powers)
  {
    March march{response, wanted};
    while (march.first < march.pieces.size())
      march.advance(range, powers);

    std::vector<double> changes;
    for (std::size_t number = 0; number < response.sweep.segments.size(); ++number)
      if (response.gauges[number].counts())
        {
          response.terms(number, march.terms);
          changes.push_back(march.decided_change());
        }
    return changes;
  }
} // namespace saiga
