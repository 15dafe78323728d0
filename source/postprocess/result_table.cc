#include <saiga/base/ranks.h>
#include <saiga/base/strings.h>
#include <saiga/postprocess/result_table.h>

namespace saiga
{
  void
  ResultTable::open(const std::filesystem::path &name, const std::string &header, const Json &saved)
  {
    ranks::on_first([&] {
      file = GrowingFile(name, saved.is_null() ? 0 : saved.get<std::size_t>());
      if (saved.is_null())
        file.append(header + "\n");
    });
  }

  void
  ResultTable::append(const std::string &rows)
  {
    ranks::on_first([&] { file.append(rows); });
  }

  Json
  ResultTable::save()
  {
    ranks::on_first([&] { file.flush(); });
    return file.size();
  }

  void
  remove_results(const std::filesystem::path &folder, const std::string &prefix)
  {
    ranks::on_first([&] {
      if (std::filesystem::is_directory(folder))
        for (const auto &entry : std::filesystem::directory_iterator(folder))
          if (entry.is_regular_file() && starts_with(entry.path().filename().string(), prefix))
            std::filesystem::remove(entry.path());
    });
  }
} // namespace saiga
