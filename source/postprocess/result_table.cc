#include <saiga/base/ranks.h>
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

} // namespace saiga
