#include <saiga/base/error.h>
#include <saiga/base/text/strings.h>
#include <saiga/base/text/text_file.h>

#include <gtest/gtest.h>

namespace saiga
{
  namespace
  {
    /// Letters below 256, each in so many bytes.
    std::string
    widened(const std::string &letters, const std::size_t width, const bool is_big_endian)
    {
      std::string bytes(width * letters.size(), '\0');
      for (std::size_t i = 0; i < letters.size(); ++i)
        bytes[width * i + (is_big_endian ? width - 1 : 0)] = letters[i];
      return bytes;
    }

    TEST(Text, ReadsAlikeInEveryEncoding)
    {
      for (
        const auto &[latin, text] : std::initializer_list<std::pair<std::string, std::string>>{
          {"t,x_\xB5m\r\n0,1\r\n", "t,x_µm\n0,1\n"},
          {"1.5\t2\r", "1.5\t2\n"},
          {"# This is the case of the thin wall, and it is in the middle of the plate, 20 \xB5m.",
           "# This is the case of the thin wall, and it is in the middle of the plate, 20 µm."}})
        {
          for (const std::string &bytes : {latin,
                                           text,
                                           "\uFEFF" + text,
                                           "\xFF\xFE" + widened(latin, 2, false),
                                           "\xFE\xFF" + widened(latin, 2, true),
                                           widened(latin, 2, false),
                                           widened(latin, 2, true),
                                           widened(latin, 4, false),
                                           widened(latin, 4, true)})
            EXPECT_EQ(decode_text(bytes, "file"), text);
          EXPECT_THROW(decode_text("\xFF\xFE" + widened(latin, 2, false) + "1", "file"),
                       InputError);
          EXPECT_THROW(decode_text(latin + latin + '\0', "file"), InputError);
        }
      EXPECT_EQ(decode_text("\x93 5\x80\xA0\x81", "file"), "“ 5€ ");
    }

    TEST(Text, IsCutAndJoined)
    {
      using Pieces = std::vector<std::string_view>;
      EXPECT_EQ(split("", ','), Pieces{""});
      EXPECT_EQ(split({}, ','), Pieces{""});
      EXPECT_EQ(split(" a ,,b c,", ','), (Pieces{"a", "", "b c", ""}));
      EXPECT_EQ(split_words(" \t"), Pieces{});
      EXPECT_EQ(split_words(" a \t b\n"), (Pieces{"a", "b"}));
      EXPECT_EQ(fold("  Spot \t RADIUS Ä "), "spot radius Ä");
      EXPECT_EQ(join({"a", "", "b"}, ", "), "a, , b");
    }
  } // namespace
} // namespace saiga
