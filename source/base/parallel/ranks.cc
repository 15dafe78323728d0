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

    /// Joins the @p values of all ranks, on each of them or on the first.
    template <typename T>
    std::vector<T>
    gather(const std::vector<T> &values, const bool on_all)
    {
      if (count() == 1)
        return values;
      const int        size = int(std::min<std::size_t>(values.size(), INT_MAX));
      std::vector<int> sizes(count()), starts(count() + 1);
      MPI_Allgather(&size, 1, MPI_INT, sizes.data(), 1, MPI_INT, MPI_COMM_WORLD);
      if (std::accumulate(sizes.begin(), sizes.end(), 0.) >= INT_MAX)
        throw SharedFailure(
          "the ranks would exchange more numbers than MPI can count. Set Solver/Method to iterative, or choose larger cells.");
      std::partial_sum(sizes.begin(), sizes.end(), starts.begin() + 1);

      std::vector<T> all(on_all || is_first() ? starts.back() : 0);
      MPI_Datatype   type  = MPI::mpi_type_id_for_type<T>;
      MPI_Comm       world = MPI_COMM_WORLD;
      if (on_all)
        MPI_Allgatherv(
          values.data(), size, type, all.data(), sizes.data(), starts.data(), type, world);
      else
        MPI_Gatherv(
          values.data(), size, type, all.data(), sizes.data(), starts.data(), type, 0, world);
      return all;
    }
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
    return gather(values, true);
  }

  template <typename T>
  std::vector<T>
  gather_on_first(const std::vector<T> &values)
  {
    return gather(values, false);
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
