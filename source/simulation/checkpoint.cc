#include <saiga/analytic/materials/kirchhoff.h>
#include <saiga/base/error.h>
#include <saiga/base/logging.h>
#include <saiga/base/output_file.h>
#include <saiga/base/ranks.h>
#include <saiga/base/text/strings.h>
#include <saiga/base/text/text_file.h>
#include <saiga/base/version.h>
#include <saiga/simulation/checkpoint.h>

#include <boost/range/algorithm/equal.hpp>
#include <zlib.h>

#include "former_defaults.h"
#include "probe_rows.h"

// A checkpoint is the line "saiga checkpoint FORMAT CRC32", and then CBOR.
namespace saiga
{
  namespace
  {
    std::string
    checksum(const std::string_view bytes)
    {
      return fmt::format("{:08x}",
                         crc32_z(0, reinterpret_cast<const Bytef *>(bytes.data()), bytes.size()));
    }

    /// Files may move, so they are known by what they describe.
    bool
    must_stay(const Parameters::Entry &entry, const Parameters &parameters)
    {
      for (const char *free : {"Time/End time",
                               "Checkpoint/",
                               "Solver/",
                               "Study/",
                               "Laser/Scaling/Fitted",
                               "Output/Report",
                               "Output/Forecast",
                               "Discretization/Cell limit",
                               "Discretization/Estimate error"})
        if (starts_with(entry.path, free))
          return false;
      return parameters.was_read(entry.path) && entry.kind != Parameters::Kind::file &&
             entry.kind != Parameters::Kind::files;
    }

    /// Sums under uneven weights. Unlike a hash, they can be compared up to rounding.
    class Fingerprint
    {
    public:
      void
      add(const std::initializer_list<double> numbers)
      {
        sums.resize(std::max(sums.size(), 2 * numbers.size()));
        const double weight = 1 + double(++count * 40503 % 65536) / 65536;
        std::size_t  at     = 0;
        for (const double number : numbers)
          {
            sums[at++] += weight * number;
            sums[at++] += std::abs(number);
          }
      }

      bool
      matches(const std::vector<double> &other) const
      {
        bool same = other.size() == sums.size();
        for (std::size_t i = 0; same && i < sums.size(); i += 2)
          same = std::abs(sums[i] - other[i]) <= 1e-11 * sums[i + 1] + 1e-15;
        return same;
      }

      std::vector<double> sums;

    private:
      std::uint64_t count = 0;
    };

    /// What a case has from files or from the code, so that no parameter pins it.
    struct Input
    {
      /// Its entry in a checkpoint, and the words for a change.
      std::string key, change;
      Fingerprint print;
    };

    std::vector<Input>
    inputs_of(const Case &setup)
    {
      Fingerprint part, material, source, path;
      for (const Patch &patch : setup.part->patches())
        for (const auto &[x, weight] : patch.shape.control_points())
          part.add({x.x, x.y, x.z, weight, setup.part->volume()});
      if (const Stack *stack = setup.part->stack())
        for (const Slab &slab : stack->slabs())
          for (const Outline::Edge &edge : slab.outline->edges())
            part.add({edge.from.x, edge.from.y, slab.top});

      if (const auto &transform = setup.material.transform)
        for (const auto &[temperature, conductivity, specific_heat] : transform->properties.rows)
          material.add({temperature, conductivity, specific_heat});
      else if (setup.parameters.text("Material/Model") != "constant")
        material.add({setup.material.conductivity, setup.material.specific_heat});

      const Laser &laser = setup.laser;
      for (const double factor : {0.3, 1., 3.})
        {
          const Laser::Setting setting{factor * laser.power, laser.speed, laser.spot_radius};
          source.add(
            {laser.absorptivity_at(setting), laser.depth_at(setting), laser.scaling.spot_factor});
        }

      for (const Beam &beam : setup.path.beams)
        for (const Move &m : beam.moves)
          path.add({m.start,
                    m.end,
                    m.from.x,
                    m.from.y,
                    m.to.x,
                    m.to.y,
                    m.to.z,
                    m.power,
                    beam.spot_radius});
      for (const Layer &layer : setup.path.layers)
        path.add({layer.start, layer.top});
      return {{"part", "the part has changed", part},
              {"material", "the material's properties have changed", material},
              {"source", "the laser's source has changed", source},
              {"path", "the scan path has changed", path}};
    }

    /// Release 1.0 united the contours of some files into other corners. Of what its checkpoints
    /// hold, only the volume can then tell that a sliced part is the same.
    bool
    has_same_volume(const std::vector<double> &sums, const std::vector<double> &saved)
    {
      constexpr std::size_t volumes = 9;
      return saved.size() == sums.size() &&
             std::abs(saved[volumes] - sums[volumes]) < 1e-5 * sums[volumes];
    }

    double
    time_of(const Json &state)
    {
      return state.at("simulation").at("progress").at("time");
    }

    /// Notes the former defaults that a @p state was made with, unless it has other values.
    void
    add_former_defaults(Json &state)
    {
      Json &made_with = state.at("parameters");
      Json &kept = state["former_defaults"] = state.value("former_defaults", Json::object());
      for (const auto &[last_format, path, value, material] : former_defaults)
        if (state.at("format") <= last_format &&
            (material == nullptr || made_with.value("Material/Model", "") == material))
          {
            kept.emplace(path, value);
            made_with.emplace(path, value);
          }
    }

    std::filesystem::path
    name_in(const std::filesystem::path &directory)
    {
      return directory / "checkpoint";
    }

    /// The state in the file of this @p name, as this release would have written it.
    Json
    load(const std::string &name)
    {
      const std::string      bytes = read_bytes(name, std::numeric_limits<std::size_t>::max());
      const std::size_t      line  = std::min({bytes.find('\n'), bytes.size(), std::size_t(64)});
      const auto             words = split_words(std::string_view(bytes).substr(0, line));
      const std::string_view body =
        std::string_view(bytes).substr(std::min(line + 1, bytes.size()));

      const double format = words.size() >= 3 && starts_with(bytes, "saiga checkpoint ") ?
                              to_number(words[2]).value_or(0) :
                              0;
      if (format > checkpoint_format)
        refuse(
          name,
          "the checkpoint has format {}, and saiga {} reads up to {}. Use the release that wrote it.",
          format,
          version(),
          checkpoint_format);
      if (format < 1 || format != std::floor(format) || words.size() != 4 ||
          words[3] != checksum(body))
        refuse(
          name,
          "the checkpoint is damaged: its checksum does not match. Restore it from a backup, or start again with --overwrite in place of --resume.");
      try
        {
          Json state      = Json::from_cbor(body);
          state["format"] = int(format);
          // Before format 4 the conditions were the default ones, and before 5 the material
          // constant.
          state.emplace("conditions", Json::array());
          state.emplace("material", Json::array());
          add_former_defaults(state);
          state["former_defaults"] =
            state["former_defaults"].get<std::map<std::string, std::string>>();
          return state;
        }
      catch (const Json::exception &error)
        {
          refuse(
            name,
            "the checkpoint is damaged: {}. Restore it from a backup, or start again with --overwrite in place of --resume.",
            quote(error.what()));
        }
    }

    void
    require_same_case(const Case &setup, const Json &state, const std::string &name)
    {
      const std::string remedy =
        "Put it back, or start again with --overwrite in place of --resume.";
      for (const Parameters::Entry &entry : setup.parameters.entries())
        if (const auto old = state.at("parameters").find(entry.path);
            old != state.at("parameters").end())
          if (const std::string now = setup.parameters.peek(entry), then = *old; now != then)
            refuse(setup.parameters.place(entry.path),
                   "the value is {}, but the checkpoint {} was made with {}. {}",
                   quote(now),
                   name,
                   quote(then),
                   remedy);
      for (const auto &[key, change, print] : inputs_of(setup))
        if (state.contains(key) && !print.matches(state.at(key)))
          {
            if (key != "part" || state.at("format") > 1 || setup.part->stack() == nullptr ||
                !has_same_volume(print.sums, state.at(key)))
              refuse(name, "{} since this checkpoint. {}", change, remedy);
            logging::warn(
              name +
              ": the part has other corners than in this checkpoint of release 1.0, but the same volume. It is taken to be the same.");
          }

      const double time = time_of(state);
      if (time > setup.end_time)
        refuse(setup.parameters.place("Time/End time"),
               "the run ends at {:g} s, but the checkpoint is at {:g} s already. {}",
               setup.end_time,
               time,
               remedy);
      const std::vector<double> then = state.at("conditions");
      if (!boost::equal(then, setup.forcing.fingerprint(time), [](const double a, const double b) {
            return std::abs(a - b) <= 1e-9 * a;
          }))
        refuse(name, "the conditions have changed since this checkpoint. {}", remedy);
      require_same_probe_times(setup, state, time);
    }
  } // namespace

  void
  write_checkpoint(const Case &setup, Json state)
  {
    ranks::on_first([&] {
      state["version"] = version();
      for (const Input &input : inputs_of(setup))
        state[input.key] = input.print.sums;
      state["conditions"] = setup.forcing.fingerprint(time_of(state));
      for (const Parameters::Entry &entry : setup.parameters.entries())
        if (must_stay(entry, setup.parameters))
          state["parameters"][entry.path] = setup.parameters.peek(entry);
      for (const FormerDefault &former : former_defaults)
        if (setup.parameters.is_set(former.path) && setup.parameters.was_read(former.path) &&
            setup.parameters.text(former.path) == former.value)
          state["former_defaults"][former.path] = former.value;
      std::string body;
      Json::to_cbor(state, body);
      write_file(name_in(setup.directory),
                 fmt::format("saiga checkpoint {} {}\n", checkpoint_format, checksum(body)) + body);
    });
  }

  Parameters
  with_former_defaults(const Parameters &parameters)
  {
    Parameters resumed(parameters);
    ranks::fail_together([&] {
      const std::string name = name_in(parameters.text("Output/Directory"));
      if (!std::filesystem::exists(name))
        return;
      const Json state = load(name);
      for (const auto &[path, value] : state.at("former_defaults").items())
        if (resumed.is_declared(path) && !resumed.is_set(path))
          {
            resumed.set(path, value, "an earlier default");
            resumed.text(path); // the user is not to be warned if it has no effect
          }
    });
    return resumed;
  }

  Json
  read_checkpoint(const Case &setup)
  {
    const std::string name = name_in(setup.directory);
    if (!std::filesystem::exists(name))
      return {};
    Json state = load(name);
    require_same_case(setup, state, name);
    return state;
  }
} // namespace saiga
