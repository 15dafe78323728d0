#include <saiga/algebra/dense_products.h>
#include <saiga/base/threads.h>
#include <saiga/correction/assembly.h>
#include <saiga/correction/cell_integrals.h>
#include <saiga/space/cut_quadrature.h>
#include <saiga/space/mesh.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_values.h>

#include <tbb/enumerable_thread_specific.h>

#include <utility>

namespace saiga
{
  namespace
  {
    const dealii::UpdateFlags flags =
      dealii::update_values | dealii::update_gradients | dealii::update_JxW_values;

    /// The powder in a cut cell counts with this share of the solid's properties. That bounds the
    /// condition, however small the cut, and moves the result by about as little.
    constexpr double fictitious_share = 1e-6;

    class CellAssembler
    {
    public:
      CellAssembler(const Space &space, const WallSurvey &survey, const Forcing &forcing)
        : space(space)
        , survey(survey)
        , forcing(forcing)
        , whole(space.mesh().mapping(),
                space.mesh().finite_element(),
                space.mesh().quadrature(),
                flags)
      {
        if (space.part().stack() != nullptr)
          cut.emplace(space.mesh().mapping(),
                      space.mesh().finite_element(),
                      dealii::QGauss<3>(cut_order(space.degree())),
                      flags);
      }

      /// Gives the lower triangles, by the cell's degrees of freedom.
      void
      assemble(const int cell, const std::vector<int> &dofs, CellMatrices &result)
      {
        const std::size_t n        = space.basis().nodes_per_cell(),
                          per_cell = space.basis_kind() == Basis::simplex ? 6 : 1;
        polynomials.mass.reset(n, n);
        polynomials.stiffness.reset(n, n);
        for (std::size_t i = 0; i < per_cell; ++i)
          integrate(space.mesh().pieces()[(cell - space.owned_cells().begin) * per_cell + i]);
        space.extraction(cell, dofs, extraction);
        extract(polynomials.mass, result.mass);
        extract(polynomials.stiffness, result.stiffness);
        if (forcing.fixes_temperature(boundary_ids::walls) ||
            space.element(cell).block().box.lower.z <
              space.part().bottom() + space.element(cell).block().size())
          for (const Facet &facet : facets(space, cell, survey))
            if (forcing.fixes_temperature(facet.boundary_id()))
              add_nitsche_terms(cell, dofs, facet, result.stiffness);
      }

    private:
      void
      integrate(const Mesh::Piece &piece)
      {
        dealii::FEValues<3> &fe_values = space.is_cut(piece.cell) ? *cut : whole;
        fe_values.reinit(dealii::Triangulation<3>::cell_iterator(piece.iterator));
        const std::size_t n_points = fe_values.n_quadrature_points;
        tables.reset(n_points, 3, polynomials.mass.rows());
        std::vector<double> &weights = tables.weights = fe_values.get_JxW_values();
        if (space.basis_kind() != Basis::simplex)
          {
            // The weights of the exact geometry, which the loads use too.
            const std::vector<VolumePoint> inside =
              volume_points(space, piece.cell, unit_cube, space.degree() + 1);
            const double outside = space.is_cut(piece.cell) ? fictitious_share : 0;
            for (std::size_t q = 0; q < weights.size(); ++q)
              weights[q] = inside[q].volume + outside * (weights[q] - inside[q].volume);
          }
        for (unsigned int i = 0; i < fe_values.dofs_per_cell; ++i)
          for (std::size_t q = 0, row = (*piece.rows)[i]; q < n_points; ++q)
            {
              tables.values[q][row] = fe_values.shape_value(i, q);
              for (unsigned int d = 0; d < 3; ++d)
                tables.gradients[3 * q + d][row] = fe_values.shape_grad(i, q)[d];
            }
        add_cell_integrals(tables, polynomials);
      }

      /// result = C · local · Cᵀ
      void
      extract(const Dense<double> &local, Dense<double> &result)
      {
        scratch.reset(extraction.rows(), extraction.columns());
        add_transposed_product(local, extraction, scratch);
        result.reset(extraction.columns(), extraction.columns());
        add_transposed_product(extraction, scratch, result, true);
      }

      /// Adds the integral of β u v - u ∂v/∂n - v ∂u/∂n.
      void
      add_nitsche_terms(const int               cell,
                        const std::vector<int> &dofs,
                        const Facet            &facet,
                        Dense<double>          &result)
      {
        values.reset(facet.points.size(), dofs.size());
        scratch.reset(facet.points.size(), dofs.size());
        const Element             element = space.element(cell);
        std::vector<NitscheTerms> terms;
        terms.reserve(facet.points.size());
        for (const SurfacePoint &point : facet.points)
          terms.emplace_back(element, point, facet.thinness);
        for (int n = 0; n < element.n_nodes(); ++n)
          for (const auto &[dof, weight] : space.basis().terms(space.basis().nodes(cell)[n]))
            for (std::size_t q = 0,
                             i = std::lower_bound(dofs.begin(), dofs.end(), dof) - dofs.begin();
                 q < terms.size();
                 ++q)
              {
                values[q][i] += weight * terms[q].values[n];
                scratch[q][i] +=
                  weight * (terms[q].penalty / 2 * terms[q].values[n] - terms[q].slopes[n]);
              }
        add_transposed_product(values, scratch, result, true);
        add_transposed_product(scratch, values, result, true);
      }

      const Space                       &space;
      const WallSurvey                  &survey;
      const Forcing                     &forcing;
      dealii::FEValues<3>                whole;
      std::optional<dealii::FEValues<3>> cut;
      ShapeTables                        tables;
      CellMatrices                       polynomials;
      Dense<double>                      values, extraction, scratch;
    };

    Matrices
    make_pattern(const int n_dofs, const std::vector<std::vector<int>> &cell_dofs)
    {
      std::vector<std::vector<int>> rows(n_dofs); // first the cells of a row, then its columns
      for (int c = 0; c < int(cell_dofs.size()); ++c)
        for (const int dof : cell_dofs[c])
          rows[dof].push_back(c);
      parallel_ranges(n_dofs, 2000, [&](const std::size_t begin, const std::size_t end) {
        std::vector<int> seen_in(end, -1), columns;
        for (int row = int(begin); row < int(end); ++row)
          {
            columns.clear();
            for (const int c : rows[row])
              for (auto dof = cell_dofs[c].begin(); dof != cell_dofs[c].end() && *dof <= row; ++dof)
                if (std::exchange(seen_in[*dof], row) != row)
                  columns.push_back(*dof);
            std::sort(columns.begin(), columns.end());
            rows[row] = columns;
          }
      });
      Matrices matrices{{0}, {}, {}, {}};
      for (const std::vector<int> &row : rows)
        {
          matrices.columns.insert(matrices.columns.end(), row.begin(), row.end());
          matrices.starts.push_back(int(matrices.columns.size()));
        }
      matrices.mass.resize(matrices.columns.size());
      matrices.stiffness.resize(matrices.columns.size());
      return matrices;
    }

    /// Adds those rows that fall to @p share of @p n_shares.
    void
    scatter(const std::vector<int> &dofs,
            const CellMatrices     &local,
            const int               share,
            const int               n_shares,
            Matrices               &matrices)
    {
      for (std::size_t i = 0; i < dofs.size(); ++i)
        if (dofs[i] / 16 % n_shares == share)
          for (std::size_t j = 0, at = matrices.starts[dofs[i]]; j <= i; ++j)
            {
              while (matrices.columns[at] != dofs[j])
                ++at;
              matrices.mass[at] += local.mass[i][j];
              matrices.stiffness[at] += local.stiffness[i][j];
            }
    }
  } // namespace

  Matrices
  assemble(const Space &space, const WallSurvey &survey, const Forcing &forcing)
  {
    const NumberRange             cells = space.owned_cells();
    std::vector<std::vector<int>> dofs(cells.size());
    parallel_for(
      dofs.size(), 64, [&](const std::size_t c) { dofs[c] = space.dofs(cells.begin + int(c)); });
    Matrices matrices = make_pattern(space.n_dofs(), dofs);

    // Cells are added in their order, so that the sums do not depend on the threads.
    tbb::enumerable_thread_specific<CellAssembler> assemblers(
      std::cref(space), std::cref(survey), std::cref(forcing));
    const int                 n_threads = thread_count();
    std::vector<CellMatrices> batch(n_threads == 1 ? 1 : 16 * n_threads);
    for (std::size_t first = 0; first < dofs.size(); first += batch.size())
      {
        const std::size_t count = std::min(batch.size(), dofs.size() - first);
        parallel_for(count, 1, [&](const std::size_t i) {
          assemblers.local().assemble(cells.begin + int(first + i), dofs[first + i], batch[i]);
        });
        parallel_for(n_threads, 1, [&](const std::size_t share) {
          for (std::size_t i = 0; i < count; ++i)
            scatter(dofs[first + i], batch[i], int(share), n_threads, matrices);
        });
      }
    return matrices;
  }

  NitscheTerms::NitscheTerms(const Element      &element,
                             const SurfacePoint &point,
                             const double        thinness)
  {
    const Jacobian rows = inverse(element.map(point.unit).jacobian);
    const Vec3     direction{
      dot(rows[0], point.area), dot(rows[1], point.area), dot(rows[2], point.area)};
    element.values(point.unit, values);
    element.slopes(point.unit, direction, slopes);
    // The trace inequality has (p + 1)² over the cell's height. The factor covers distorted cells.
    // In a cut cell, some points have negative weights.
    penalty = std::copysign(4 * std::pow(element.degree() + 1, 2) * thinness * norm(direction),
                            point.measure);
  }
} // namespace saiga
