#include <saiga/base/text/strings.h>

#include <boost/algorithm/string.hpp>
#include <boost/algorithm/string/trim_all.hpp>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <numeric>

namespace saiga
{
  namespace
  {
    constexpr auto is_blank = [](const char c) {
      return c == ' ' || (c >= '\t' && c <= '\r');
    };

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
  trim(const std::string_view text)
  {
    const auto kept =
      boost::trim_copy_if(boost::make_iterator_range_n(text.data(), text.size()), is_blank);
    return {kept.begin(), kept.size()};
  }

  std::string
  fold(const std::string_view text)
  {
    return boost::to_lower_copy(boost::trim_fill_copy_if(std::string(text), " ", is_blank),
                                std::locale::classic());
  }

  bool
  starts_with(const std::string_view text, const std::string_view start)
  {
    return boost::starts_with(text, start);
  }

  std::vector<std::string_view>
  split(const std::string_view text, const char separator)
  {
    std::vector<std::string_view> pieces;
    for (std::size_t start = 0, end = 0; start <= text.size(); start = end + 1)
      {
        end = std::min(text.find(separator, start), text.size());
        pieces.push_back(trim(text.substr(start, end - start)));
      }
    return pieces;
  }

  std::vector<std::string_view>
  split_words(std::string_view text)
  {
    std::vector<std::string_view> words;
    for (; !(text = trim(text)).empty(); text.remove_prefix(words.back().size()))
      words.push_back(
        text.substr(0, std::find_if(text.begin(), text.end(), is_blank) - text.begin()));
    return words;
  }

  std::string
  join(const std::vector<std::string> &pieces, const std::string_view separator)
  {
    return boost::join(pieces, separator);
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

} // namespace saiga
