#include <saiga/base/error.h>
#include <saiga/base/logging.h>

#include <boost/scope_exit.hpp>

#include <BRepBndLib.hxx>
#include <BRepBuilderAPI_Sewing.hxx>
#include <BRep_Tool.hxx>
#include <Bnd_Box.hxx>
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <Standard_Failure.hxx>
#include <TopExp_Explorer.hxx>
#include <map>

#include "geometry/files/bytes.h"
#include "step_shape.h"

namespace saiga
{
  namespace
  {
    using Shapes = std::vector<TopoDS_Shape>;

    /// That of OpenCASCADE, in metres.
    constexpr double unit = 1e-3;

    /// How far a facet may lie from its face, relative to the part's size. It keeps the volume
    /// to about 0.01 %.
    constexpr double facet_distance = 5e-5;

    Vec3
    in_metres(const gp_Pnt &point)
    {
      return unit * Vec3{point.X(), point.Y(), point.Z()};
    }

    /// For messages.
    std::string
    corner_of(const TopoDS_Shape &shape)
    {
      Bnd_Box box;
      BRepBndLib::Add(shape, box);
      return to_string(box.IsVoid() ? Vec3() : in_metres(box.CornerMin()));
    }

    Bnd_Box
    box_of(const Shapes &shapes, const std::string &name)
    {
      // In m. Larger faces come from a wrong unit or a damaged file, and are not worth meshing.
      constexpr double largest_size = 1e4;

      Bnd_Box box;
      for (const TopoDS_Shape &shape : shapes)
        BRepBndLib::Add(shape, box);
      if (box.IsVoid() || box.IsOpen())
        refuse(name, "a face has no bounds. Export the part as a solid.");
      if (const double size = unit * std::sqrt(box.SquareExtent()); !(size <= largest_size))
        refuse(name, "the faces reach over {:g} m. Check the unit.", size);
      return box;
    }

    /// Adds what encloses a volume in @p shape to the @p bodies, and returns its other surfaces.
    Shapes
    take_bodies(const TopoDS_Shape &shape, Shapes &bodies)
    {
      Shapes surfaces;
      for (TopExp_Explorer solids(shape, TopAbs_SOLID); solids.More(); solids.Next())
        bodies.push_back(solids.Current());
      for (TopExp_Explorer shells(shape, TopAbs_SHELL, TopAbs_SOLID); shells.More(); shells.Next())
        (shells.Current().Closed() || BRep_Tool::IsClosed(shells.Current()) ? bodies : surfaces)
          .push_back(shells.Current());
      for (TopExp_Explorer faces(shape, TopAbs_FACE, TopAbs_SHELL); faces.More(); faces.Next())
        surfaces.push_back(faces.Current());
      return surfaces;
    }

    /// Surface bodies may enclose a volume between them.
    TopoDS_Shape
    sewn(const Shapes &surfaces)
    {
      // In mm. The edges of modellers that work with surfaces meet to about this.
      constexpr double widest_gap = 0.01;

      BRepBuilderAPI_Sewing sewing(widest_gap);
      for (const TopoDS_Shape &surface : surfaces)
        if (Bnd_Box box; BRepBndLib::Add(surface, box), !box.IsOpen())
          sewing.Add(surface);
      sewing.Perform();
      return sewing.SewedShape();
    }

    /// A shape that is used in several places is meshed once.
    std::vector<Triangle>
    facets_of(const Shapes &shapes, const std::string &name)
    {
      // In mm. OpenCASCADE takes points within 1e-7 mm as one, so it is asked for no less than
      // this.
      constexpr double least_distance = 1e-6;

      if (shapes.empty())
        return {};
      const double distance =
        std::max(facet_distance * std::sqrt(box_of(shapes, name).SquareExtent()), least_distance);
      std::map<const TopoDS_TShape *, std::vector<Triangle>> meshes;
      std::vector<Triangle>                                  facets;
      for (const TopoDS_Shape &shape : shapes)
        {
          const auto [mesh, is_new] = meshes.try_emplace(shape.TShape().get());
          if (is_new)
            mesh->second =
              step::facets_of(shape.Located({}).Oriented(TopAbs_FORWARD),
                              distance,
                              fmt::format("{}: the body at {} m", name, corner_of(shape)));
          if (double(facets.size() + mesh->second.size()) > most_facets)
            refuse(name, "the part takes more than {:g} facets, which is the limit.", most_facets);

          const gp_Trsf &placing = shape.Location().Transformation();
          for (Triangle facet : mesh->second)
            {
              for (Vec3 &x : facet)
                x = in_metres(gp_Pnt(x.x, x.y, x.z).Transformed(placing));
              if ((shape.Orientation() == TopAbs_REVERSED) != placing.IsNegative())
                std::swap(facet[0], facet[2]);
              facets.push_back(facet);
            }
        }
      return facets;
    }

    SolidModel
    solid_of(const TopoDS_Shape &shape, const std::string &name, const bool has_walls)
    {
      Shapes bodies, surfaces = take_bodies(shape, bodies);
      if (!surfaces.empty())
        surfaces = take_bodies(sewn(surfaces), bodies);
      if (bodies.empty() && surfaces.empty())
        refuse(
          name,
          "the STEP file has no faces. Tessellated shapes are not read, so export the part as a solid.");
      if (bodies.empty() && !has_walls)
        refuse(
          name,
          "the STEP file has no solid, and its surface at {} m is open. Export the part as a solid. If it is a wall, set Geometry/Slices/Wall width.",
          corner_of(surfaces[0]));

      SolidModel solid;
      solid.facets = facets_of(bodies, name);
      if (has_walls)
        solid.sheets = facets_of(surfaces, name);
      if (!surfaces.empty())
        logging::warn(fmt::format(
          "{}: the surface at {} m encloses nothing, and was {}{}.",
          name,
          corner_of(surfaces[0]),
          has_walls ? "taken as a wall" : "left out, since Geometry/Slices/Wall width is not set",
          surfaces.size() > 1 ? fmt::format(" ({} surfaces in all)", surfaces.size()) : ""));
      return solid;
    }
  } // namespace

  bool
  looks_like_step(const std::string &bytes)
  {
    return opens_with(bytes, "iso-10303-21;");
  }

  SolidModel
  read_step(std::string bytes, const std::string &name, const bool has_walls)
  {
    // OpenCASCADE prints nothing meanwhile.
    Message_SequenceOfPrinters printers;
    printers.Append(Message::DefaultMessenger()->ChangePrinters());
    BOOST_SCOPE_EXIT_ALL(&)
    {
      Message::DefaultMessenger()->ChangePrinters().Append(printers);
    };
    try
      {
        return solid_of(step::read_shape(std::move(bytes), name), name, has_walls);
      }
    catch (const Standard_Failure &failure)
      {
        refuse(name,
               "the STEP file cannot be read: {}. Export it again.",
               quote(failure.GetMessageString()));
      }
  }
} // namespace saiga
