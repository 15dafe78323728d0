/// @file
/// The plugin interface for the shape of the part.

#pragma once

#include <saiga/base/registry.h>
#include <saiga/geometry/part.h>

namespace saiga
{
  /// The interface of a plugin that provides the solid to be built. Register a derived class with
  /// Registry, and the parameter `Geometry/Model` can choose it. Its own parameters belong in a
  /// subsection of `Geometry` that has its name.
  class GeometryModel
  {
  public:
    /// Lets a plugin be destroyed through this interface.
    virtual ~GeometryModel() = default;

    /// Builds the whole solid, in metres. Refuse bad input with refuse(), which throws an
    /// InputError.
    virtual Part
    make_part() const = 0;
  };

  /// The lengths that a part may have, in metres. Give it as the range of a geometry plugin's
  /// lengths.
  constexpr Range part_lengths{1e-6, 10};

  /// Declares `Geometry/Model` in @p parameters, and the parameters of every registered
  /// GeometryModel.
  void
  declare_geometry_parameters(Parameters &parameters);

  /// Builds the solid of the GeometryModel that `Geometry/Model` chooses in @p parameters.
  /// @throws InputError if the model's parameters or files are not valid.
  Part
  make_part(const Parameters &parameters);
} // namespace saiga
