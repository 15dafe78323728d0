#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace saiga
{
  /// No input file may be larger, in bytes.
  constexpr std::size_t largest_file = std::size_t(2) << 30;

  /// The bytes of a file. A missing, unreadable or oversized one is refused.
  std::string
  read_bytes(const std::string &name, std::size_t limit = largest_file);

  /// UTF-16 or -32 as UTF-8, and any other text as it is. What is no text is refused.
  std::string
  without_wide_characters(std::string bytes, const std::string &name);

  /// Text as people save it (UTF-8, -16 or -32 with or without a mark, or Windows-1252; any line
  /// ends) as UTF-8 with '\n'. No-break spaces and typeset minus signs become plain ones.
  std::string
  decode_text(std::string bytes, const std::string &name);

  /// A decoded file that is read line by line.
  class TextFile
  {
  public:
    explicit TextFile(const std::string &name, std::size_t limit = largest_file);
    TextFile(std::string name, std::string bytes);

    /// Moves to the next line that is not blank and trims it. False at the end.
    bool
    next(std::string_view &line);

    /// Moves to the next line, blank or not.
    bool
    next_raw(std::string_view &line);

    void
    rewind();

    /// "name:line" of the current line.
    std::string
    place() const;

    /// "name:line" of the byte at @p offset of text().
    std::string
    place_of(std::size_t offset) const;

    int
    line_number() const
    {
      return number;
    }

    const std::string &
    name() const
    {
      return file_name;
    }

    const std::string &
    text() const
    {
      return content;
    }

  private:
    std::string file_name, content;
    std::size_t position = 0;
    int         number   = 0;
  };
} // namespace saiga
