#pragma once

#include <saiga/simulation/case.h>

namespace saiga
{
  /// The format that this release writes. It reads this one and all before it.
  constexpr int checkpoint_format = 8;

  /// Replaces the checkpoint at one stroke, so that a failure leaves the last one. Collective.
  void
  write_checkpoint(const Case &setup, Json state);

  /// The @p parameters for going on from the checkpoint in their output folder, if there is one.
  /// Where a default has changed since that run began, what is not set takes the value that it had.
  /// Collective.
  Parameters
  with_former_defaults(const Parameters &parameters);

  /// The state in the checkpoint, or null if there is none. Throws an InputError if it is damaged,
  /// from a later release, or of another case.
  Json
  read_checkpoint(const Case &setup);
} // namespace saiga
