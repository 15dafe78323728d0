// Seeded files, which dealii::ParameterHandler and our readers must understand alike.
#include <saiga/base/prm_file.h>
#include <saiga/base/text/strings.h>

#include <deal.II/base/parameter_handler.h>

#include <fstream>

#include "helpers.h"

namespace saiga
{
  namespace
  {
    namespace fs = std::filesystem;
    using dealii::ParameterHandler;

    const std::vector<std::string> paths{"Title",
                                         "value",
                                         "end time",
                                         "Laser/Spot radius",
                                         "Laser/Title",
                                         "Laser/Beam (2)/a-b",
                                         "Scan/set"};

    /// Text entries of those paths, on both sides.
    struct Pair
    {
      Pair()
      {
        for (const std::string &path : paths)
          {
            ours.declare({path, Parameters::Kind::text, "default", "", "A <meaning>."});
            in_section_of(path,
                          [&](const std::string &name) { theirs.declare_entry(name, "default"); });
          }
      }

      void
      in_section_of(const std::string &path, const std::function<void(const std::string &)> &work)
      {
        const auto names = split(path, '/');
        for (std::size_t i = 0; i + 1 < names.size(); ++i)
          theirs.enter_subsection(std::string(names[i]));
        work(std::string(names.back()));
        for (std::size_t i = 0; i + 1 < names.size(); ++i)
          theirs.leave_subsection();
      }

      Parameters       ours;
      ParameterHandler theirs;
    };

    class ParameterFiles : public testing::Test
    {
    protected:
      void
      SetUp() override
      {
        std::string pattern = fs::temp_directory_path() / "saiga_XXXXXX";
        ASSERT_NE(mkdtemp(pattern.data()), nullptr);
        folder = pattern;
        testing::internal::CaptureStderr(); // many of the files earn a warning
      }

      void
      TearDown() override
      {
        testing::internal::GetCapturedStderr();
        fs::remove_all(folder);
      }

      std::string
      pick(const std::vector<std::string> &choices)
      {
        return choices[dice.whole(0, int(choices.size()) - 1)];
      }

      std::string
      blank()
      {
        return pick({"", "", " ", "  ", "\t"});
      }

      std::string
      value()
      {
        std::string text;
        for (int n = dice.whole(0, 4); n > 0; --n)
          text += pick(
            {"a", "1e-3", ", ", " ", "=", "end", "set x", "\"", "<", "&", "{", "\\", "/", "µ"});
        return std::string(trim(text));
      }

      /// Statements, with comments and blank lines between them.
      std::string
      prm_text()
      {
        std::string text;
        const auto  add = [&](const std::string &line) {
          text += blank() + line + pick({"", "", "", " # note", " #"}) + blank() +
                  pick({"\n", "\n", "\r\n"}) + pick({"", "", "", "\n", "# set Title = no\n"});
        };
        for (int n = dice.whole(1, 5); n > 0; --n)
          {
            const std::string path  = pick(paths);
            const auto        names = split(path, '/');
            for (std::size_t i = 0; i + 1 < names.size(); ++i)
              add(pick({"subsection ", "SUBSECTION\t"}) + blank() + std::string(names[i]));
            add(pick({"set ", "SET\t"}) + blank() + std::string(names.back()) + blank() + "=" +
                blank() + value());
            for (std::size_t i = 0; i + 1 < names.size(); ++i)
              add(pick({"end", "END"}));
          }
        return text;
      }

      /// Breaks lines and comments them out anywhere, also within words.
      std::string
      edited(std::string text)
      {
        for (int n = dice.whole(0, 4); n > 0; --n)
          {
            std::size_t at = dice.whole(0, int(text.size()));
            if (dice.whole(0, 1) == 0)
              at = std::min(text.find_first_of("\r\n", at), text.size());
            if ((text[at] & 0xC0) != 0x80 &&
                (at == 0 || text[at - 1] != '\r')) // not within a character or a line end
              text.insert(
                at,
                pick(
                  {"\\\n", "\\\n", "\\ \n  ", "\\\n\n", "\\", " #", "\n#", "\\\n# a \\\n", "\t"}));
          }
        return text;
      }

      /// If deal.II reads the file, we must find the same values.
      bool
      compare(const std::string &name, const std::string &text)
      {
        SCOPED_TRACE(text);
        Pair              pair;
        const std::string file = folder / name;
        fs::remove(file);
        std::ofstream(file, std::ios::binary) << text;
        try
          {
            pair.theirs.parse_input(file);
          }
        catch (const std::exception &)
          {
            return false;
          }
        EXPECT_NO_THROW(apply_settings(read_prm_file(file), pair.ours));
        for (const std::string &path : paths)
          pair.in_section_of(path, [&](const std::string &entry) {
            EXPECT_EQ(pair.ours.text(path), pair.theirs.get(entry)) << path;
          });
        return true;
      }

      Dice     dice;
      fs::path folder;
    };

    /// Whether a backslash comes to stand before a '#', where we differ on purpose.
    bool
    escapes_a_hash(const std::string &text)
    {
      std::string joined;
      for (const std::string_view line : split(text, '\n'))
        joined += !line.empty() && line.back() == '\\' ?
                    std::string(line.substr(0, line.size() - 1)) :
                    std::string(line) + "\n";
      return joined.find("\\#") != std::string::npos;
    }

    TEST_F(ParameterFiles, MeanWhatTheyMeanToDealII)
    {
      int n_compared = 0;
      for (int n = 0; n < 4000 && !HasFailure(); ++n)
        if (const std::string text = edited(prm_text()); !escapes_a_hash(text))
          n_compared += compare("case.prm", text) ? 1 : 0;
      EXPECT_GT(n_compared, 1500);
    }

    TEST_F(ParameterFiles, ThatDealIIWritesAreRead)
    {
      for (int n = 0; n < 100 && !HasFailure(); ++n)
        {
          Pair source;
          for (const std::string &path : paths)
            source.in_section_of(
              path, [&](const std::string &name) { source.theirs.set(name, value() + "z"); });
          for (const auto &[name, style] : {std::pair("case.json", ParameterHandler::JSON),
                                            std::pair("case.json", ParameterHandler::ShortJSON),
                                            std::pair("case.xml", ParameterHandler::XML),
                                            std::pair("case.xml", ParameterHandler::ShortXML),
                                            std::pair("case.prm", ParameterHandler::PRM),
                                            std::pair("case.prm", ParameterHandler::ShortPRM)})
            {
              std::ostringstream text;
              source.theirs.print_parameters(text, style);
              EXPECT_TRUE(compare(name, text.str())) << text.str();
            }
        }
    }
  } // namespace
} // namespace saiga
