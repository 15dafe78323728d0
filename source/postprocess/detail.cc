#include <saiga/base/text/strings.h>
#include <saiga/postprocess/detail.h>
#include <saiga/scan/moves.h>

namespace saiga
{
  namespace
  {
    const std::string layers_name = "Output/Detail/Layers", box_name = "Output/Detail/Box";

    std::set<int>
    read_layers(const std::string &text, const std::string &place, const int count)
    {
      std::set<int> layers;
      for (const std::string_view item : split(text, ','))
        {
          const std::vector<std::string_view> ends = split(item, '-');
          const double first = ends.empty() ? NAN : to_number(trim(ends.front())).value_or(NAN),
                       last  = ends.empty() ? NAN : to_number(trim(ends.back())).value_or(NAN);
          if (ends.size() > 2 || first != std::floor(first) || last != std::floor(last) ||
              last < first)
            refuse(
              place,
              "{} is no layer or range of layers. Write 'sample', 'all', or a list such as '3, 10-12'.",
              quote(trim(item)));
          if (first < 1 || last > count)
            refuse(place,
                   "there is no layer {:g}: the scan has the layers 1 to {}.",
                   first < 1 ? first : last,
                   count);
          for (int layer = int(first); layer <= last; ++layer)
            layers.insert(layer - 1);
        }
      return layers;
    }
  } // namespace

  void
  Detail::declare_parameters(Parameters &parameters)
  {
    parameters.declare(
      {layers_name,
       Parameters::Kind::text,
       "sample",
       "",
       "The layers in which the melt pool's table, the peak map and solidification look: 'all', or a list such as '3, 10-12', counted from 1. With 'sample' and no box, the first two take a bounded sample with the worst places, unless they are given an interval or a spacing."});
    parameters.declare(
      {box_name,
       Parameters::Kind::points,
       "",
       "m",
       "Two opposite corners 'x, y, z; x, y, z'. Those outputs then look only in that box, in the layers whose tops lie in it."});
  }

  Detail::Detail(const Parameters &parameters, const Process &process)
    : process(process)
    , slack(1e-6 * process.part->bounding_box().diameter())
  {
    // In spot radii. A beam melts no further ahead or aside.
    constexpr double reach = 5;

    const std::string       text    = fold(trim(parameters.text(layers_name)));
    const std::vector<Vec3> corners = parameters.points(box_name);
    is_sample                       = text == "sample" && corners.empty();
    if (text != "sample" && text != "all")
      layers = read_layers(parameters.text(layers_name),
                           parameters.place(layers_name),
                           int(process.path.layers.size()));
    if (!corners.empty())
      {
        if (corners.size() != 2)
          refuse(parameters.place(box_name), "a box needs two corners, not {}.", corners.size());
        box = {corners[0], corners[0]};
        box->add(corners[1]);
      }
    is_partial = box || !layers.empty();
    if (!is_partial)
      return;

    const Vec3 room = reach * process.least_spot_radius() * Vec3{1, 1};
    for (int layer = 0; layer < process.n_layers(); ++layer)
      if (has_layer(layer))
        for (const Move &move : process.moves_of_layer(layer))
          if (const auto piece = box ? move.within({box->lower - room, box->upper + room}) : move)
            spans.emplace_back(piece->start, piece->end);
    if (box && spans.empty())
      refuse(
        parameters.place(box_name),
        "no beam passes through the box in the chosen layers. The part reaches from {} to {} m: check the units (mm for m?).",
        to_string(process.part->bounding_box().lower),
        to_string(process.part->bounding_box().upper));

    std::sort(spans.begin(), spans.end());
    for (std::size_t s = 1; s < spans.size(); ++s)
      spans[s] = {std::max(spans[s].first, spans[s - 1].second),
                  std::max(spans[s].second, spans[s - 1].second)};
  }

  bool
  Detail::has_layer(const int layer) const
  {
    const double top = process.path.layers[layer].top;
    return (layers.empty() || layers.count(layer) > 0) &&
           (!box || (top >= box->lower.z - slack && top <= box->upper.z + slack));
  }

  int
  Detail::n_layers() const
  {
    int count = 0;
    for (int layer = 0, all = process.n_layers(); layer < all; ++layer)
      count += int(has_layer(layer));
    return count;
  }

  void
  Detail::want_freezing() const
  {
    for (int layer = 0; layer < int(process.path.layers.size()); ++layer)
      if (process.material.transform && has_layer(layer))
        process.freezing->wanted_layers.insert(layer);
  }

  double
  Detail::next_lit(const double time) const
  {
    if (!is_partial)
      return process.next_lit(time);
    const auto span = std::partition_point(
      spans.begin(), spans.end(), [&](const auto &one) { return one.second <= time; });
    return span != spans.end() ? std::max(time, span->first) : infinity;
  }

  double
  Detail::lit_time() const
  {
    double sum = is_partial ? 0 :
                              saiga::lit_time(process.path, 0, process.end_time) /
                                double(process.path.beams.size());
    for (const auto &[start, end] : spans)
      sum += end - start;
    return sum;
  }
} // namespace saiga
