#pragma once

#include <saiga/base/error.h>
#include <saiga/base/vec3.h>

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

namespace dealii
{
  class ParameterHandler;
}

namespace saiga
{
  /// The values that a number may take, ends included.
  struct Range
  {
    double least = -infinity, most = infinity;
  };

  /// The parameters of a case, named by paths such as "Laser/Power". A dealii::ParameterHandler
  /// holds the values. This class adds units, and the place where each value was set, so that any
  /// complaint can point to it. In set(), names and choices match in any letter case.
  class Parameters
  {
  public:
    enum class Kind
    {
      number,
      integer,
      flag,
      choice,
      text,
      file,
      files,
      numbers,
      points
    };

    struct Entry
    {
      std::string              path;
      Kind                     kind = Kind::text;
      std::string              default_value, unit, meaning;
      Range                    range{};
      std::vector<std::string> choices{};
    };

    Parameters();
    Parameters(const Parameters &other);
    Parameters &
    operator=(const Parameters &) = delete;
    ~Parameters();

    /// Refuses a path that is declared already.
    void
    declare(const Entry &entry);
    void
    declare_number(const std::string &path,
                   double             value,
                   const std::string &unit,
                   Range              range,
                   const std::string &meaning);
    void
    declare_integer(const std::string &path, int value, Range range, const std::string &meaning);
    void
    declare_flag(const std::string &path, bool value, const std::string &meaning);
    void
    declare_choice(const std::string              &path,
                   const std::string              &value,
                   const std::vector<std::string> &choices,
                   const std::string              &meaning);
    void
    declare_file(const std::string &path, const std::string &meaning);
    /// A list "a, b, c".
    void
    declare_numbers(const std::string &path,
                    const std::string &value,
                    const std::string &unit,
                    Range              range,
                    const std::string &meaning);

    /// Checks and stores a value. File names are taken as relative to @p folder.
    void
    set(const std::string           &path,
        const std::string           &value,
        const std::string           &origin = "set by the program",
        const std::filesystem::path &folder = ".");

    double
    number(const std::string &path) const;
    int
    integer(const std::string &path) const;
    bool
    flag(const std::string &path) const;
    /// The value as text: a choice in its declared spelling, a file by its absolute name.
    std::string
    text(const std::string &path) const;
    /// A file's absolute name. It is refused if there is no such file.
    std::string
    existing_file(const std::string &path) const;
    /// The absolute names in a list of files. A name with a comma is written in double quotes.
    std::vector<std::string>
    files(const std::string &path) const;
    /// A list, which is refused unless it has @p count entries, if that is given.
    std::vector<double>
    numbers(const std::string &path, std::size_t count = 0) const;
    std::vector<Vec3>
    points(const std::string &path) const;

    bool
    is_declared(const std::string &path) const;
    bool
    is_set(const std::string &path) const;
    bool
    was_read(const std::string &path) const;

    /// "case.prm:12: Laser/Power", for refuse().
    std::string
    place(const std::string &path) const;

    /// Warns of values that differ from their default but that nothing has read.
    void
    warn_of_unread(const std::string &except_in_section = "") const;

    /// In the order of their declaration.
    const std::vector<Entry> &
    entries() const
    {
      return declared;
    }

    /// The value as text, without counting as read.
    std::string
    peek(const Entry &entry) const;

  private:
    struct Use
    {
      /// Where the value was set, or "" if it is the default.
      std::string  origin;
      mutable bool was_read = false;
    };

    std::size_t
    number_of(const std::string &path) const;

    std::vector<Entry>                        declared;
    std::vector<Use>                          uses;
    std::unique_ptr<dealii::ParameterHandler> values;
  };
} // namespace saiga
