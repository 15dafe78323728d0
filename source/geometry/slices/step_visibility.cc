#include <Interface_EntityIterator.hxx>
#include <Interface_Graph.hxx>
#include <StepBasic_ProductDefinition.hxx>
#include <StepRepr_MappedItem.hxx>
#include <StepRepr_NextAssemblyUsageOccurrence.hxx>
#include <StepRepr_PropertyDefinition.hxx>
#include <StepRepr_Representation.hxx>
#include <StepRepr_RepresentationRelationship.hxx>
#include <StepShape_ContextDependentShapeRepresentation.hxx>
#include <StepShape_ShapeDefinitionRepresentation.hxx>
#include <StepShape_ShapeRepresentation.hxx>
#include <StepShape_ShellBasedSurfaceModel.hxx>
#include <StepShape_SolidModel.hxx>
#include <StepVisual_ContextDependentOverRidingStyledItem.hxx>
#include <StepVisual_Invisibility.hxx>
#include <StepVisual_PresentationLayerAssignment.hxx>
#include <StepVisual_PresentationStyleByContext.hxx>
#include <set>

#include "step_shape.h"

namespace saiga::step
{
  namespace
  {
    using Entities = std::vector<Entity>;

    template <typename Kind>
    bool
    is(const Entity &entity)
    {
      return entity->IsKind(STANDARD_TYPE(Kind));
    }

    /// The entities of a kind that @p entities refer to, or that refer to them. None is null in the
    /// graph.
    template <typename Kind>
    Entities
    linked(const Interface_Graph &graph, const Entities &entities, const bool is_backward = false)
    {
      Entities found;
      for (const Entity &entity : entities)
        for (const auto list = is_backward ? graph.Sharings(entity) : graph.Shareds(entity);
             list.More();
             list.Next())
          if (is<Kind>(list.Value()))
            found.push_back(list.Value());
      return found;
    }

    /// The uses in an assembly that a styled item is confined to. Writers have two ways to say so.
    Entities
    uses_of(const Entity &style, const Interface_Graph &graph)
    {
      using Use          = StepRepr_NextAssemblyUsageOccurrence;
      const auto uses_in = [&](const Entities &shapes) {
        return linked<Use>(graph, linked<StepRepr_PropertyDefinition>(graph, shapes));
      };
      if (!is<StepVisual_ContextDependentOverRidingStyledItem>(style))
        {
          const Entities contexts = linked<StepRepr_Representation>(
            graph, linked<StepVisual_PresentationStyleByContext>(graph, {style}));
          return uses_in(linked<StepShape_ShapeDefinitionRepresentation>(graph, contexts, true));
        }

      // This is a path through the assembly, of which the innermost use is meant.
      const Entities path = uses_in(linked<StepShape_ContextDependentShapeRepresentation>(
        graph, linked<StepRepr_RepresentationRelationship>(graph, {style}), true));
      for (const Entity &use : path)
        if (std::none_of(path.begin(), path.end(), [&](const Entity &other) {
              return Handle(Use)::DownCast(other)->RelatingProductDefinition() ==
                     Handle(Use)::DownCast(use)->RelatedProductDefinition();
            }))
          return {use};
      return linked<StepRepr_MappedItem>(graph, {style});
    }
  } // namespace

  Entities
  hidden_entities(const Interface_Graph &graph)
  {
    Entities         hidden, open;
    std::set<Entity> seen;
    for (int e = 1; e <= graph.Size(); ++e)
      if (is<StepVisual_Invisibility>(graph.Entity(e)))
        open.push_back(graph.Entity(e));
    while (!open.empty())
      {
        const Entity entity = open.back();
        open.pop_back();
        if (!seen.insert(entity).second)
          continue;
        Entities next;
        if (is<StepShape_SolidModel>(entity) || is<StepShape_ShellBasedSurfaceModel>(entity) ||
            is<StepRepr_MappedItem>(entity) || is<StepRepr_NextAssemblyUsageOccurrence>(entity))
          hidden.push_back(entity);
        else if (is<StepVisual_StyledItem>(entity))
          {
            next = uses_of(entity, graph);
            if (const Entity item =
                  Handle(StepVisual_StyledItem)::DownCast(entity)->ItemAP242().Value();
                next.empty() && !item.IsNull() &&
                !is<StepVisual_ContextDependentOverRidingStyledItem>(entity))
              next = {item};
          }
        // A view of a drawing may hide a body, and that says nothing of the part.
        else if (entity->IsInstance(STANDARD_TYPE(StepVisual_Invisibility)) ||
                 is<StepVisual_PresentationLayerAssignment>(entity) ||
                 is<StepShape_ShapeRepresentation>(entity))
          next = linked<Standard_Transient>(graph, {entity});
        open.insert(open.end(), next.begin(), next.end());
      }
    return hidden;
  }
} // namespace saiga::step
