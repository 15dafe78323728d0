#include <saiga/base/error.h>
#include <saiga/base/logging.h>
#include <saiga/base/strings.h>
#include <saiga/base/text_file.h>

#include <BRepBndLib.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <BRep_Tool.hxx>
#include <Bnd_Box.hxx>
#include <Interface_Check.hxx>
#include <Interface_CheckIterator.hxx>
#include <Interface_CheckTool.hxx>
#include <Interface_HGraph.hxx>
#include <Interface_InterfaceModel.hxx>
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <Poly_Triangulation.hxx>
#include <STEPControl_Reader.hxx>
#include <Standard_Failure.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Face.hxx>
#include <Transfer_TransientProcess.hxx>
#include <XSControl_TransferReader.hxx>
#include <XSControl_WorkSession.hxx>
#include <sstream>

#include "facets.h"

namespace saiga
{
  namespace
  {
    /// OpenCASCADE converts every file to millimetres.
    constexpr double unit = 1e-3;

    /// The angle between neighbouring facets, in radians. A polygon lacks angle²/6 of its circle.
    constexpr double facet_angle = 0.05;

    /// How far a facet may lie from its face, relative to the part's size. With the angle, it keeps
    /// the volume to about 0.01 %.
    constexpr double facet_distance = 5e-5;

    /// While it lives, OpenCASCADE prints nothing.
    class Silence
    {
    public:
      Silence()
      {
        printers.Append(Message::DefaultMessenger()->ChangePrinters());
      }

      ~Silence()
      {
        Message::DefaultMessenger()->ChangePrinters().Append(printers);
      }

    private:
      Message_SequenceOfPrinters printers;
    };

    /// The first failure among @p checks of a curve, a surface or their topology, or "". Writers
    /// make many harmless mistakes in colours, dates and names.
    std::string
    first_failure(const Interface_CheckIterator &checks, const Interface_InterfaceModel &model)
    {
      for (checks.Start(); checks.More(); checks.Next())
        if (const auto &check = checks.Value(); check->HasEntity())
          if (const char *type = check->Entity()->DynamicType()->Name();
              starts_with(type, "StepGeom_") || starts_with(type, "StepShape_"))
            for (int f = 1; f <= check->NbFails(); ++f)
              if (std::string_view(check->CFail(f)).find("quoted String") == std::string_view::npos)
                return fmt::format("{}, {}",
                                   model.StringLabel(check->Entity())->ToCString(),
                                   quote(check->CFail(f)));
      return "";
    }

    TopoDS_Shape
    read_shape(const std::string &text, const std::string &name)
    {
      STEPControl_Reader reader;
      std::istringstream stream(text);
      if (reader.ReadStream(name.c_str(), stream) != IFSelect_RetDone)
        refuse(name, "the STEP file cannot be parsed. Export it again.");
      // OpenCASCADE may crash when it follows a reference that leads nowhere, or to the wrong kind.
      for (const bool is_syntax : {true, false})
        if (const auto &check = reader.Model()->GlobalCheck(is_syntax); check->HasFailed())
          refuse(name, "the STEP file is damaged: {}. Export it again.", quote(check->CFail(1)));

      if (const std::string failure = first_failure(
            Interface_CheckTool(reader.WS()->HGraph()).AnalyseCheckList(), *reader.Model());
          !failure.empty())
        refuse(name, "the STEP file is damaged at {}. Export it again.", failure);

      TColStd_SequenceOfAsciiString lengths, angles, solid_angles;
      reader.TransferRoots();
      reader.FileUnits(lengths, angles, solid_angles);
      if (const std::string failure = first_failure(
            reader.WS()->TransferReader()->TransientProcess()->CheckList(true), *reader.Model());
          !failure.empty())
        logging::warn(fmt::format(
          "{}: an entity could not be built: {}. Check that the part is whole.", name, failure));
      if (!TopExp_Explorer(reader.OneShape(), TopAbs_FACE).More())
        refuse(name, "the STEP file has no faces. Export the part as a solid.");
      if (lengths.IsEmpty())
        logging::warn(name + ": the file names no unit of length, and is read in mm.");
      return reader.OneShape();
    }

    Vec3
    in_metres(const gp_Pnt &point)
    {
      return unit * Vec3{point.X(), point.Y(), point.Z()};
    }

    std::vector<Triangle>
    facets_of(const TopoDS_Shape &shape, const std::string &name)
    {
      // In m. Larger faces come from a wrong unit or a damaged file, and are not worth meshing.
      constexpr double largest_size = 1e4;
      // In mm. OpenCASCADE takes points within 1e-7 mm as one, so it is asked for no less than
      // this.
      constexpr double least_distance = 1e-6;

      Bnd_Box box;
      BRepBndLib::Add(shape, box);
      if (box.IsVoid() || box.IsOpen())
        refuse(name, "a face has no bounds. Export the part as a solid.");
      if (const double size = unit * std::sqrt(box.SquareExtent()); !(size <= largest_size))
        refuse(name, "the faces reach over {:g} m. Check the unit.", size);
      const double distance =
        std::max(facet_distance * std::sqrt(box.SquareExtent()), least_distance);
      const BRepMesh_IncrementalMesh mesher(shape, distance, false, facet_angle);

      std::vector<Triangle> facets;
      for (TopExp_Explorer faces(shape, TopAbs_FACE); faces.More(); faces.Next())
        {
          const TopoDS_Face &face = TopoDS::Face(faces.Current());
          TopLoc_Location    location;
          const auto         mesh = BRep_Tool::Triangulation(face, location);
          if (mesh.IsNull())
            {
              Bnd_Box around;
              BRepBndLib::Add(face, around);
              logging::warn(
                fmt::format("{}: near {} m, a face could not be meshed, and leaves a gap.",
                            name,
                            to_string(in_metres((around.IsVoid() ? box : around).CornerMin()))));
              continue;
            }
          if (double(facets.size()) + mesh->NbTriangles() > most_facets)
            refuse(name, "the part takes more than {:g} facets, which is the limit.", most_facets);
          const gp_Trsf &placing = location.Transformation();
          const bool     turns   = (face.Orientation() == TopAbs_REVERSED) != placing.IsNegative();
          for (int t = 1; t <= mesh->NbTriangles(); ++t)
            {
              Triangle &facet = facets.emplace_back();
              for (int c = 0; c < 3; ++c)
                facet[turns ? 2 - c : c] =
                  in_metres(mesh->Node(mesh->Triangle(t).Value(c + 1)).Transformed(placing));
            }
        }
      return facets;
    }
  } // namespace

  bool
  looks_like_step(const std::string &bytes)
  {
    // Blanks or comments may come before the first keyword, so this many bytes are searched for it.
    constexpr std::size_t searched = 1 << 12;

    std::string start = bytes.substr(0, searched);
    start.erase(std::remove(start.begin(), start.end(), '\0'), start.end()); // as in UTF-16
    return start.find("ISO-10303-21;") != std::string::npos;
  }

  std::vector<Triangle>
  read_step(std::string bytes, const std::string &name)
  {
    const std::string text = decode_text(std::move(bytes), name);
    if (text.rfind("END-ISO-10303-21") == std::string::npos)
      refuse(name, "the file ends before END-ISO-10303-21. Is it cut short?");
    const Silence silence;
    try
      {
        return facets_of(read_shape(text, name), name);
      }
    catch (const Standard_Failure &failure)
      {
        refuse(name,
               "the STEP file cannot be read: {}. Export it again.",
               quote(failure.GetMessageString()));
      }
  }
} // namespace saiga
