#pragma once

#include "raw_layer.h"
#include "repairs.h"

namespace saiga
{
  /// Decides which of a layer's closed contours are outlines, holes and further border passes, and
  /// returns the solid. What the @p hatches fill is solid. With @p are_sections the contours come
  /// from facets, and their senses are believed wherever they can be true. Refuses a contour that
  /// crosses itself so much that its inside is not plain.
  Outline
  fill_contours(const RawContours &contours,
                const Edges       &hatches,
                bool               are_sections,
                Repairs           &repairs);
} // namespace saiga
