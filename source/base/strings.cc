#include <saiga/base/strings.h>
#include <saiga/base/units.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <numeric>

namespace saiga
{
  namespace
  {
    bool
    is_blank(const char c)
    {
      return c == ' ' || (c >= '\t' && c <= '\r');
    }

    std::size_t
    edit_distance(const std::string &a, const std::string &b)
    {
      std::vector<std::size_t> row(b.size() + 1);
      std::iota(row.begin(), row.end(), 0);
      for (const char letter : a)
        {
          std::size_t diagonal = row[0]++;
          for (std::size_t j = 1; j <= b.size(); ++j)
            {
              const std::size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
              diagonal                   = row[j];
              row[j]                     = std::min({replaced, row[j] + 1, row[j - 1] + 1});
            }
        }
      return row.back();
    }
  } // namespace

  std::string_view
  trim(std::string_view text)
  {
    while (!text.empty() && is_blank(text.front()))
      text.remove_prefix(1);
    while (!text.empty() && is_blank(text.back()))
      text.remove_suffix(1);
    return text;
  }

  std::string
  fold(const std::string_view text)
  {
    std::string folded;
    for (const char c : trim(text))
      if (!is_blank(c))
        folded += c >= 'A' && c <= 'Z' ? char(c - 'A' + 'a') : c;
      else if (folded.back() != ' ')
        folded += ' ';
    return folded;
  }

  bool
  starts_with(const std::string_view text, const std::string_view start)
  {
    return text.substr(0, start.size()) == start;
  }

  std::vector<std::string_view>
  split(std::string_view text, const char separator)
  {
    std::vector<std::string_view> pieces;
    for (std::size_t end = 0; end != std::string_view::npos; text.remove_prefix(end + 1))
      {
        end = text.find(separator);
        pieces.push_back(trim(text.substr(0, end)));
      }
    return pieces;
  }

  std::vector<std::string_view>
  split_words(std::string_view text)
  {
    std::vector<std::string_view> words;
    while (!(text = trim(text)).empty())
      {
        words.push_back(
          text.substr(0, std::find_if(text.begin(), text.end(), is_blank) - text.begin()));
        text.remove_prefix(words.back().size());
      }
    return words;
  }

  std::string
  join(const std::vector<std::string> &pieces, const std::string_view separator)
  {
    std::string text;
    for (std::size_t i = 0; i < pieces.size(); ++i)
      text.append(i == 0 ? "" : separator).append(pieces[i]);
    return text;
  }

  std::optional<double>
  to_number(std::string_view text, const bool decimal_comma)
  {
    text = trim(text);
    if (text.size() > 1 && text[0] == '+' && text[1] != '-')
      text.remove_prefix(1);
    std::string copy;
    if (decimal_comma)
      {
        copy = text;
        std::replace(copy.begin(), copy.end(), ',', '.');
        text = copy;
      }
    double value            = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(value))
      return std::nullopt;
    return value;
  }

  std::string
  quote(const std::string_view text)
  {
    std::size_t length = std::min<std::size_t>(text.size(), 70);
    while (length > 0 && length < text.size() && (text[length] & 0xC0) == 0x80)
      --length; // not inside a UTF-8 character
    std::string shown(text.substr(0, length));
    std::replace_if(
      shown.begin(), shown.end(), [](const unsigned char c) { return c < ' '; }, ' ');
    return "'" + shown + (length < text.size() ? "...'" : "'");
  }

  std::string
  nearest_word(const std::string_view word, const std::vector<std::string> &candidates)
  {
    const std::string folded = fold(word.substr(0, 100));
    std::string       best;
    std::size_t       least = std::max<std::size_t>(2, folded.size() / 3) + 1;
    for (const std::string &candidate : candidates)
      {
        const std::string other    = fold(candidate);
        std::size_t       distance = edit_distance(folded, other);
        if (std::min(folded.size(), other.size()) > 3 &&
            (other.find(folded) != std::string::npos || folded.find(other) != std::string::npos))
          distance = std::min<std::size_t>(distance, 2);
        if (distance < least)
          {
            least = distance;
            best  = candidate;
          }
      }
    return best;
  }

  std::optional<double>
  length_unit(const std::string_view name)
  {
    return find_unit(units::length(), name);
  }
} // namespace saiga
