#include <saiga/base/table_reader.h>
#include <saiga/tracks/track.h>

namespace saiga
{
  namespace
  {
    /// A track in an alloy takes about a second.
    constexpr std::size_t most_tracks = 10'000, most_bytes = 100'000'000;

    /// What the beams of printers and welders have, with a wide margin, in SI units. The pool's
    /// sizes have the last.
    constexpr std::array<Range, 4> plausible{{{0.01, 1e5}, {1e-4, 100}, {1e-6, 0.02}, {1e-7, 0.1}}};
    constexpr std::array<const char *, 4> plausible_units{"W", "m/s", "m", "m"};

    std::vector<Column>
    columns()
    {
      std::vector<Column> all{
        {"power_W", {"power", "laser power"}, units::power()},
        {"speed_m_s", {"speed", "scan speed", "velocity", "scan velocity"}, units::speed()},
        {"spot_radius_m", {"spot radius", "beam radius", "radius"}, units::length(), false}};
      for (const std::string name : pool_size_names)
        all.push_back({name + "_m",
                       {name, "measured " + name, "pool " + name, "melt pool " + name},
                       units::length(),
                       false,
                       {name + " std", name + " sd", name + " error", name + " uncertainty"}});
      return all;
    }
  } // namespace

  std::vector<Track>
  read_tracks(const std::string &name, const double radius)
  {
    const std::vector<Column> wanted = columns();
    TextFile                  file(name, most_bytes);
    TableReader               table(file, wanted);

    std::vector<Track> tracks;
    while (table.next())
      {
        if (tracks.size() == most_tracks)
          refuse(file.place(), "there are more than {} tracks, which is the limit.", most_tracks);

        std::array<double, 6> values{0, 0, radius};
        for (std::size_t column = 0; column < values.size(); ++column)
          {
            const bool is_size = column >= 3;
            if (!table.has(column) || (is_size && table.is_blank(column)))
              continue;

            const std::size_t kind   = std::min<std::size_t>(column, 3);
            const auto [least, most] = plausible[kind];
            if (const double value = values[column] = table.value(column);
                !(value >= least && value <= most) && !(is_size && value == 0))
              refuse(
                file.place(),
                "the {} is {:g} {}, but must be from {:g} to {:g}. Check the unit in its heading.",
                wanted[column].names[0],
                value,
                plausible_units[kind],
                least,
                most);
          }
        tracks.push_back(
          {{values[0], values[1], values[2]}, {values[3], values[4], values[5]}, file.place()});
      }
    if (tracks.empty())
      refuse(name, "there are no tracks below the header.");
    return tracks;
  }
} // namespace saiga
