#include <saiga/base/logging.h>
#include <saiga/scan/files/timed_rows.h>
#include <saiga/scan/moves.h>

#include <map>
#include <utility>

namespace saiga
{
  namespace
  {
    Beam
    beam_from(const TimedRows &table)
    {
      Beam beam{{}, table.origin};
      for (std::size_t i = 1; i < table.rows.size(); ++i)
        if (const TimedRow &row = table.rows[i - 1], &next = table.rows[i];
            row.power > 0 && next.time > row.time)
          {
            // The part grows at the time of the next row, so until then the beam stays on its top.
            beam.moves.push_back({row.time,
                                  next.time,
                                  row.position,
                                  {next.position.x, next.position.y, row.position.z},
                                  row.power,
                                  row.line});
            if (next.position.z < row.position.z - same_height)
              refuse(beam.place(beam.moves.back()),
                     "the lit beam goes down from z = {:g} m. Layers can only rise.",
                     row.position.z);
          }
      return beam;
    }

    std::vector<Layer>
    layers_of(const std::vector<TimedRows> &tables, const std::vector<Beam> &beams)
    {
      std::map<double, double> starts; // by height
      const auto               add =
        [&](const double z, const double time, const std::string &origin, const int line) {
          if (find_height(starts, z) == starts.end())
            starts[z] = time;
          if (starts.size() > most_layers)
            refuse(place_of_line(origin, line),
                   "the path has more than {} layers, which is the limit.",
                   most_layers);
        };
      for (const Beam &beam : beams)
        for (const Move &move : beam.moves)
          add(move.from.z, move.start, beam.origin, move.line);
      for (const TimedRows &table : tables)
        if (const TimedRow &last = table.rows.back();
            starts.empty() || last.position.z > starts.rbegin()->first)
          add(last.position.z, last.time, table.origin, last.line);

      // Dark layers lie at the heights in between at which a beam stays, and never goes down again.
      for (const TimedRows &table : tables)
        {
          double lowest_later = infinity;
          for (auto row = table.rows.rbegin(); row != table.rows.rend(); ++row)
            if (const double z = row->position.z; z < lowest_later)
              {
                lowest_later = z;
                if (z > starts.begin()->first && row != table.rows.rbegin() &&
                    row->time < row[-1].time)
                  add(z, row->time, table.origin, row->line);
              }
        }

      // A layer appears when a beam arrives at its height and then does not go down again.
      for (const TimedRows &table : tables)
        {
          double lowest_later = infinity;
          for (auto row = table.rows.rbegin(); row != table.rows.rend(); ++row)
            {
              if (const auto layer = find_height(starts, row->position.z);
                  layer != starts.end() && row->position.z <= lowest_later + same_height)
                layer->second = std::min(layer->second, row->time);
              lowest_later =
                row->power > 0 ? std::min(lowest_later, row->position.z) : lowest_later;
            }
        }

      std::vector<Layer> layers;
      for (const auto &[z, start] : starts)
        {
          if (!layers.empty() && start < layers.back().start)
            refuse(
              tables[0].origin,
              "the path is at z = {:g} m before it scans z = {:g} m, at {:g} s. Layers can only rise.",
              z,
              layers.back().top,
              layers.back().start);
          layers.push_back({layers.empty() ? 0 : start, z});
        }
      return layers;
    }
  } // namespace

  std::string
  place_of_line(const std::string &file, const int line)
  {
    return line > 0 ? fmt::format("{}:{}", file, line) : file;
  }

  void
  TimedRows::add(const TimedRow &row)
  {
    // In s, W and m. No real path comes near these, so they catch a damaged number or a column that
    // was mistaken for another.
    constexpr double latest = 1e9, most_power = 1e6, furthest = 1e9;

    const auto place = [&] {
      return place_of_line(origin, row.line);
    };
    if (!(row.time >= 0 && row.time < latest))
      refuse(place(), "the time is {:g} s, but must be from 0 to 1e9 s.", row.time);
    if (!rows.empty() && row.time < rows.back().time)
      refuse(place(),
             "time runs backwards, from {} s in line {} to {} s. Sort each laser's rows by time.",
             rows.back().time,
             rows.back().line,
             row.time);
    if (!(row.power >= 0 && row.power <= most_power))
      refuse(place(), "the power is {:g} W, but must be from 0 to 1e6 W.", row.power);
    if (!(norm(row.position) < furthest))
      refuse(place(),
             "the position {} m is far from any part. Check the units.",
             to_string(row.position));
    if (rows.size() == most_moves)
      refuse(place(),
             "the path has more than {} rows, which is the limit. Split the build.",
             most_moves);
    rows.push_back(row);
  }

  void
  TimedRows::jump(const Vec3 &to, const int line)
  {
    if (rows.empty() || norm(to - rows.back().position) > 0)
      add({rows.empty() ? 0 : rows.back().time, to, 0, line});
  }

  void
  TimedRows::go(const Vec3 to, const double duration, const double power, const int line)
  {
    const TimedRow last = rows.back();
    rows.pop_back();
    add({last.time, last.position, power, line});
    add({last.time + duration, to, 0, line});
  }

  void
  drop_parking(std::vector<TimedRows> &beams, const double top)
  {
    bool has_warned = false;
    for (auto &[rows, origin, has_z, spot_radius] : beams)
      {
        std::size_t kept = rows.size();
        while (has_z && kept > 0 && rows[kept - 1].power == 0 && rows[kept - 1].position.z > top)
          --kept;
        if (kept == 0 || kept == rows.size() || rows[kept - 1].position.z > top)
          continue;
        // A dwell that rises is two rows of one line below, and then the row above.
        const bool dwells = kept > 2 && rows[kept - 1].line > 0 && rows[kept - 2].power == 0 &&
                            rows[kept - 2].line == rows[kept - 1].line;
        const TimedRow parked = rows[kept];
        const int      line   = dwells ? rows[kept - 1].line : parked.line;
        rows.resize(dwells ? kept - 1 : kept);
        if (const TimedRow last = rows.back(); last.power > 0 || rows.size() == 1)
          rows.push_back( // it is where the last move ends
            {parked.time, {parked.position.x, parked.position.y, last.position.z}, 0, line});
        if (!std::exchange(has_warned, true))
          logging::warn(fmt::format(
            "{}: the dark beam parks above the part, at z = {:g} m. That is ignored, and its path ends at {:g} s.",
            place_of_line(origin, line),
            parked.position.z,
            rows.back().time));
      }
  }

  ScanPath
  path_from_rows(const std::vector<TimedRows> &beams)
  {
    ScanPath path;
    for (const TimedRows &table : beams)
      {
        if (table.rows.size() < 2)
          refuse(
            place_of_line(table.origin, table.rows.empty() ? 0 : table.rows[0].line),
            "a laser's path needs at least two rows, since it moves from one row to the next, but has {}.",
            table.rows.size());
        if (table.has_z != beams[0].has_z)
          refuse(table.origin,
                 "some lasers have heights and some have none. Give z for all or for none.");
        path.beams.emplace_back(beam_from(table)).spot_radius = table.spot_radius;
        path.duration = std::max(path.duration, table.rows.back().time);
      }
    if (!beams.at(0).has_z)
      return path;
    path.layers = layers_of(beams, path.beams);
    // Heights within the tolerance become those of their layers.
    for (Beam &beam : path.beams)
      for (Move &move : beam.moves)
        move.from.z = move.to.z =
          std::partition_point(path.layers.begin(), path.layers.end() - 1, [&](const Layer &layer) {
            return layer.top < move.from.z - same_height;
          })->top;
    return path;
  }

  std::vector<TimedRow>
  rows_of_beam(const ScanPath &path, const std::size_t beam, const Vec3 &shift)
  {
    std::vector<TimedRow> rows;
    const auto            row = [&](const double time, const Vec3 &at, const double power) {
      rows.push_back({time, at - shift, power, 0});
    };
    const std::vector<Move> &moves = path.beams[beam].moves;
    auto                     layer = path.layers.begin();
    for (std::size_t m = 0; m < moves.size(); ++m)
      {
        for (; layer != path.layers.end() && layer->start <= moves[m].start; ++layer)
          if (layer->start < moves[m].start)
            row(layer->start, {moves[m].from.x, moves[m].from.y, layer->top}, 0);
        row(moves[m].start, moves[m].from, moves[m].power);
        if (m + 1 == moves.size() || !are_joined(moves[m], moves[m + 1]))
          row(moves[m].end, moves[m].to, 0);
      }
    Vec3 rest = moves.empty() ? Vec3() : moves.back().to;
    for (; layer != path.layers.end(); ++layer)
      row(layer->start, rest = {rest.x, rest.y, layer->top}, 0);
    if (moves.empty() || path.duration > std::max(moves.back().end, path.layers.back().start))
      row(path.duration, rest, 0);
    return rows;
  }
} // namespace saiga
