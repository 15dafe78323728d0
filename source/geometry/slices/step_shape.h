#pragma once

#include <TopoDS_Shape.hxx>
#include <functional>

#include "facets.h"

class Interface_Graph;
class Transfer_TransientProcess;

/// STEP files as OpenCASCADE holds them, which is in millimetres.
namespace saiga::step
{
  using Entity = Handle(Standard_Transient);

  /// The entities that the file marks as invisible: bodies, and their uses in an assembly.
  std::vector<Entity>
  hidden_entities(const Interface_Graph &graph);

  /// Where the rim of a face passes a pole of its sphere, OpenCASCADE may take the rest of the
  /// sphere for the face. If the last @p transfer looks so, this repeats it with other poles.
  void
  mend_spheres(const Transfer_TransientProcess &process, const std::function<void()> &transfer);

  /// All that a file shows, in its place, with the parts that lie in files of their own. A shell
  /// that the file calls closed has that flag, even if it leaks.
  TopoDS_Shape
  read_shape(std::string bytes, const std::string &name);

  /// Facets in mm that lie within @p distance of the faces of a @p shape. It is refused if much of
  /// its surface cannot be meshed. @p place is for messages.
  std::vector<Triangle>
  facets_of(const TopoDS_Shape &shape, double distance, const std::string &place);
} // namespace saiga::step
