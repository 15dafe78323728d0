#pragma once

#include <saiga/fusion/grid_levels.h>

#include <cstdint>

/// The vector loops of the finite volumes. A vector holds cells of one column, so any set of
/// columns is as fast as a box, whichever way the beam goes.
namespace saiga::columns
{
  /// The rows of a column's values. The two rises take turns as the old one and the new one.
  enum Row
  {
    enthalpy,
    first_rise,
    second_rise,
    peak,
    n_rows
  };

  /// The values of all columns of a level.
  struct Values
  {
    float *data;
    int    n_cells;
  };

  /// A column that takes steps. Columns are named by their places in the Values.
  struct Stencil
  {
    const float                *weights;
    std::int32_t                self;
    std::array<std::int32_t, 4> neighbors;
  };

  /// A column that takes its values from the next level: from its parent, and from the parent's
  /// neighbours on its own side, along i and along j.
  struct Transfer
  {
    std::int32_t                self, parent;
    std::array<std::int32_t, 2> neighbors;

    /// The parent's, or null.
    const float *weights;

    /// Their rows towards those neighbours.
    std::array<int, 2> rows;
  };

  /// How the cells of a column take values from those of its parent.
  struct DepthTransfer
  {
    DepthTransfer(const GridLevel &child, const GridLevel &parent);

    /// For each face between two of the parent's cells, as far as the child reaches: the share of
    /// the difference across it that each of the child's cells takes. A first row is for a face
    /// that is closed, and a second for one that is open.
    std::vector<float> shares;
    int                n_faces = 0;
  };

  /// A column, and its share of some heat.
  struct Deposit
  {
    std::int32_t self;
    float        share;
  };

  /// The loops for one instruction set.
  struct Kernels
  {
    /// One explicit step, which reads the rises in the row @p from. It also raises the peaks of the
    /// enthalpy, if @p has_peaks.
    void (*step)(Values                      values,
                 const std::vector<Stencil> &stencils,
                 const EnthalpyLaw          &law,
                 Row                         from,
                 bool                        has_peaks);

    /// Interpolates linearly, but never across a closed face.
    void (*interpolate)(Values                       values,
                        Values                       parents,
                        const std::vector<Transfer> &transfers,
                        const DepthTransfer         &depths,
                        const EnthalpyLaw           &law);

    /// Adds each share of a @p profile, times a @p factor, to the enthalpy.
    void (*heat)(Values                      values,
                 const std::vector<Deposit> &deposits,
                 const float                *profile,
                 float                       factor);

    /// The numbers of the @p stencils with a cell of the @p least enthalpy or more. If the row of
    /// the @p newest rises is given, that cell must also be at its peak, and still rising.
    std::vector<int> (*find_above)(Values                      values,
                                   const std::vector<Stencil> &stencils,
                                   float                       least,
                                   std::optional<Row>          newest);
  };

  /// Those for the best set that the processor has.
  const Kernels &
  kernels();
} // namespace saiga::columns
