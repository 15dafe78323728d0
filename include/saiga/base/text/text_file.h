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

  /// Converts @p bytes in UTF-16 or UTF-32 to UTF-8, and returns any other text as it is. A binary
  /// file is refused, under its @p name.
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
    /// Reads and decodes the file @p name. It is refused if it has more than @p limit bytes.
    explicit TextFile(const std::string &name, std::size_t limit = largest_file);

    /// Decodes @p bytes that were read already. The @p name serves for messages.
    TextFile(std::string name, std::string bytes);

    /// Moves to the next line that is not blank and trims it. False at the end.
    bool
    next(std::string_view &line);

    /// Moves to the next line, blank or not, and does not trim it. False at the end.
    bool
    next_raw(std::string_view &line);

    /// Goes back to before the first line.
    void
    rewind();

    /// "name:line" of the current line.
    std::string
    place() const;

    /// "name:line" of the byte at @p offset of text().
    std::string
    place_of(std::size_t offset) const;

    /// The number of the current line, from 1. It is 0 before the first.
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

    /// The whole decoded text.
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
