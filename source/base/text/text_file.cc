#include <saiga/base/error.h>
#include <saiga/base/text/strings.h>
#include <saiga/base/text/text_file.h>

#include <boost/algorithm/string/replace.hpp>
#include <boost/locale/encoding.hpp>
#include <unicode/ucsdet.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>

namespace saiga
{
  namespace
  {
    namespace conv = boost::locale::conv;

    /// As ICU names it.
    std::string
    encoding_of(const std::string &bytes)
    {
      constexpr std::size_t                   sample = 1024;
      UErrorCode                              status = U_ZERO_ERROR;
      const icu::LocalUCharsetDetectorPointer detector(ucsdet_open(&status));
      ucsdet_setText(
        detector.getAlias(), bytes.data(), int(std::min(bytes.size(), sample)), &status);
      const UCharsetMatch *const match = ucsdet_detect(detector.getAlias(), &status);
      return match != nullptr ? ucsdet_getName(match, &status) : "";
    }
  } // namespace

  std::string
  read_bytes(const std::string &name, const std::size_t limit)
  {
    namespace fs = std::filesystem;
    std::error_code error;
    if (!fs::exists(name, error))
      refuse(name,
             "there is no such file. Check the name; in a .prm file it is relative to that file.");
    if (!fs::is_regular_file(name, error))
      refuse(name, "this is a folder or a device. Give the name of a file.");
    const std::size_t size = fs::file_size(name, error);
    if (size > limit)
      refuse(
        name, "the file has {} MB, and the limit for its kind is {} MB.", size >> 20, limit >> 20);
    std::ifstream file(name, std::ios::binary);
    std::string   bytes(size, '\0');
    if (!file.read(bytes.data(), std::streamsize(size)))
      refuse(name, "the file cannot be read: {}.", std::strerror(errno));
    return bytes;
  }

  std::string
  without_wide_characters(std::string bytes, const std::string &name)
  {
    if (bytes.find('\0') == std::string::npos)
      return bytes;
    if (const std::string encoding = encoding_of(bytes);
        starts_with(encoding, "UTF-16") || starts_with(encoding, "UTF-32"))
      try
        {
          bytes = conv::to_utf<char>(bytes, encoding, conv::stop);
        }
      catch (const conv::conversion_error &)
        {
          refuse(name,
                 "the file begins as {} text but is cut short or damaged. Save it again as UTF-8.",
                 encoding);
        }
    if (bytes.find('\0') != std::string::npos)
      refuse(name, "this is not a text file. Export it as plain text.");
    return bytes;
  }

  std::string
  decode_text(std::string bytes, const std::string &name)
  {
    bytes = without_wide_characters(std::move(bytes), name);
    // A detector cannot tell these two apart: it goes by words, and takes a table's µ for another
    // letter.
    try
      {
        bytes = conv::utf_to_utf<char>(bytes, conv::stop);
      }
    catch (const conv::conversion_error &)
      {
        bytes = conv::to_utf<char>(bytes, "windows-1252");
      }

    for (const auto &[typed, plain] : std::initializer_list<std::pair<std::string, std::string>>{
           {"\r\r\n", "\n"},
           {"\r\n", "\n"},
           {"\r", "\n"},
           {"\x1A", ""}, // the end-of-file mark of DOS
           {"\uFEFF", ""},
           {"\u200B", ""},
           {"\u00A0", " "},
           {"\u202F", " "},
           {"\u2212", "-"}})
      if (bytes.find(typed) != std::string::npos) // which is many times as fast
        bytes = boost::replace_all_copy(bytes, typed, plain);
    return bytes;
  }

  TextFile::TextFile(const std::string &name, const std::size_t limit)
    : TextFile(name, read_bytes(name, limit))
  {}

  TextFile::TextFile(std::string name, std::string bytes)
    : file_name(std::move(name))
    , content(decode_text(std::move(bytes), file_name))
  {}

  bool
  TextFile::next_raw(std::string_view &line)
  {
    if (position >= content.size())
      return false;
    const std::size_t end = std::min(content.find('\n', position), content.size());
    line                  = std::string_view(content).substr(position, end - position);
    position              = end + 1;
    ++number;
    return true;
  }

  bool
  TextFile::next(std::string_view &line)
  {
    while (next_raw(line))
      if (!(line = trim(line)).empty())
        return true;
    return false;
  }

  void
  TextFile::rewind()
  {
    position = 0;
    number   = 0;
  }

  std::string
  TextFile::place() const
  {
    return fmt::format("{}:{}", file_name, std::max(number, 1));
  }

  std::string
  TextFile::place_of(const std::size_t offset) const
  {
    const std::string_view before = std::string_view(content).substr(0, offset);
    return fmt::format("{}:{}", file_name, 1 + std::count(before.begin(), before.end(), '\n'));
  }
} // namespace saiga
