#include <saiga/base/parallel/share_out.h>
#include <saiga/base/threads.h>

#include <mpi.h>

#include <algorithm>
#include <atomic>
#include <numeric>
#include <thread>
#include <utility>

namespace saiga
{
  namespace
  {
    /// An empty message, with which a rank tells the others that it has run out of work.
    constexpr int idle_tag = 7301;

    bool
    is_another_idle()
    {
      int is_there = 0;
      MPI_Iprobe(MPI_ANY_SOURCE, idle_tag, MPI_COMM_WORLD, &is_there, MPI_STATUS_IGNORE);
      return is_there != 0;
    }

    /// Does at least one of the @p items, and returns those that are left when another rank is
    /// idle.
    std::vector<int>
    work_on(const std::vector<int>                 &items,
            const std::size_t                       grain,
            const std::function<void(std::size_t)> &work)
    {
      const auto        caller = std::this_thread::get_id();
      std::atomic<bool> stops  = false;
      std::vector<int>  left   = items;
      parallel_for(items.size(), grain, [&](const std::size_t i) {
        if (stops)
          return;
        work(items[i]);
        left[i] = -1;
        if (std::this_thread::get_id() == caller && is_another_idle())
          stops = true;
      });
      left.erase(std::remove(left.begin(), left.end(), -1), left.end());
      return left;
    }

    /// Stops the others if we are idle, and returns the number of items that each rank has left.
    std::vector<int>
    meet(const int n_left)
    {
      std::vector<MPI_Request> requests;
      for (int other = 0; other < ranks::count() && n_left == 0; ++other)
        if (other != ranks::mine())
          MPI_Isend(
            nullptr, 0, MPI_CHAR, other, idle_tag, MPI_COMM_WORLD, &requests.emplace_back());
      std::vector<int> counts = ranks::gather_on_all(std::vector{n_left});
      for (int other = 0; other < ranks::count(); ++other)
        if (other != ranks::mine() && counts[other] == 0)
          MPI_Recv(nullptr, 0, MPI_CHAR, other, idle_tag, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
      MPI_Waitall(int(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
      return counts;
    }

    /// Gives each idle rank the later half of the longest run. So a busy rank goes on where it was,
    /// with what it has in its caches.
    std::vector<int>
    deal_again(const std::vector<int> &left, const std::vector<int> &counts)
    {
      const std::vector<int>           all = ranks::gather_on_all(left);
      std::vector<std::pair<int, int>> runs;
      int                              first = 0;
      runs.reserve(counts.size());
      for (const int count : counts)
        runs.emplace_back(std::exchange(first, first + count), count);
      for (auto &[start, length] : runs)
        if (length == 0)
          {
            auto &longest =
              *std::max_element(runs.begin(), runs.end(), [](const auto &a, const auto &b) {
                return a.second < b.second;
              });
            length = longest.second / 2;
            longest.second -= length;
            start = longest.first + longest.second;
          }
      const auto [start, length] = runs[ranks::mine()];
      return {all.begin() + start, all.begin() + start + length};
    }
  } // namespace

  void
  share_work(const std::size_t                       n,
             const std::size_t                       grain,
             const std::function<void(std::size_t)> &work)
  {
    if (ranks::count() == 1 || n == 0)
      return parallel_for(n, grain, work);

    const auto [first, past] = ranks::share_of(n);
    std::vector<int> items(past - first);
    std::iota(items.begin(), items.end(), int(first));
    for (;;)
      {
        const std::vector<int> left = work_on(items, grain, work), counts = meet(int(left.size()));
        if (std::accumulate(counts.begin(), counts.end(), 0) == 0)
          return;
        items = deal_again(left, counts);
      }
  }
} // namespace saiga
