#include <saiga/base/error.h>
#include <saiga/base/strings.h>
#include <saiga/base/text_file.h>

#include <iconv.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>

namespace saiga
{
  namespace
  {
    using namespace std::string_view_literals;

    std::optional<std::string>
    to_utf8(std::string &bytes, const char *encoding)
    {
      iconv_t converter = iconv_open("UTF-8", encoding);
      if (reinterpret_cast<std::intptr_t>(converter) == -1)
        return std::nullopt;
      std::string text(3 * bytes.size(), '\0');
      char       *from = bytes.data(), *to = text.data();
      std::size_t from_left = bytes.size(), to_left = text.size();
      iconv(converter, &from, &from_left, &to, &to_left);
      iconv_close(converter);
      text.resize(text.size() - to_left);
      return from_left == 0 ? std::optional(std::move(text)) : std::nullopt;
    }

    /// UTF-16 or -32, known by its mark or by the zeros that its ASCII characters have.
    const char *
    wide_encoding(const std::string_view bytes)
    {
      for (const auto &[mark, encoding] : {std::pair("\xFF\xFE\0\0"sv, "UTF-32LE"),
                                           std::pair("\0\0\xFE\xFF"sv, "UTF-32BE"),
                                           std::pair("\xFF\xFE"sv, "UTF-16LE"),
                                           std::pair("\xFE\xFF"sv, "UTF-16BE")})
        if (starts_with(bytes, mark))
          return encoding;
      const std::size_t pairs = std::min<std::size_t>(bytes.size() / 2, 200);
      std::size_t       even = 0, odd = 0;
      for (std::size_t i = 0; i < pairs; ++i)
        {
          even += bytes[2 * i] == 0 ? 1 : 0;
          odd += bytes[2 * i + 1] == 0 ? 1 : 0;
        }
      if (2 * odd > pairs && even == 0)
        return "UTF-16LE";
      return 2 * even > pairs && odd == 0 ? "UTF-16BE" : nullptr;
    }

    void
    replace_all(std::string &text, const std::string_view old, const std::string_view shorter)
    {
      std::size_t to = text.find(old);
      if (to == std::string::npos)
        return;
      for (std::size_t from = to; from < text.size();)
        if (text[from] == old[0] && text.compare(from, old.size(), old) == 0)
          {
            to += shorter.copy(&text[to], shorter.size());
            from += old.size();
          }
        else
          text[to++] = text[from++];
      text.resize(to);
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
    if (const char *encoding = wide_encoding(bytes))
      {
        auto text = to_utf8(bytes, encoding);
        if (!text)
          refuse(name,
                 "the file begins as {} text but is cut short or damaged. Save it again as UTF-8.",
                 encoding);
        bytes = std::move(*text);
      }
    if (bytes.find('\0') != std::string::npos)
      refuse(name, "this is not a text file. Export it as plain text.");
    return bytes;
  }

  std::string
  decode_text(std::string bytes, const std::string &name)
  {
    bytes = without_wide_characters(std::move(bytes), name);
    if (std::any_of(bytes.begin(), bytes.end(), [](const unsigned char c) { return c > 127; }))
      for (const char *narrow : {"UTF-8", "WINDOWS-1252", "ISO-8859-1"})
        if (auto text = to_utf8(bytes, narrow))
          {
            bytes = std::move(*text);
            break;
          }

    replace_all(bytes, "\r\r\n", "\n");
    replace_all(bytes, "\r\n", "\n");
    replace_all(bytes, "\r", "\n");
    replace_all(bytes, "\x1A", ""); // the end-of-file mark of DOS
    replace_all(bytes, "\uFEFF", "");
    replace_all(bytes, "\u200B", "");
    replace_all(bytes, "\u00A0", " ");
    replace_all(bytes, "\u202F", " ");
    replace_all(bytes, "\u2212", "-");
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
