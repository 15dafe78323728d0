#include <saiga/base/error.h>
#include <saiga/base/ranks.h>

#include <deal.II/base/mpi.h>

#include <climits>
#include <cstdlib>
#include <numeric>

namespace saiga::ranks
{
  namespace
  {
    namespace MPI = dealii::Utilities::MPI;

    bool
    is_running()
    {
      int started = 0, finished = 0;
      MPI_Initialized(&started);
      MPI_Finalized(&finished);
      return started != 0 && finished == 0;
    }

    /// Where each rank's piece lies in a gathered vector.
    struct Layout
    {
      explicit Layout(const std::size_t my_size)
        : size(int(std::min<std::size_t>(my_size, INT_MAX)))
        , sizes(count())
        , starts(count() + 1)
      {
        MPI_Allgather(&size, 1, MPI_INT, sizes.data(), 1, MPI_INT, MPI_COMM_WORLD);
        if (std::accumulate(sizes.begin(), sizes.end(), 0.) >= INT_MAX)
          throw SharedFailure(
            "the ranks would exchange more numbers than MPI can count. Set Solver/Method to iterative, or choose larger cells.");
        std::partial_sum(sizes.begin(), sizes.end(), starts.begin() + 1);
      }

      int              size;
      std::vector<int> sizes, starts;
    };
  } // namespace

  int
  count()
  {
    int n = 1;
    if (is_running())
      MPI_Comm_size(MPI_COMM_WORLD, &n);
    return n;
  }

  int
  mine()
  {
    int rank = 0;
    if (is_running())
      MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    return rank;
  }

  double
  sum(const double value)
  {
    return count() > 1 ? MPI::sum(value, MPI_COMM_WORLD) : value;
  }

  double
  max(const double value)
  {
    return count() > 1 ? MPI::max(value, MPI_COMM_WORLD) : value;
  }

  void
  sum(std::vector<double> &values)
  {
    if (count() > 1)
      MPI::sum(values, MPI_COMM_WORLD, values);
  }

  void
  max(std::vector<double> &values)
  {
    if (count() > 1)
      MPI::max(values, MPI_COMM_WORLD, values);
  }

  template <typename T>
  std::vector<T>
  gather_on_all(const std::vector<T> &values)
  {
    if (count() == 1)
      return values;
    const Layout   layout(values.size());
    std::vector<T> all(layout.starts.back());
    MPI_Allgatherv(values.data(),
                   layout.size,
                   MPI::mpi_type_id_for_type<T>,
                   all.data(),
                   layout.sizes.data(),
                   layout.starts.data(),
                   MPI::mpi_type_id_for_type<T>,
                   MPI_COMM_WORLD);
    return all;
  }

  template <typename T>
  std::vector<T>
  gather_on_first(const std::vector<T> &values)
  {
    if (count() == 1)
      return values;
    const Layout   layout(values.size());
    std::vector<T> all(is_first() ? layout.starts.back() : 0);
    MPI_Gatherv(values.data(),
                layout.size,
                MPI::mpi_type_id_for_type<T>,
                all.data(),
                layout.sizes.data(),
                layout.starts.data(),
                MPI::mpi_type_id_for_type<T>,
                0,
                MPI_COMM_WORLD);
    return all;
  }

  template std::vector<char>
  gather_on_all(const std::vector<char> &);
  template std::vector<int>
  gather_on_all(const std::vector<int> &);
  template std::vector<float>
  gather_on_all(const std::vector<float> &);
  template std::vector<double>
  gather_on_all(const std::vector<double> &);
  template std::vector<char>
  gather_on_first(const std::vector<char> &);
  template std::vector<int>
  gather_on_first(const std::vector<int> &);
  template std::vector<double>
  gather_on_first(const std::vector<double> &);

  void
  scatter_from_first(const std::vector<double> &whole, std::vector<double> &piece)
  {
    if (count() == 1)
      {
        piece = whole;
        return;
      }
    const Layout layout(piece.size());
    MPI_Scatterv(whole.data(),
                 layout.sizes.data(),
                 layout.starts.data(),
                 MPI_DOUBLE,
                 piece.data(),
                 layout.size,
                 MPI_DOUBLE,
                 0,
                 MPI_COMM_WORLD);
  }

  std::vector<double>
  sum_and_scatter(std::vector<double> whole, const int piece_size)
  {
    if (count() == 1)
      return whole;
    const Layout        layout(piece_size);
    std::vector<double> piece(piece_size);
    MPI_Reduce_scatter(
      whole.data(), piece.data(), layout.sizes.data(), MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    return piece;
  }

  void
  fail_together(const std::function<void()> &work)
  {
    // A report is a letter for the kind of error, its message, and a zero.
    std::string report;
    try
      {
        work();
      }
    catch (const InputError &error)
      {
        report = std::string("I") + error.what() + '\0';
      }
    catch (const std::bad_alloc &)
      {
        report = std::string("F") + out_of_memory + '\0';
      }
    catch (const std::exception &error)
      {
        report = std::string("F") + error.what() + '\0';
      }
    const auto reports = gather_on_all(std::vector<char>(report.begin(), report.end()));
    if (reports.empty())
      return;
    if (reports[0] == 'I')
      throw InputError(&reports[1]);
    throw SharedFailure(&reports[1]);
  }

  void
  on_first(const std::function<void()> &work)
  {
    fail_together([&] {
      if (is_first())
        work();
    });
  }

  void
  abort(const int status)
  {
    if (is_running())
      MPI_Abort(MPI_COMM_WORLD, status);
    std::_Exit(status);
  }
} // namespace saiga::ranks
