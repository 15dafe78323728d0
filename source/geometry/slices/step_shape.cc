#include "step_shape.h"

#include <saiga/base/error.h>
#include <saiga/base/logging.h>
#include <saiga/base/text/strings.h>
#include <saiga/base/text/text_file.h>

#include <BRep_Builder.hxx>
#include <Interface_Check.hxx>
#include <Interface_CheckIterator.hxx>
#include <Interface_CheckTool.hxx>
#include <Interface_HGraph.hxx>
#include <Interface_InterfaceModel.hxx>
#include <STEPConstruct_ExternRefs.hxx>
#include <STEPControl_Reader.hxx>
#include <StepBasic_ProductDefinition.hxx>
#include <StepShape_ClosedShell.hxx>
#include <StepShape_ShellBasedSurfaceModel.hxx>
#include <StepShape_SolidModel.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS_Compound.hxx>
#include <TransferBRep.hxx>
#include <Transfer_TransientProcess.hxx>
#include <XSControl_TransferReader.hxx>
#include <XSControl_WorkSession.hxx>
#include <filesystem>
#include <map>
#include <sstream>

namespace saiga::step
{
  namespace
  {
    namespace fs = std::filesystem;

    bool
    has_faces(const TopoDS_Shape &shape)
    {
      return TopExp_Explorer(shape, TopAbs_FACE).More();
    }

    /// The first failure among @p checks of a curve, a surface or their topology, or "". Writers
    /// make many harmless mistakes in colours, dates, names and tolerances, and list notes among
    /// the items of a shape.
    std::string
    first_failure(const Interface_CheckIterator &checks, const Interface_InterfaceModel &model)
    {
      for (checks.Start(); checks.More(); checks.Next())
        if (const auto &check = checks.Value(); check->HasEntity())
          if (const char *type = check->Entity()->DynamicType()->Name();
              (starts_with(type, "StepGeom_") || starts_with(type, "StepShape_")) &&
              check->Entity()->IsKind(STANDARD_TYPE(StepRepr_RepresentationItem)))
            for (int f = 1; f <= check->NbFails(); ++f)
              if (std::string_view(check->CFail(f)).find("quoted String") == std::string_view::npos)
                return fmt::format("{}, {}",
                                   model.StringLabel(check->Entity())->ToCString(),
                                   quote(check->CFail(f)));
      return "";
    }

    void
    parse(std::string bytes, const std::string &name, STEPControl_Reader &reader)
    {
      const std::string text = decode_text(std::move(bytes), name);
      if (text.rfind("END-ISO-10303-21") == std::string::npos)
        refuse(name, "the file ends before END-ISO-10303-21. Is it cut short?");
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
    }

    bool
    is_called_closed(const Entity &entity)
    {
      const auto surfaces = Handle(StepShape_ShellBasedSurfaceModel)::DownCast(entity);
      if (surfaces.IsNull())
        return entity->IsKind(STANDARD_TYPE(StepShape_SolidModel));
      for (int s = 1; s <= surfaces->NbSbsmBoundary(); ++s)
        if (surfaces->SbsmBoundaryValue(s).ClosedShell().IsNull())
          return false;
      return true;
    }

    /// Builds the file's shape, in which the entities that are @p given stand for those shapes.
    TopoDS_Shape
    transfer(STEPControl_Reader &reader, const std::map<Entity, TopoDS_Shape> &given)
    {
      const auto &process = reader.WS()->TransferReader()->TransientProcess();
      process->Clear();
      for (const auto &[entity, shape] : given)
        TransferBRep::SetShapeResult(process, entity, shape);
      reader.TransferRoots();
      // A solid that leaks comes as a shell, just as a surface body does.
      for (int e = 1; e <= reader.Model()->NbEntities(); ++e)
        if (const Entity &entity = reader.Model()->Value(e); is_called_closed(entity))
          for (TopExp_Explorer shells(TransferBRep::ShapeResult(process, entity), TopAbs_SHELL);
               shells.More();
               shells.Next())
            shells.Current().TShape()->Closed(true);
      return reader.OneShape();
    }

    TopoDS_Shape
    result_of(const STEPControl_Reader &reader, const Entity &entity)
    {
      return TransferBRep::ShapeResult(reader.WS()->TransferReader()->TransientProcess(), entity);
    }

    void
    warn_of_doubts(STEPControl_Reader &reader, const std::string &name)
    {
      if (const std::string failure = first_failure(
            reader.WS()->TransferReader()->TransientProcess()->CheckList(true), *reader.Model());
          !failure.empty())
        logging::warn(fmt::format(
          "{}: an entity could not be built: {}. Check that the part is whole.", name, failure));
      TColStd_SequenceOfAsciiString lengths, angles, solid_angles;
      reader.FileUnits(lengths, angles, solid_angles);
      if (lengths.IsEmpty() && has_faces(reader.OneShape()))
        logging::warn(name + ": the file names no unit of length, and is read in mm.");
    }

    /// Where the file @p given of an assembly in @p folder is, or an empty path. Writers keep the
    /// folders and the spelling of their own system.
    fs::path
    locate(std::string given, const fs::path &folder)
    {
      std::replace(given.begin(), given.end(), '\\', '/');
      std::error_code error;
      const fs::path  file = fs::path(given).filename();
      for (const fs::path &path : {folder / given, folder / file})
        if (fs::is_regular_file(path, error))
          return path;
      for (const auto &entry : fs::directory_iterator(folder / ".", error))
        if (fold(entry.path().filename().string()) == fold(file.string()))
          return entry.path();
      return {};
    }

    /// The STEP file of each product that has no faces yet, and names one.
    std::map<Entity, fs::path>
    files_of_parts(const STEPControl_Reader &reader, const std::string &name)
    {
      STEPConstruct_ExternRefs references(reader.WS());
      references.LoadExternRefs();
      std::map<Entity, fs::path>         files;
      std::multimap<Entity, std::string> lacking;
      for (int r = 1; r <= references.NbExternRefs(); ++r)
        if (const Entity product = references.ProdDef(r); !product.IsNull() &&
                                                          references.FileName(r) != nullptr &&
                                                          !has_faces(result_of(reader, product)))
          {
            const fs::path path = locate(references.FileName(r), fs::path(name).parent_path());
            if (path.empty() || !looks_like_step(read_bytes(path)))
              lacking.emplace(product, references.FileName(r));
            else if (!fs::equivalent(path, name))
              files[product] = path;
          }
      // Other documents may be a modeller's own file, or the data sheet of a glue.
      for (const auto &[product, given] : lacking)
        if (const std::string type = fold(fs::path(given).extension().string());
            files.count(product) > 0)
          continue;
        else if (type.empty() || starts_with(type, ".stp") || type == ".step" || type == ".p21")
          refuse(
            name,
            "a part of the assembly is in {}, but no such STEP file lies beside it. Put it there, or export the assembly as one file.",
            quote(given));
        else
          logging::warn(fmt::format(
            "{}: a part has no faces but in {}, which is no STEP file. It was left out.",
            name,
            quote(given)));
      return files;
    }

    /// What a file holds, with its hidden bodies and without.
    struct Content
    {
      TopoDS_Shape all, shown;
    };

    /// Reads the files of an assembly, each once.
    class AssemblyReader
    {
    public:
      Content
      read(std::string bytes, const std::string &name)
      {
        STEPControl_Reader reader;
        parse(std::move(bytes), name, reader);
        TopoDS_Shape shape = transfer(reader, {});
        mend_spheres(*reader.WS()->TransferReader()->TransientProcess(),
                     [&] { shape = transfer(reader, {}); });
        warn_of_doubts(reader, name);

        std::map<Entity, TopoDS_Shape> all, shown;
        for (const auto &[product, path] : files_of_parts(reader, name))
          {
            const Content &part = content_of(path, name);
            all[product]        = part.all;
            shown[product]      = part.shown;
          }
        if (!all.empty())
          shape = transfer(reader, all);

        TopoDS_Compound nothing;
        BRep_Builder().MakeCompound(nothing);
        // Most of what files hide is datums and notes.
        for (const Entity &entity : hidden_entities(reader.WS()->Graph()))
          if (has_faces(result_of(reader, entity)))
            {
              shown[entity] = nothing;
              hidden.push_back(fmt::format(
                "{}: the body {}", name, reader.Model()->StringLabel(entity)->ToCString()));
            }
        return {shape, shown == all ? shape : transfer(reader, shown)};
      }

      /// The places of the hidden bodies.
      std::vector<std::string> hidden;

    private:
      const Content &
      content_of(const fs::path &path, const std::string &user)
      {
        const auto [entry, is_new] = contents.try_emplace(fs::canonical(path));
        if (is_new)
          entry->second = read(read_bytes(path), path);
        if (!entry->second)
          refuse(user,
                 "it uses {}, which so becomes a part of itself.",
                 quote(path.filename().string()));
        return *entry->second;
      }

      /// None while the file is being read.
      std::map<fs::path, std::optional<Content>> contents;
    };
  } // namespace

  TopoDS_Shape
  read_shape(std::string bytes, const std::string &name)
  {
    AssemblyReader reader;
    const Content  content = reader.read(std::move(bytes), name);
    // A file that shows nothing is meant for what it holds.
    if (reader.hidden.empty() || !has_faces(content.shown))
      return content.all;
    logging::warn(fmt::format(
      "{} is hidden, and was left out{}.",
      reader.hidden[0],
      reader.hidden.size() > 1 ? fmt::format(" ({} in all)", reader.hidden.size()) : ""));
    return content.shown;
  }
} // namespace saiga::step
