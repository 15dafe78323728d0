#include <saiga/postprocess/nodal_field.h>
#include <saiga/space/mesh.h>
#include <saiga/space/planners.h>

#include <deal.II/fe/fe_values.h>
#include <deal.II/numerics/error_estimator.h>
#include <deal.II/numerics/vector_tools_integrate_difference.h>

#include "helpers.h"

namespace saiga
{
  namespace
  {
    std::shared_ptr<const Space>
    space_on(const std::string &model, const Basis basis, const int degree)
    {
      const auto part = part_of(model);
      CellTree   tree = cut_lines(*part, {basis, degree}, [](int, double) { return 4; });
      if (basis != Basis::simplex)
        tree.refine(tree.leaf_at(0, {0.1, 0.6, 0.9}));
      return std::make_shared<const Space>(part, tree, basis, degree);
    }

    /// The field of a Space as a function of the place.
    struct Evaluated : dealii::Function<3>
    {
      explicit Evaluated(const Solution &solution)
        : solution(solution)
      {}

      double
      value(const dealii::Point<3> &x, unsigned int /*component*/) const override
      {
        const Space &space = *solution.space;
        return space
          .evaluate(solution.start,
                    space.locate(space.part().locate({x[0], x[1], x[2]}, 1e-9).value()))
          .value;
      }

      const Solution &solution;
    };

    const std::vector<std::pair<Basis, int>> bases{{Basis::spline, 3},
                                                   {Basis::lagrange, 2},
                                                   {Basis::simplex, 1}};
  } // namespace

  TEST(NodalField, HoldsEachFieldExactlyAndKellySeesOnlyTheKinksOfLagrangeElements)
  {
    Dice dice;
    for (const auto &[basis, degree] : bases)
      {
        const auto                space = space_on("box", basis, degree);
        const std::vector<double> zeros(space->n_dofs());
        Solution                  solution;
        solution.space  = space;
        solution.start  = random_numbers(space->n_dofs(), dice);
        solution.change = solution.bend = zeros;
        const NodalField             nodal(*space);
        const dealii::Vector<double> values = nodal.correction(solution, 0);

        dealii::Vector<double> errors;
        dealii::VectorTools::integrate_difference(nodal.mapping(),
                                                  nodal.dof_handler(),
                                                  values,
                                                  Evaluated(solution),
                                                  errors,
                                                  space->mesh().quadrature(),
                                                  dealii::VectorTools::Linfty_norm);
        EXPECT_LT(errors.linfty_norm(), 1e-9) << int(basis);
        EXPECT_GT(values.linfty_norm(), 0.5);

        dealii::Vector<float> jumps(errors.size());
        dealii::KellyErrorEstimator<3>::estimate(nodal.mapping(),
                                                 nodal.dof_handler(),
                                                 space->mesh().face_quadrature(3),
                                                 {},
                                                 values,
                                                 jumps);
        const float jump = jumps[nodal.active_index(0)];
        EXPECT_TRUE(basis == Basis::spline ? jumps.linfty_norm() < 1e-9 : jump > 1e-3) << jump;
      }
  }

  TEST(Mesh, HasBoundaryIdsWhoseAreasAreThoseOfTheSurface)
  {
    for (const auto &[basis, degree] : bases)
      {
        const auto                              space = space_on("box", basis, degree);
        const Mesh                             &mesh  = space->mesh();
        dealii::FEFaceValues<3>                 values(mesh.mapping(),
                                       mesh.finite_element(),
                                       mesh.face_quadrature(2),
                                       dealii::update_JxW_values);
        std::array<double, boundary_ids::count> areas{};
        for (const Mesh::Piece &piece : mesh.pieces())
          for (const unsigned int face : piece.iterator->face_indices())
            if (piece.iterator->at_boundary(face))
              {
                values.reinit(dealii::Triangulation<3>::cell_iterator(piece.iterator), face);
                for (const double weight : values.get_JxW_values())
                  areas.at(piece.iterator->face(face)->boundary_id()) += weight;
              }
        const auto [x, y, z] = space->part().bounding_box().size();
        EXPECT_NEAR(areas[boundary_ids::walls] / (2 * (x + y) * z), 1, 1e-12);
        EXPECT_NEAR(areas[boundary_ids::bottom] / (x * y), 1, 1e-12);
        EXPECT_NEAR(areas[boundary_ids::top] / (x * y), 1, 1e-12);
      }
  }
} // namespace saiga
