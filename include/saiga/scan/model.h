/// @file
/// The plugin interface for the scan path.

#pragma once

#include <saiga/base/registry.h>
#include <saiga/geometry/part.h>
#include <saiga/scan/path.h>

namespace saiga
{
  /// The interface of a plugin that provides the path of the lasers. Register a derived class with
  /// Registry, and the parameter `Scan/Model` can choose it. Its own parameters belong in a
  /// subsection of `Scan` that has its name. To draw on each layer and leave the timing to saiga,
  /// derive from Pattern instead.
  class ScanModel
  {
  public:
    /// Lets a plugin be destroyed through this interface.
    virtual ~ScanModel() = default;

    /// Builds the path on the whole @p part, with the settings @p laser. PathBuilder helps to write
    /// it. A path without layers is put on the top of the part, whatever its z. Refuse bad input
    /// with refuse(), which throws an InputError.
    virtual ScanPath
    make_path(const Part &part, const Laser &laser) const = 0;
  };

  /// Declares the subsection `Scan` in @p parameters, with the parameters of every registered
  /// ScanModel.
  void
  declare_scan_parameters(Parameters &parameters);

  /// Builds the path of the ScanModel that `Scan/Model` chooses in @p parameters, for a @p part and
  /// a @p laser. The result has at least one layer, a spot radius for each beam, and a duration
  /// that includes the last move.
  /// @throws InputError if the model's input is not valid, the moves or layers are out of order, or
  ///   a lit move leaves the top of its layer by more than `Scan/Overshoot`.
  ScanPath
  make_path(const Parameters &parameters, const Part &part, const Laser &laser);
} // namespace saiga
