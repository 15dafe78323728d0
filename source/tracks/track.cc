#include <saiga/base/text/table_reader.h>
#include <saiga/tracks/track.h>

#include "scan/files/columns.h"

namespace saiga
{
  namespace
  {
    /// A track in an alloy takes about a second.
    constexpr std::size_t most_tracks = 10'000, most_bytes = 100'000'000;

    /// In the order of columns(). The pool's three sizes and the spot's columns follow.
    enum TrackColumn
    {
      power,
      speed,
      preheat,
      layer_thickness,
      hatch_spacing,
      /// Data sheets mean a radius or any diameter by it.
      spot_size,
      first_size,
      first_of_spot = first_size + 3
    };

    std::vector<Column>
    columns()
    {
      std::vector<Column> all{
        {"power_W", {"power", "laser power"}, units::power()},
        {"speed_m_s",
         {"speed", "scan speed", "scanning speed", "laser speed", "velocity", "scan velocity"},
         units::speed()},
        {"preheat_K",
         {"preheat",
          "preheating",
          "preheat temperature",
          "preheating temperature",
          "platform temperature",
          "plate temperature",
          "build plate temperature",
          "substrate temperature",
          "initial temperature"},
         units::temperature(),
         false},
        {"layer_thickness_m", {"layer thickness", "layer height"}, units::length(), false},
        {"hatch_spacing_m", {"hatch spacing", "hatch distance", "hatch"}, units::length(), false},
        {"spot_size_m",
         {"spot size", "beam size", "laser spot size", "beam width", "spot", "laser spot", "focus"},
         units::length(),
         false,
         {"spot radius", "spot dia", "spot fwhm"}}};
      for (const std::string name : pool_size_names)
        all.push_back({name + "_m",
                       {name, "measured " + name, "pool " + name, "melt pool " + name},
                       units::length(),
                       false,
                       {name + " std", name + " sd", name + " error", name + " uncertainty"}});
      return with_spot_columns(std::move(all));
    }

    /// The ranges are what printers and welders have, with a wide margin.
    Track
    read_track(TableReader &table, const TextFile &file, const double radius)
    {
      const auto given = [&](const std::size_t column,
                             const char *const name,
                             const char *const unit,
                             const Range       range) {
        return table.has(column) && !table.is_blank(column) ?
                 std::optional(table.within(range, table.value(column), name, unit)) :
                 std::nullopt;
      };

      const std::optional<double> own_radius = spot_radius_in(table, first_of_spot);
      if (!own_radius && table.has(spot_size))
        refuse(
          file.name(),
          "the spot's size may be a radius or a diameter. Name its column like spot_radius_um, spot_diameter_um or spot_fwhm_um.");

      Track track{{table.within({0.01, 1e5}, table.value(power), "power", "W"),
                   table.within({1e-4, 100}, table.value(speed), "speed", "m/s"),
                   table.within({1e-6, 0.02}, own_radius.value_or(radius), "spot radius", "m")},
                  {},
                  file.place(),
                  given(preheat, "preheat", "K", {0, 1e4}),
                  given(layer_thickness, "layer thickness", "m", {0, 0.01}),
                  given(hatch_spacing, "hatch spacing", "m", {0, 0.01})};
      for (std::size_t size = 0; size < track.measured.size(); ++size)
        if (const double value =
              given(first_size + size, pool_size_names[size], "m", {}).value_or(0);
            value != 0)
          track.measured[size] = table.within({1e-7, 0.1}, value, pool_size_names[size], "m");
      return track;
    }
  } // namespace

  std::vector<Track>
  read_tracks(const std::string &name, const double radius)
  {
    TextFile    file(name, most_bytes);
    TableReader table(file, columns());

    std::vector<Track> tracks;
    while (table.next())
      {
        if (tracks.size() == most_tracks)
          refuse(file.place(), "there are more than {} tracks, which is the limit.", most_tracks);
        tracks.push_back(read_track(table, file, radius));
      }
    if (tracks.empty())
      refuse(name, "there are no tracks below the header.");
    return tracks;
  }
} // namespace saiga
