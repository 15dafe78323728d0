#pragma once

#include <functional>
#include <stdexcept>
#include <string>
#include <vector>

/// The few collective operations that we need, on MPI_COMM_WORLD. Before MPI has started there
/// is one rank.
namespace saiga::ranks
{
  int
  count();

  int
  mine();

  inline bool
  is_first()
  {
    return mine() == 0;
  }

  double
  sum(double value);

  double
  max(double value);

  /// Replaces each entry by its sum over the ranks.
  void
  sum(std::vector<double> &values);

  void
  max(std::vector<double> &values);

  /// This rank's even share of @p n items: its first, and the one past its last.
  inline std::pair<std::size_t, std::size_t>
  share_of(const std::size_t n)
  {
    return {n * mine() / count(), n * (mine() + 1) / count()};
  }

  /// The values of all ranks in their order, on every rank. For char, int and double.
  template <typename T>
  std::vector<T>
  gather_on_all(const std::vector<T> &values);

  /// The same, on the first rank alone.
  template <typename T>
  std::vector<T>
  gather_on_first(const std::vector<T> &values);

  /// The reverse of gather_on_first(). Each rank's @p piece has its size already.
  void
  scatter_from_first(const std::vector<double> &whole, std::vector<double> &piece);

  /// This rank's piece, of @p piece_size entries, of the sum of everyone's @p whole.
  std::vector<double>
  sum_and_scatter(std::vector<double> whole, int piece_size);

  /// Runs @p work, which must not communicate. If it throws on any rank, all ranks throw the
  /// first one's error, so that none is left waiting.
  void
  fail_together(const std::function<void()> &work);

  /// Runs @p work on the first rank, and shares its failure with the others.
  void
  on_first(const std::function<void()> &work);

  /// A failure, other than bad input, that is known to be thrown on every rank.
  class SharedFailure : public std::runtime_error
  {
  public:
    using std::runtime_error::runtime_error;
  };

  /// Ends all ranks, for an error that the others cannot know of.
  [[noreturn]] void
  abort(int status);
} // namespace saiga::ranks
