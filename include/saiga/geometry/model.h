#pragma once

#include <saiga/base/registry.h>
#include <saiga/geometry/part.h>

namespace saiga
{
  /// A plugin for `Geometry/Model`. Its parameters belong in `Geometry/<Its name>`.
  class GeometryModel
  {
  public:
    virtual ~GeometryModel() = default;

    virtual Part
    make_part() const = 0;
  };

  /// The lengths that a part may have, in metres.
  constexpr Range part_lengths{1e-6, 10};

  void
  declare_geometry_parameters(Parameters &parameters);

  /// The part of the chosen model.
  Part
  make_part(const Parameters &parameters);
} // namespace saiga
