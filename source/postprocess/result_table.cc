#include <saiga/base/ranks.h>
#include <saiga/postprocess/result_table.h>

#include "base/system/write_watch.h"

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
  remove_result(const std::filesystem::path &name)
  {
    ranks::on_first([&] {
      for (const std::string &file : {name.string(), name.string() + ".partial"})
        if (std::filesystem::is_regular_file(file))
          {
            if (watch_writing)
              watch_writing(file);
            std::filesystem::remove(file);
          }
    });
  }
} // namespace saiga
