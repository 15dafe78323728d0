#include <saiga/base/error.h>
#include <saiga/base/logging.h>
#include <saiga/base/text/text_file.h>

#include <cstdint>
#include <set>
#include <tuple>
#include <utility>

#include "bytes.h"
#include "geometry/slices/cli_layers.h"

namespace saiga
{
  namespace
  {
    /// The commands `$$NAME/arguments` of a text, without its comments.
    class CliCommands
    {
    public:
      CliCommands(std::string text, std::string name)
        : text(std::move(text))
        , file_name(std::move(name))
      {
        blank_out_comments();
      }

      bool
      next()
      {
        const std::size_t start = text.find("$$", position);
        if (start == std::string::npos)
          return false;
        line += int(std::count(&text[counted], &text[start], '\n'));
        counted  = start;
        position = std::min(text.find("$$", start + 2), text.size());
        const std::string_view command =
          std::string_view(text).substr(start + 2, position - start - 2);
        const std::size_t end = std::min(command.find_first_of("/\n"), command.size());
        name                  = fold(command.substr(0, end));
        arguments             = trim(command.substr(std::min(end + 1, command.size())));
        while (!arguments.empty() && (arguments.back() == ',' || arguments.back() == ';'))
          arguments = trim(arguments.substr(0, arguments.size() - 1));
        return true;
      }

      std::vector<double>
      numbers(const std::size_t least) const
      {
        std::vector<double> values;
        const bool          has_semicolons = arguments.find(';') != std::string_view::npos;
        for (const std::string_view word : split(arguments, has_semicolons ? ';' : ','))
          if (const auto value = to_number(word, has_semicolons))
            values.push_back(*value);
          else
            refuse(place(), "{} is not a finite number.", quote(word));
        if (values.size() < least)
          refuse(place(),
                 "the command has {} numbers, but needs at least {}. Is the file cut short?",
                 values.size(),
                 least);
        return values;
      }

      double
      number() const
      {
        if (const auto value = to_number(arguments, true))
          return *value;
        refuse(place(), "{} is not one finite number.", quote(arguments));
      }

      /// The numbers of a command that the file can be read without. None if they are malformed.
      std::vector<double>
      hint(const std::size_t least) const
      {
        try
          {
            return numbers(least);
          }
        catch (const InputError &)
          {
            return {};
          }
      }

      std::string
      place() const
      {
        return fmt::format("{}:{}", file_name, line);
      }

      std::string name;
      int         line = 1;
      /// A warning about the comments, or "".
      std::string doubt;

    private:
      /// A comment ends at the next "//". Since people also leave that out, one that is open at the
      /// end of its line goes on only to a "//" that ends a later line, with no command between.
      void
      blank_out_comments()
      {
        const auto end_of_line = [&](const std::size_t at) {
          return std::min(text.find('\n', at), text.size());
        };
        for (std::size_t at = text.find("//"); at != std::string::npos; at = text.find("//", at))
          {
            std::size_t end = end_of_line(at);
            if (const std::size_t close = text.find("//", at + 2); close != std::string::npos)
              {
                const std::string_view all = text;
                const bool             ends_a_line =
                             trim(all.substr(close, end_of_line(close) - close)) == "//",
                           holds_commands =
                             all.substr(at, close - at).find("$$") != std::string_view::npos;
                if (close < end || (ends_a_line && !holds_commands))
                  end = close + 2;
                else if (ends_a_line && doubt.empty())
                  doubt = fmt::format(
                    "{}:{}: the comment is not closed on this line, so the commands after it count.",
                    file_name,
                    1 + std::count(text.data(), &text[at], '\n'));
              }
            // Our own commands stand in comments, so that other programs pass over them.
            const std::string_view comment(&text[at], end - at);
            if (starts_with(comment, "// saiga pause/") || starts_with(comment, "// saiga pieces/"))
              {
                text.replace(at, 2, "$$");
                at = std::min(text.find("//", at), end);
              }
            std::replace_if(
              &text[at], &text[end], [](const char c) { return c != '\n'; }, ' ');
          }
      }

      std::string      text, file_name;
      std::string_view arguments;
      std::size_t      position = 0, counted = 0;
    };

    class CliReader
    {
    public:
      explicit CliReader(const bool needs_beam)
        : needs_beam(needs_beam)
      {}

      void
      read_header(CliCommands &commands, const bool is_binary)
      {
        while (commands.name != "headerend")
          if (!commands.next())
            refuse(commands.place(), "the file ends before $$HEADEREND. Is it a whole CLI file?");
          else if (commands.name == "units")
            unit = 1e-3 * commands.number();
          else if (commands.name == "dimension")
            {
              if (const std::vector<double> box = commands.hint(6); !box.empty())
                extent = 1e-3 * std::max(box[3], box[4]);
            }
          else if (commands.name == "power" || commands.name == "speed")
            set_beam(commands);
          else if (commands.name == "align" && is_binary)
            refuse(commands.place(),
                   "aligned binary data is not supported. Export the file without $$ALIGN.");
          else if (commands.name == "layers")
            if (const std::vector<double> count = commands.hint(1); !count.empty())
              std::tie(claimed, claim_place) = std::pair(count[0], commands.place());
        if (!(unit > 0))
          refuse(commands.place(),
                 "the header needs $$UNITS, the positive number of mm in one unit.");
      }

      void
      set_beam(const CliCommands &commands)
      {
        if (!needs_beam)
          return;
        if (commands.name == "power")
          power = commands.number();
        else if (!(*(speed = 1e-3 * commands.number()) > 0))
          refuse(commands.place(), "the speed must be positive.");
      }

      void
      read_ascii(CliCommands &commands)
      {
        // A body's number is only a label. It is cut to this so that it fits an int.
        constexpr double largest_body = 1e9;

        std::set<std::string> ignored;
        while (commands.name != "geometryend" && commands.next())
          if (commands.name == "layer")
            add_layer(commands.number(), commands.place());
          else if (commands.name == "power" || commands.name == "speed")
            set_beam(commands);
          else if (commands.name == "saiga pause" || commands.name == "saiga pieces")
            read_mark(commands);
          else if (const bool is_hatch = commands.name == "hatches";
                   is_hatch || commands.name == "polyline")
            {
              const std::size_t         head   = is_hatch ? 2 : 3;
              const std::vector<double> values = commands.numbers(head);
              if (const double needed = values[head - 1] * (is_hatch ? 4 : 2);
                  needed != double(values.size() - head) || std::fmod(values[head - 1], 1) != 0)
                refuse(
                  commands.place(),
                  "the count of {:g} asks for {:g} coordinates, but {} follow. Is the file cut short?",
                  values[head - 1],
                  needed,
                  values.size() - head);
              CliStroke &stroke = add_stroke(is_hatch, values[1], commands.place());
              stroke.line       = commands.line;
              stroke.body       = int(std::clamp(values[0], -largest_body, largest_body));
              stroke.points.reserve(values.size() / 2);
              for (std::size_t i = head; i < values.size(); i += 2)
                stroke.points.push_back({unit * values[i], unit * values[i + 1], layers.back().z});
              if (pieces_left > 0)
                mark_as_piece(commands.place());
            }
          else if (const std::string near = nearest_word(
                     commands.name, {"layer", "polyline", "hatches", "power", "speed"});
                   !near.empty())
            refuse(commands.place(),
                   "there is no command {}. Did you mean '{}'?",
                   quote(commands.name),
                   near);
          else if (!starts_with(commands.name, "geometry") && ignored.insert(commands.name).second)
            logging::warn(fmt::format(
              "{}: the command {} is not used.", commands.place(), quote(commands.name)));
        if (is_whole = commands.name == "geometryend"; !is_whole)
          logging::warn(commands.place() +
                        ": the file ends without $$GEOMETRYEND. Check that it is whole.");
      }

      void
      read_binary(const std::string_view bytes, std::size_t at, const std::string &name)
      {
        const bool  is_unsigned = extent > 32767 * unit;
        Box         shorts;
        std::string place;
        const auto  take = [&](auto number) {
          if (at + sizeof(number) > bytes.size())
            refuse(place, "the file ends within this record. Is it cut short?");
          number = number_at<decltype(number)>(bytes, std::exchange(at, at + sizeof(number)));
          if (!std::isfinite(double(number)))
            refuse(place, "the record holds a number that is not finite.");
          return double(number);
        };
        at = std::min(bytes.find_first_not_of("\r\n", at), bytes.size()); // no code starts so
        while (bytes.find_first_not_of(std::string_view("\r\n\0", 3), at) != std::string_view::npos)
          {
            place          = fmt::format("{}: byte {}, layer {}", name, at, layers.size());
            const int code = int(take(std::uint16_t()));
            if (code < 127 || code > 132)
              refuse(place, "there is no record with the code {}. The file is damaged.", code);
            if (code < 129)
              {
                add_layer(code == 127 ? take(float()) : take(std::uint16_t()), place);
                continue;
              }
            const bool is_short = code % 2 == 1, is_hatch = code > 130;
            const auto integer = [&] {
              return is_short ? take(std::uint16_t()) : take(std::int32_t());
            };
            const auto coordinate = [&] {
              return unit * (is_short ?
                               (is_unsigned ? take(std::uint16_t()) : take(std::int16_t())) :
                               take(float()));
            };
            const double body     = integer();
            CliStroke   &stroke   = add_stroke(is_hatch, is_hatch ? 0 : integer(), place);
            stroke.body           = int(body);
            const double n_points = integer() * (is_hatch ? 2 : 1);
            if (n_points < 0 || n_points * (is_short ? 4 : 8) > double(bytes.size() - at))
              refuse(
                place,
                "the record claims {:g} points, but only {} bytes are left. Is the file cut short?",
                n_points,
                bytes.size() - at);
            while (double(stroke.points.size()) < n_points)
              {
                stroke.points.push_back({coordinate(), coordinate(), layers.back().z});
                if (is_short)
                  shorts.add(stroke.points.back());
              }
          }
        if (!extent && std::max(shorts.size().x, shorts.size().y) > 32768 * unit)
          logging::warn(
            name +
            ": the 16-bit coordinates are read as signed, and span over half their range. If they are unsigned, add $$DIMENSION to the header.");
      }

      std::vector<CliLayer>
      finish(const std::string &name)
      {
        if (layers.empty())
          refuse(name, "the file has no layers.");
        if (claimed && *claimed > double(layers.size()) && *claimed <= most_part_layers &&
            !is_whole)
          refuse(
            claim_place,
            "the header claims {:g} layers, but the file has {} and no end mark. Is it cut short?",
            *claimed,
            layers.size());
        // Writers disagree on whether an empty first layer, which marks the bottom, counts.
        if (const auto count = double(layers.size());
            claimed && *claimed != count && (*claimed != count - 1 || !layers[0].strokes.empty()))
          logging::warn(fmt::format("{}: the header claims {:g} layers, but the file has {}.",
                                    claim_place,
                                    *claimed,
                                    layers.size()));
        return std::move(layers);
      }

    private:
      /// `saiga pause/SECONDS` lengthens the wait before its layer. `saiga pieces/COUNT,DIRECTION`
      /// says that so many strokes follow which were one, with 3 as the direction of a hatch.
      void
      read_mark(const CliCommands &commands)
      {
        constexpr double longest_pause = 1e6;

        if (layers.empty())
          refuse(commands.place(), "this comes before the first $$LAYER.");
        if (commands.name == "saiga pause")
          {
            if (const double pause = layers.back().pause = commands.number();
                pause < 0 || pause > longest_pause)
              refuse(commands.place(), "the pause must be from 0 to 1e6 s.");
            return;
          }
        const std::vector<double> values = commands.numbers(2);
        if (values[1] != 0 && values[1] != 1 && values[1] != 2 && values[1] != 3)
          refuse(commands.place(), "the direction must be 0, 1, 2 or 3, not {:g}.", values[1]);
        pieces_left    = values[0];
        whole          = CliStroke::Kind(int(values[1]));
        is_first_piece = true;
      }

      /// For the last stroke.
      void
      mark_as_piece(const std::string &place)
      {
        using Kind                      = CliStroke::Kind;
        std::vector<CliStroke> &strokes = layers.back().strokes;
        CliStroke              &piece   = strokes.back();
        piece.whole                     = whole;
        piece.is_joined                 = !std::exchange(is_first_piece, false);
        --pieces_left;
        if (piece.points.size() < 2 ||
            piece.kind != (whole == Kind::hatches ? whole : Kind::open) ||
            (piece.is_joined &&
             (strokes.size() < 2 || norm(strokes.end()[-2].points.back() - piece.points[0]) > 0)))
          refuse(
            place,
            "this stroke does not go on from the last, as the comment 'saiga pieces' above says. Remove that comment if you have edited the strokes.");
      }

      void
      add_layer(const double height, const std::string &place)
      {
        if (!layers.empty() && unit * height <= layers.back().z)
          refuse(place,
                 "the layer at {:g} mm is not above the last one, at {:g} mm. Layers must rise.",
                 1e3 * unit * height,
                 1e3 * layers.back().z);
        if (double(layers.size()) == most_part_layers)
          refuse(
            place, "the file has more than {:g} layers, which is the limit.", most_part_layers);
        layers.push_back({unit * height, {}});
      }

      CliStroke &
      add_stroke(const bool is_hatch, const double direction, const std::string &place)
      {
        if (layers.empty())
          refuse(place, "this comes before the first $$LAYER.");
        if (!is_hatch && direction != 0 && direction != 1 && direction != 2)
          refuse(place,
                 "a polyline's direction is 0 (hole), 1 (outline) or 2 (open), not {:g}.",
                 direction);
        return layers.back().strokes.emplace_back(CliStroke{
          is_hatch ? CliStroke::Kind::hatches : CliStroke::Kind(int(direction)), {}, power, speed});
      }

      bool                  needs_beam, is_whole = false;
      double                unit = 0;
      std::optional<double> extent, claimed, power, speed;
      std::string           claim_place;
      std::vector<CliLayer> layers;

      /// Of the stroke whose pieces are being read.
      double          pieces_left    = 0;
      CliStroke::Kind whole          = CliStroke::Kind::open;
      bool            is_first_piece = false;
    };

    /// Where the binary data starts, or 0 for a text.
    std::size_t
    binary_start(const std::string_view bytes, const std::string &name)
    {
      const std::string_view end           = "$$headerend";
      bool                   is_in_comment = false;
      for (std::size_t at = 0; at + end.size() <= bytes.size(); ++at)
        if (bytes[at] == '\n' || bytes[at] == '\r' || bytes[at] == '\0')
          is_in_comment = false;
        else if (bytes[at] == '/' && bytes[at + 1] == '/')
          std::tie(is_in_comment, at) = std::pair(!is_in_comment, at + 1);
        else if (bytes[at] == '$' && !is_in_comment && fold(bytes.substr(at, end.size())) == end)
          {
            for (CliCommands header(std::string(bytes.substr(0, at)), name); header.next();)
              if (header.name == "binary")
                return at + end.size();
            break;
          }
      return 0;
    }
  } // namespace

  bool
  looks_like_cli(const std::string &bytes)
  {
    return opens_with(bytes, "$$headerstart");
  }

  std::vector<CliLayer>
  parse_cli(std::string bytes, const std::string &name, const bool needs_beam)
  {
    // Labels may be padded with zero bytes, and user data may be anything. Wide text is left alone.
    if (const std::size_t end = bytes.find("$$HEADEREND"); end != std::string::npos)
      std::replace(bytes.data(), &bytes[end], '\0', ' ');

    CliReader         reader(needs_beam);
    const std::size_t start = binary_start(bytes, name);
    CliCommands       commands(
      start > 0 ? bytes.substr(0, start) : decode_text(std::exchange(bytes, {}), name), name);
    if (!commands.doubt.empty())
      logging::warn(commands.doubt);
    reader.read_header(commands, start > 0);
    if (start > 0)
      reader.read_binary(bytes, start, name);
    else
      reader.read_ascii(commands);
    return reader.finish(name);
  }
} // namespace saiga
