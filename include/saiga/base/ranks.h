/// @file
/// Communication between MPI processes.

#pragma once

#include <functional>
#include <stdexcept>
#include <string>
#include <vector>

/// Communication between the MPI processes, or ranks, of `MPI_COMM_WORLD`. A function that is
/// called collective must be called by all ranks, in the same order. If MPI has not been started,
/// everything works as on one rank.
namespace saiga::ranks
{
  /// The number of ranks.
  int
  count();

  /// The number of this rank, from 0 to count() - 1.
  int
  mine();

  /// Whether this is rank 0, which prints the messages.
  inline bool
  is_first()
  {
    return mine() == 0;
  }

  /// The sum of @p value over all ranks, returned on each. Collective.
  double
  sum(double value);

  /// The largest @p value of all ranks, returned on each. Collective.
  double
  max(double value);

  /// Replaces each entry of @p values by its sum over all ranks. Collective, with vectors of one
  /// length.
  void
  sum(std::vector<double> &values);

  /// Replaces each entry of @p values by its maximum over all ranks. Collective, with vectors of
  /// one length.
  void
  max(std::vector<double> &values);

  /// Divides the items 0 to @p n - 1 evenly among the ranks, without communicating.
  /// @return This rank's first item, and the one past its last.
  inline std::pair<std::size_t, std::size_t>
  share_of(const std::size_t n)
  {
    return {n * mine() / count(), n * (mine() + 1) / count()};
  }

  /// Joins the @p values of all ranks, in the order of the ranks, and returns them on every rank.
  /// Collective. The lengths may differ. `T` is char, int or double.
  /// @throws SharedFailure if the result has more entries than an int can count.
  template <typename T>
  std::vector<T>
  gather_on_all(const std::vector<T> &values);

  /// Like gather_on_all(), but only rank 0 gets the joined @p values. The others get an empty
  /// vector. Collective.
  template <typename T>
  std::vector<T>
  gather_on_first(const std::vector<T> &values);

  /// Calls `work()`, which must not communicate, on every rank. If it throws on any of them, all
  /// throw the error of the lowest such rank, so that none is left waiting. Collective.
  /// @throws InputError if that error was one.
  /// @throws SharedFailure with the message of any other std::exception.
  void
  fail_together(const std::function<void()> &work);

  /// Calls `work()` on rank 0 alone, as for writing a file. If it throws, all ranks do, as in
  /// fail_together(). Collective.
  void
  on_first(const std::function<void()> &work);

  /// A failure other than bad input that is known to be thrown on every rank. So the program can
  /// report it once and end in order, without abort().
  class SharedFailure : public std::runtime_error
  {
  public:
    using std::runtime_error::runtime_error;
  };

  /// Ends all ranks at once with the exit @p status, through `MPI_Abort`. It is for an error that
  /// the other ranks cannot know of.
  [[noreturn]] void
  abort(int status);
} // namespace saiga::ranks
