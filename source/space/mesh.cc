#include <saiga/base/gauss.h>
#include <saiga/base/ranks.h>
#include <saiga/space/element.h>
#include <saiga/space/mesh.h>
#include <saiga/space/space.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/fe/fe_bernstein.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_tools.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/tria_description.h>

namespace saiga
{
  namespace
  {
    using Cell = dealii::Triangulation<3>::cell_iterator;

    dealii::Point<3>
    to_point(const Vec3 &x)
    {
      return {x.x, x.y, x.z};
    }

    Address
    address_of(const Cell &cell, const std::vector<Address> &roots)
    {
      if (cell->level() == 0)
        return roots[cell->index()];
      unsigned int child = 0;
      while (cell->parent()->child(child) != cell)
        ++child;
      return address_of(cell->parent(), roots).child(int(child));
    }

    /// Takes its support points from the NURBS itself. That is exact for polynomial patches, and
    /// of order 8 in the volume for rational ones.
    class NurbsMapping : public dealii::MappingQ<3>
    {
    public:
      NurbsMapping(const Part &part, const CellTree &tree)
        : MappingQ(degree_for(part))
        , part(part)
        , tree(tree)
        , roots(tree.roots())
      {
        const std::vector<double> &nodes = lobatto_points(int(get_degree()) + 1);
        const std::size_t          n     = nodes.size();
        for (const unsigned int i :
             dealii::FETools::hierarchic_to_lexicographic_numbering<3>(get_degree()))
          units.push_back({nodes[i % n], nodes[i / n % n], nodes[i / n / n]});
      }

      std::unique_ptr<dealii::Mapping<3>>
      clone() const override
      {
        return std::make_unique<NurbsMapping>(part, tree);
      }

      bool
      preserves_vertex_locations() const override
      {
        return false;
      }

    private:
      static int
      degree_for(const Part &part)
      {
        // No polynomial gives a rational patch exactly, so its mapping has this many degrees more.
        constexpr int more_if_rational = 2;

        int degree = 1;
        for (const Patch &patch : part.patches())
          for (int d = 0; d < 3; ++d)
            degree = std::max(degree,
                              patch.shape.knots(d).degree() +
                                (patch.shape.is_rational() ? more_if_rational : 0));
        return degree;
      }

#if DEAL_II_VERSION_GTE(9, 8, 0)
      void
      compute_mapping_support_points(
        const Cell                                            &cell,
        boost::container::small_vector<dealii::Point<3>, 200> &points) const override
      {
        const std::vector<dealii::Point<3>> all = support_points(cell);
        points.assign(all.begin(), all.end());
      }
#else
      std::vector<dealii::Point<3>>
      compute_mapping_support_points(const Cell &cell) const override
      {
        return support_points(cell);
      }
#endif

      std::vector<dealii::Point<3>>
      support_points(const Cell &cell) const
      {
        const Address                 address = address_of(cell, roots);
        const Box                     box     = tree.parameter_box(address);
        std::vector<dealii::Point<3>> points;
        points.reserve(units.size());
        for (const Vec3 &unit : units)
          points.push_back(to_point(part.shape(address.patch).position(box.at(unit))));
        return points;
      }

      const Part          &part;
      const CellTree      &tree;
      std::vector<Address> roots;
      std::vector<Vec3>    units;
    };

    /// The vertices of cells of level 0. Those on an interface are shared.
    struct Vertices
    {
      unsigned int
      number(const Part &part, const CellTree &tree, const Address &cell, const int corner)
      {
        const Address vertex{cell.patch,
                             0,
                             {cell.index[0] + (corner & 1),
                              cell.index[1] + (corner >> 1 & 1),
                              cell.index[2] + (corner >> 2)}};
        const auto [entry, is_new] =
          numbers.emplace(tree.topology().canonical_key(
                            vertex, [&](const int line) { return tree.n_cells(line, 0) + 1; }),
                          points.size());
        if (is_new)
          points.push_back(to_point(
            part.shape(cell.patch).position(tree.parameter_box(cell).at(unit_corner(corner)))));
        return entry->second;
      }

      std::unordered_map<std::uint64_t, unsigned int> numbers;
      std::vector<dealii::Point<3>>                   points;
    };

    BoundaryId
    id_of(const Part &part, const CellTree &tree, const Address &cell, const int side)
    {
      switch (tree.is_at_patch_side(cell, side) ? part.side_kind(cell.patch, side) :
                                                  SideKind::interface)
        {
          case SideKind::wall:
            return boundary_ids::walls;
          case SideKind::bottom:
            return boundary_ids::bottom;
          case SideKind::top:
            return boundary_ids::top;
          default:
            return boundary_ids::count;
        }
    }

    /// The side of a hexahedron in which a @p face of one of its tetrahedra lies, or -1.
    int
    side_of(const std::vector<unsigned int> &corners, const unsigned int face)
    {
      // The vertices of each face, as deal.II numbers them.
      constexpr std::array<std::array<int, 3>, 4> faces{
        {{0, 1, 2}, {1, 0, 3}, {0, 2, 3}, {2, 1, 3}}};

      for (int side = 0; side < 6; ++side)
        {
          int count = 0;
          for (const int v : faces[face])
            count += int(int(corners[v] >> side / 2 & 1) == side % 2);
          if (count == 3)
            return side;
        }
      return -1;
    }

    /// An element takes longer to make than a coarse mesh, so all meshes share one.
    std::shared_ptr<const dealii::FiniteElement<3>>
    element_for(const Basis basis, const int degree)
    {
      thread_local std::map<std::pair<Basis, int>, std::shared_ptr<const dealii::FiniteElement<3>>>
            known;
      auto &element = known[{basis, degree}];
      if (!element && basis == Basis::spline)
        element = std::make_shared<dealii::FE_Bernstein<3>>(degree);
      else if (!element)
        element = std::make_shared<dealii::FE_Q<3>>(degree);
      return element;
    }

    void
    refine_like(dealii::Triangulation<3>   &tria,
                const CellTree             &tree,
                const std::vector<Address> &roots)
    {
      for (int level = 1; level < tree.n_levels(); ++level)
        {
          for (const auto &cell : tria.active_cell_iterators())
            if (cell->is_locally_owned() && tree.is_split(address_of(cell, roots)))
              cell->set_refine_flag();
          tria.execute_coarsening_and_refinement();
        }
      if (tria.n_global_active_cells() != tree.n_leaves())
        throw ranks::SharedFailure("p4est's mesh differs from the tree of the basis.");
    }
  } // namespace

  Mesh::Mesh(const Part          &part,
             const CellTree      &tree,
             std::vector<Address> cells,
             const Basis          basis,
             const int            degree)
    : all_cells(std::move(cells))
  {
    if (basis == Basis::simplex)
      {
        make_tetrahedra(part, tree);
        return;
      }
    tria = std::make_unique<dealii::parallel::distributed::Triangulation<3>>(MPI_COMM_WORLD);
    make_hexahedra(part, tree, basis, degree);
    divide_hexahedra(tree);
  }

  Mesh::Mesh(const Part &part, const CellTree &tree, const Basis basis, const int degree)
    // With this check, deal.II reports cells whose corners alone would be inside out, and goes on.
    : tria(std::make_unique<dealii::Triangulation<3>>(dealii::Triangulation<3>::none, true))
    , all_cells(tree.roots())
    , past(int(all_cells.size()))
  {
    make_hexahedra(part, tree, basis, degree);
    for (const auto &cell : tria->active_cell_iterators())
      owned_pieces.push_back({cell, cell->index(), row_lists.data()});
  }

  void
  Mesh::make_hexahedra(const Part &part, const CellTree &tree, const Basis basis, const int degree)
  {
    roots = tree.roots();
    Vertices                         vertices;
    std::vector<dealii::CellData<3>> coarse(roots.size());
    for (std::size_t c = 0; c < roots.size(); ++c)
      for (int corner = 0; corner < 8; ++corner)
        coarse[c].vertices[corner] = vertices.number(part, tree, roots[c], corner);
    try
      {
        tria->create_triangulation(vertices.points, coarse, dealii::SubCellData());
      }
    catch (const dealii::Triangulation<3>::DistortedCellList &) // the mapping ignores the corners
      {}
    for (const Cell &cell : tria->cell_iterators())
      for (const unsigned int face : cell->face_indices())
        if (cell->at_boundary(face))
          cell->face(face)->set_boundary_id(id_of(part, tree, roots[cell->index()], int(face)));

    map       = std::make_unique<NurbsMapping>(part, tree);
    element   = element_for(basis, degree);
    rule      = dealii::QGauss<3>(degree + 1);
    row_lists = {dealii::FETools::hierarchic_to_lexicographic_numbering<3>(degree)};
  }

  /// p4est decides who owns a cell. Within a rank, cells keep the order of the tree.
  void
  Mesh::divide_hexahedra(const CellTree &tree)
  {
    refine_like(*tria, tree, roots);
    std::unordered_map<std::uint64_t, Cell> owned;
    for (const auto &cell : tria->active_cell_iterators())
      if (cell->is_locally_owned())
        owned.emplace(address_of(cell, roots).key(), cell);
    std::vector<int> mine;
    for (int leaf = 0; leaf < int(all_cells.size()); ++leaf)
      if (owned.count(all_cells[leaf].key()) > 0)
        mine.push_back(leaf);
    const std::vector<int> order  = ranks::gather_on_all(mine),
                           counts = ranks::gather_on_all(std::vector<int>{int(mine.size())});
    first = std::accumulate(counts.begin(), counts.begin() + ranks::mine(), 0);
    past  = first + int(mine.size());
    const std::vector<Address> leaves = all_cells;
    for (std::size_t c = 0; c < order.size(); ++c)
      all_cells[c] = leaves[order[c]];
    for (int c = first; c < past; ++c)
      owned_pieces.push_back({owned.at(all_cells[c].key()), c, row_lists.data()});
  }

  void
  Mesh::make_tetrahedra(const Part &part, const CellTree &tree)
  {
    // A tetrahedron counts as flat if its volume is below about this share of an edge cubed, which
    // is rounding.
    constexpr double least_volume = 1e-12;

    std::tie(first, past) = ranks::share_of(all_cells.size());
    for (int t = 0; t < 6; ++t)
      {
        const std::array<int, 4> corners = Element::tetrahedron(t);
        row_lists.emplace_back(corners.begin(), corners.end());
      }

    Vertices                         vertices;
    std::vector<dealii::CellData<3>> tetrahedra;
    ranks::fail_together([&] {
      for (int c = first; c < past; ++c)
        for (const auto &corners : row_lists)
          {
            auto &numbers = tetrahedra.emplace_back(4).vertices;
            for (int v = 0; v < 4; ++v)
              numbers[v] = vertices.number(part, tree, all_cells[c], int(corners[v]));
            const auto edge = [&](const int v) {
              return vertices.points[numbers[v]] - vertices.points[numbers[0]];
            };
            if (!(dealii::cross_product_3d(edge(1), edge(2)) * edge(3) >
                  least_volume * std::pow(edge(3).norm(), 3)))
              refuse(
                part.patches()[all_cells[c].patch].origin,
                "straight tetrahedra come out flat or inside out in this patch. Choose another Discretization/Basis, or smaller cells.");
          }
    });
    tria = std::make_unique<dealii::Triangulation<3>>();
    if (!tetrahedra.empty())
      tria->create_triangulation(vertices.points, tetrahedra, dealii::SubCellData());

    element = std::make_unique<dealii::FE_SimplexP<3>>(1);
    map     = std::make_unique<dealii::MappingFE<3>>(*element);
    rule    = dealii::QGaussSimplex<3>(2);
    for (int t = 0; t < int(tetrahedra.size()); ++t)
      {
        const Piece &piece =
          owned_pieces.emplace_back(Piece{{tria.get(), 0, t}, first + t / 6, &row_lists[t % 6]});
        for (const unsigned int face : piece.iterator->face_indices())
          if (const int side = side_of(*piece.rows, face); piece.iterator->at_boundary(face))
            piece.iterator->face(face)->set_boundary_id(
              side < 0 ? boundary_ids::count : id_of(part, tree, all_cells[piece.cell], side));
      }
  }

  dealii::Quadrature<2>
  Mesh::face_quadrature(const unsigned int n) const
  {
    // deal.II has no larger rule for triangles.
    constexpr unsigned int most_for_triangles = 4;
    if (roots.empty())
      return dealii::QGaussSimplex<2>(std::min(n, most_for_triangles));
    return dealii::QGauss<2>(n);
  }

  Address
  Mesh::address(const Cell &cell) const
  {
    return roots.empty() ? all_cells[owned_pieces[cell->index()].cell] : address_of(cell, roots);
  }

  CellDoFs::CellDoFs(const Space &space, const Mesh::Piece &piece)
  {
    const std::vector<int> dofs = space.dofs(piece.cell);
    indices.assign(dofs.begin(), dofs.end());
    Dense<double> transposed;
    space.extraction(piece.cell, dofs, transposed);
    extraction.reinit(dofs.size(), piece.rows->size());
    for (unsigned int i = 0; i < extraction.m(); ++i)
      for (unsigned int j = 0; j < extraction.n(); ++j)
        extraction(i, j) = transposed[(*piece.rows)[j]][i];
  }
} // namespace saiga
