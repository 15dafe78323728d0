#pragma once

#include "raw_layer.h"

/// Parts as STL, 3MF and STEP files give them, and how they are sliced. Lengths are in metres.
namespace saiga
{
  /// A facet of a surface. Its corners run counter-clockwise, seen from outside.
  using Triangle = std::array<Vec3, 3>;

  /// An affine map.
  struct Placement
  {
    Jacobian linear{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    Vec3     shift;

    Vec3
    operator()(const Vec3 &x) const
    {
      return combine(linear, x) + shift;
    }

    /// The map that applies @p inner first.
    Placement
    operator*(const Placement &inner) const
    {
      const auto &[x, y, z] = inner.linear;
      return {{combine(linear, x), combine(linear, y), combine(linear, z)}, (*this)(inner.shift)};
    }
  };

  /// The union of round beams and balls, which are given in coordinates of their own.
  struct BeamLattice
  {
    /// A cone's frustum with flat ends.
    struct Beam
    {
      std::array<Vec3, 2>   ends;
      std::array<double, 2> radii;
    };

    struct Ball
    {
      Vec3   center;
      double radius;
      /// Zero for a whole ball, or else the unit vector towards the half that there is.
      Vec3 pole;
    };

    std::vector<Beam> beams;
    std::vector<Ball> balls;
    Placement         placement;
  };

  /// The union of its own bodies, to which its operands are then applied in turn.
  struct SolidModel
  {
    /// Of surfaces that enclose bodies, and of those that are walls themselves.
    std::vector<Triangle>    facets, sheets;
    std::vector<BeamLattice> lattices;

    std::vector<SolidModel> operands;
    /// What it does as an operand.
    Operation operation = Operation::unite;
  };

  /// What is subtracted may leave the solid smaller than this.
  Box
  box_of(const SolidModel &solid);

  Box
  box_of(const BeamLattice &lattice);

  /// Adds to each of the @p layers the loops in which its one of the rising @p heights cuts the
  /// @p lattice.
  void
  add_sections(const BeamLattice         &lattice,
               const std::vector<double> &heights,
               std::vector<RawLayer>     &layers);

  /// As many as the largest STL file holds. Other formats could multiply theirs without bound.
  constexpr double most_facets = 4e7;

  /// Reads an ASCII or a binary STL file. @p unit is in metres per unit of the file.
  std::vector<Triangle>
  read_stl(std::string bytes, const std::string &name, double unit);

  /// Whether the bytes start as the zip archive of a 3MF file does.
  bool
  looks_like_3mf(const std::string &bytes);

  /// What a 3MF file's build prints.
  SolidModel
  read_3mf(const std::string &bytes, const std::string &name);

  bool
  looks_like_step(const std::string &bytes);

  /// The bodies of a STEP file and of those that it refers to, in facets so fine that the volume is
  /// off by about 0.01 %. Surfaces that enclose nothing are sheets if the file @p has_walls.
  SolidModel
  read_step(std::string bytes, const std::string &name, bool has_walls);

  /// Turns the facets that disagree with most of their surface, and the closed surfaces that face
  /// inward without being a cavity of another. Warns if it does.
  void
  orient_facets(std::vector<Triangle> &facets, const std::string &name);

  /// Where each of the rising @p heights cuts the facets. An edge has the inside on its left.
  std::vector<Edges>
  sections_of(const std::vector<Triangle> &facets, const std::vector<double> &heights);

  /// The sections through the middles of layers of @p thickness, of which the last ends at the top.
  /// With @p keeps_levels a layer is divided where a level face lies within it.
  RawPart
  slice_solid(SolidModel solid, const std::string &name, double thickness, bool keeps_levels);
} // namespace saiga
