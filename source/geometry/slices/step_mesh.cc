#include <saiga/base/error.h>
#include <saiga/base/logging.h>

#include <BRepBuilderAPI_Copy.hxx>
#include <BRepBuilderAPI_NurbsConvert.hxx>
#include <BRepGProp.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <BRep_Tool.hxx>
#include <GProp_GProps.hxx>
#include <Poly_Triangulation.hxx>
#include <ShapeFix_Shape.hxx>
#include <ShapeUpgrade_ShapeDivideClosed.hxx>
#include <Standard_Failure.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Face.hxx>

#include "step_shape.h"

namespace saiga::step
{
  namespace
  {
    /// The angle between neighbouring facets, in radians. A polygon lacks angle²/6 of its circle.
    constexpr double facet_angle = 0.05;

    /// A face has failed if its facets' area is off by this share. The exact area is a quadrature
    /// with few points, so this leaves room for its error.
    constexpr double most_error = 0.05;

    /// The facets of a shape, and how well they cover it.
    struct Attempt
    {
      std::vector<Triangle> facets;
      /// The area of all faces, and how far that of the facets is off in those that failed.
      double area = 0, fault = 0;
    };

    /// Returns the area of the facets that it adds.
    double
    add_facets(const TopoDS_Face &face, std::vector<Triangle> &facets)
    {
      TopLoc_Location location;
      const auto      mesh = BRep_Tool::Triangulation(face, location);
      const bool      turns =
        (face.Orientation() == TopAbs_REVERSED) != location.Transformation().IsNegative();
      double area = 0;
      for (int t = 1; !mesh.IsNull() && t <= mesh->NbTriangles(); ++t)
        {
          const auto corner = [&](const int c) {
            const gp_Pnt x = mesh->Node(mesh->Triangle(t).Value(c)).Transformed(location);
            return Vec3{x.X(), x.Y(), x.Z()};
          };
          const Vec3 a = corner(turns ? 3 : 1), b = corner(2), c = corner(turns ? 1 : 3);
          area += norm(cross(b - a, c - a)) / 2;
          // At a pole or an apex, two corners are one.
          if (std::min({norm(a - b), norm(b - c), norm(c - a)}) > 0)
            facets.push_back({a, b, c});
        }
      return area;
    }

    Attempt
    attempt(const TopoDS_Shape &shape, const double distance, const double angle)
    {
      const BRepMesh_IncrementalMesh mesher(shape, distance, false, angle);
      Attempt                        result;
      for (TopExp_Explorer faces(shape, TopAbs_FACE); faces.More(); faces.Next())
        {
          GProp_GProps properties;
          BRepGProp::SurfaceProperties(faces.Current(), properties);
          const double exact = std::abs(properties.Mass()),
                       error =
                         std::abs(add_facets(TopoDS::Face(faces.Current()), result.facets) - exact);
          result.area += exact;
          result.fault += error > most_error * exact ? error : 0;
        }
      return result;
    }

    /// The mesher fails mostly at the seams of faces that go all the way round, as on cones.
    TopoDS_Shape
    without_seams(const TopoDS_Shape &shape)
    {
      ShapeUpgrade_ShapeDivideClosed divider(BRepBuilderAPI_Copy(shape).Shape());
      divider.Perform();
      return divider.Result();
    }

    TopoDS_Shape
    healed(const TopoDS_Shape &shape)
    {
      ShapeFix_Shape healer(without_seams(shape));
      healer.Perform();
      return healer.Shape();
    }

    TopoDS_Shape
    as_splines(const TopoDS_Shape &shape)
    {
      return BRepBuilderAPI_NurbsConvert(without_seams(shape)).Shape();
    }
  } // namespace

  std::vector<Triangle>
  facets_of(const TopoDS_Shape &shape, const double distance, const std::string &place)
  {
    // Shares of the surface. Slivers below the first leave cracks that the repair of the sections
    // closes. Above the second, the repair could fill a bore or a pocket.
    constexpr double harmless = 1e-5, tolerable = 2e-3;

    Attempt best  = attempt(shape, distance, facet_angle);
    double  scale = 1;
    for (const auto remedy : {without_seams, healed, as_splines})
      if (best.fault > harmless * best.area)
        try
          {
            if (const Attempt next = attempt(remedy(shape), scale * distance, scale * facet_angle);
                next.fault < best.fault && std::abs(next.area - best.area) < most_error * best.area)
              best = next;
            // Other failures come from where the corners happen to fall.
            scale *= 1.3;
          }
        catch (const Standard_Failure &)
          {
            continue;
          }
    if (best.fault > tolerable * best.area)
      refuse(place,
             "{:.2g} % of its surface cannot be meshed. Repair it, or export it as STL or 3MF.",
             100 * best.fault / best.area);
    if (best.fault > harmless * best.area)
      logging::warn(fmt::format("{}: {:.2g} % of its surface could not be meshed, and leaves gaps.",
                                place,
                                100 * best.fault / best.area));
    return std::move(best.facets);
  }
} // namespace saiga::step
