#pragma once

#include <saiga/base/registry.h>
#include <saiga/geometry/part.h>
#include <saiga/scan/path.h>

namespace saiga
{
  /// A plugin for `Scan/Model`. Its parameters belong in `Scan/<Its name>`.
  class ScanModel
  {
  public:
    virtual ~ScanModel() = default;

    /// A path without layers is put on the top of the part, whatever its z.
    virtual ScanPath
    make_path(const Part &part, const Laser &laser) const = 0;
  };

  void
  declare_scan_parameters(Parameters &parameters);

  /// The path of the chosen model. It has at least one layer, and is checked against the part.
  ScanPath
  make_path(const Parameters &parameters, const Part &part, const Laser &laser);
} // namespace saiga
