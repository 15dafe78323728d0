/// @file
/// The run-time parameters of a simulation.

#pragma once

#include <saiga/base/error.h>
#include <saiga/base/vec3.h>

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace saiga
{
  /// The values that a numerical parameter may take, both ends included. By default there is no
  /// limit.
  struct Range
  {
    double least = -infinity, ///< The smallest value allowed.
      most       = infinity;  ///< The largest value allowed.
  };

  /// The run-time parameters of a simulation, each named by a path of its subsections and its name,
  /// such as "Laser/Power".
  ///
  /// The order of use is that of a dealii::ParameterHandler: declare a parameter, set it, then
  /// read it. This class adds units, and remembers where each value was set, so that a complaint
  /// can point to the line. default_parameters() returns an object in which all of saiga's
  /// parameters are declared.
  ///
  /// set() accepts a path in any letter case. All other functions need it as it was declared, and
  /// those that look a parameter up throw std::logic_error if it was not. Reading a value is
  /// recorded for warn_of_unread(), so read from one thread at a time.
  class Parameters
  {
  public:
    /// The type of a parameter, which decides what text set() accepts.
    enum class Kind
    {
      number,  ///< A real number, read with number().
      integer, ///< A whole number, read with integer().
      flag,    ///< "true" or "false", also written "yes" or "no", read with flag().
      choice,  ///< One of Entry::choices, read with text().
      text,    ///< Any one line, read with text().
      file,    ///< The name of a file, read with existing_file() or text().
      files,   ///< Names of files with commas between them, read with files().
      numbers, ///< A list "a, b, c", read with numbers().
      points   ///< A list "x, y, z; x, y, z", read with points().
    };

    /// The declaration of one parameter.
    struct Entry
    {
      /// The subsections and the name, with slashes between them, such as "Laser/Power".
      std::string path;

      /// The type of the value.
      Kind kind = Kind::text;

      std::string default_value, ///< The default, as a parameter file would give it.
        unit,                    ///< The unit, such as "m/s", or "" if there is none.
        meaning;                 ///< The description that `saiga parameters` prints.

      /// The limits of a number, or of each number in a list.
      Range range{};

      /// The words allowed, if the kind is Kind::choice.
      std::vector<std::string> choices{};
    };

    /// Declares the parameter that @p entry describes. The functions `declare_...` are short forms
    /// for the usual kinds.
    /// @throws InputError if the path is declared already, or the default is not a valid value.
    void
    declare(const Entry &entry);

    /// Declares a real number at @p path, with the default @p value and the limits @p range.
    /// Listings show the @p unit, such as "m/s", and the description @p meaning. It throws as
    /// declare() does.
    void
    declare_number(const std::string &path,
                   double             value,
                   const std::string &unit,
                   Range              range,
                   const std::string &meaning);

    /// Declares a whole number at @p path, with the default @p value, the limits @p range and the
    /// description @p meaning. It throws as declare() does.
    void
    declare_integer(const std::string &path, int value, Range range, const std::string &meaning);

    /// Declares a true-or-false parameter at @p path, with the default @p value and the description
    /// @p meaning. It throws as declare() does.
    void
    declare_flag(const std::string &path, bool value, const std::string &meaning);

    /// Declares a parameter at @p path that is one of the words in @p choices, with the default
    /// @p value and the description @p meaning. It throws as declare() does.
    void
    declare_choice(const std::string              &path,
                   const std::string              &value,
                   const std::vector<std::string> &choices,
                   const std::string              &meaning);

    /// Declares the name of a file at @p path, which is empty by default, with the description
    /// @p meaning. It throws as declare() does.
    void
    declare_file(const std::string &path, const std::string &meaning);

    /// Declares a list of real numbers at @p path. The default @p value is a text such as "1, 2,
    /// 3", or "" for an empty list. Each number is in the @p unit and must lie in @p range, and
    /// @p meaning describes the list. It throws as declare() does.
    void
    declare_numbers(const std::string &path,
                    const std::string &value,
                    const std::string &unit,
                    Range              range,
                    const std::string &meaning);

    /// Marks the parameter at @p path as one that overrides other settings once it is set, even to
    /// its default.
    void
    mark_as_override(const std::string &path);

    /// Whether the parameter at @p path has that mark and is not set. Listings must then leave it
    /// unset.
    bool
    is_unused_override(const std::string &path) const;

    /// Checks a value and stores it.
    /// @param path The parameter, in any letter case.
    /// @param value The value as a parameter file would give it. A choice may be in any letter
    ///   case.
    /// @param origin Where the value comes from, such as "case.prm:12", for later messages.
    /// @param folder The folder that relative file names start from.
    /// @throws InputError if there is no such parameter, or the value is not valid for it.
    void
    set(const std::string           &path,
        const std::string           &value,
        const std::string           &origin = "set by the program",
        const std::filesystem::path &folder = ".");

    /// The value of the real number at @p path, in its declared unit.
    double
    number(const std::string &path) const;

    /// The value of the whole number at @p path.
    int
    integer(const std::string &path) const;

    /// The value of the true-or-false parameter at @p path.
    bool
    flag(const std::string &path) const;

    /// The value at @p path as text, whatever its kind. A choice comes in its declared spelling,
    /// and a file by its absolute name.
    std::string
    text(const std::string &path) const;

    /// The absolute name of the file that the parameter at @p path names.
    /// @throws InputError if the name is empty, or there is no such file.
    std::string
    existing_file(const std::string &path) const;

    /// The absolute names in the list of files at @p path. In the list, a name that contains a
    /// comma is written in double quotes.
    std::vector<std::string>
    files(const std::string &path) const;

    /// The list of numbers at @p path.
    /// @throws InputError if @p count is not 0 and the list has another length.
    std::vector<double>
    numbers(const std::string &path, std::size_t count = 0) const;

    /// The one number in the list at @p path, or nothing if the list is empty. This serves for a
    /// number whose default depends on other parameters.
    /// @throws InputError if the list has more.
    std::optional<double>
    optional_number(const std::string &path) const;

    /// The list of points at @p path, which is written "x, y, z; x, y, z".
    std::vector<Vec3>
    points(const std::string &path) const;

    /// Whether a parameter is declared at @p path.
    bool
    is_declared(const std::string &path) const;

    /// Whether set() has given the parameter at @p path a value, even one that equals its default.
    bool
    is_set(const std::string &path) const;

    /// Whether the value at @p path has been read, by any function but peek().
    bool
    was_read(const std::string &path) const;

    /// Where the parameter at @p path was set, as the first argument of refuse(). It reads
    /// "case.prm:12: Laser/Power", or just "Laser/Power" if the parameter was never set.
    std::string
    place(const std::string &path) const;

    /// Warns of each value that differs from its default but was never read, and so has no effect.
    /// The parameters in the subsections that @p except_in_section names, with commas between them,
    /// are left out.
    void
    warn_of_unread(const std::string &except_in_section = "") const;

    /// Notes that the file @p name is an input, which no result may replace. apply_settings() does
    /// so for parameter files, and existing_file() for the file that it returns.
    void
    note_input_file(const std::string &name) const;

    /// The absolute names of those files, in the order in which they were noted.
    const std::vector<std::string> &
    input_files() const
    {
      return inputs;
    }

    /// The declarations of all parameters, in the order in which they were made.
    const std::vector<Entry> &
    entries() const
    {
      return declared;
    }

    /// The value of @p entry, which is one of entries(), as text. Unlike text(), this does not
    /// count as reading it, so it suits listings.
    std::string
    peek(const Entry &entry) const;

  private:
    struct State
    {
      /// The origin is "" while the value is the default.
      std::string  value, origin{};
      mutable bool was_read    = false;
      bool         is_override = false;
    };

    const State &
    state_of(const std::string &path) const;

    std::vector<Entry>               declared;
    std::map<std::string, State>     states;
    mutable std::vector<std::string> inputs;
  };
} // namespace saiga
