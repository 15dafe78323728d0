#include <saiga/algebra/band.h>
#include <saiga/algebra/cholesky.h>
#include <saiga/algebra/dense_products.h>
#include <saiga/algebra/linear_system.h>
#include <saiga/algebra/separable.h>

#include "helpers.h"

namespace saiga
{
  namespace
  {
    /// Its size is no multiple of any tile's, and its diagonal dominates.
    Matrices
    ragged_band(Dice &dice)
    {
      Matrices matrices{{0}, {}, {}, {}};
      for (int row = 0; row < 83; ++row)
        {
          for (int column = std::max(0, row - int(dice.real(0, 30))); column <= row; ++column)
            {
              matrices.columns.push_back(column);
              matrices.mass.push_back(column == row ? 40 : dice.real(-1, 1));
              matrices.stiffness.push_back(column == row ? 20 : dice.real(-1, 1));
            }
          matrices.starts.push_back(int(matrices.columns.size()));
        }
      return matrices;
    }

    std::vector<double>
    random_floats(const std::size_t size, Dice &dice)
    {
      std::vector<double> x(size);
      std::generate(x.begin(), x.end(), [&] { return float(dice.real(-1, 1)); });
      return x;
    }

    template <typename Number>
    Dense<Number>
    random_whole_numbers(const std::size_t rows, const std::size_t columns, Dice &dice)
    {
      Dense<Number> matrix(rows, columns);
      for (std::size_t row = 0; row < rows; ++row)
        std::generate_n(matrix[row], columns, [&] { return Number(dice.whole(-9, 9)); });
      return matrix;
    }

    /// Linear elements on uneven cells, of whose nodes the last is fixed.
    SeparableMatrices::Part
    hat_functions(const int n_free, Dice &dice)
    {
      SeparableMatrices::Part part{{}, {}, n_free + 1};
      double                  left = 0;
      for (int row = 0; row < n_free; ++row)
        {
          const double right = dice.real(0.3, 2), inverse = row > 0 ? 1 / left : 0;
          const auto   add = [&](const int column, const double mass, const double stiffness) {
            part.mass.columns.push_back(column);
            part.mass.values.push_back(float(mass));
            part.stiffness.values.push_back(float(stiffness));
          };
          if (row > 0)
            add(row - 1, left / 6, -inverse);
          add(row, (left + right) / 3, inverse + 1 / right);
          add(row + 1, right / 6, -1 / right);
          part.mass.starts.push_back(int(part.mass.columns.size()));
          left = right;
        }
      part.stiffness.starts  = part.mass.starts;
      part.stiffness.columns = part.mass.columns;
      return part;
    }
  } // namespace

  TEST(SeparableMatrices, AreTheKroneckerProducts)
  {
    // The depth needs two groups of lanes. The free nodes run along the plan first.
    constexpr int    across = 13, down = 11, n = across * down;
    Dice             dice;
    const auto       plan = hat_functions(across, dice), depth = hat_functions(down, dice);
    std::vector<int> nodes;
    for (int i = 0, fixed = n; i <= across; ++i)
      for (int k = 0; k <= down; ++k)
        nodes.push_back(i < across && k < down ? k * across + i : fixed++);
    const std::vector<double> x = random_floats(nodes.size(), dice);

    // Of the free nodes' columns, and of the fixed ones'.
    std::array<std::vector<double>, 2> mass{std::vector<double>(n), std::vector<double>(n)},
      stiffness = mass;
    for (int row = 0; row < n; ++row)
      for (int a = plan.mass.starts[row % across]; a < plan.mass.starts[row % across + 1]; ++a)
        for (int b = depth.mass.starts[row / across]; b < depth.mass.starts[row / across + 1]; ++b)
          {
            const int node = nodes[plan.mass.columns[a] * (down + 1) + depth.mass.columns[b]];
            mass[int(node >= n)][row] += x[node] * plan.mass.values[a] * depth.mass.values[b];
            stiffness[int(node >= n)][row] +=
              x[node] * (plan.stiffness.values[a] * depth.mass.values[b] +
                         plan.mass.values[a] * depth.stiffness.values[b]);
          }

    const auto         matrices = std::make_shared<const SeparableMatrices>(plan, depth, nodes);
    std::vector<float> values(x.begin(), x.end()), product(n), load(n), fixed_mass(n),
      fixed_stiffness(n);
    matrices->add_mass_product(values.data(), product.data());
    std::fill_n(values.begin(), n, 0.F);
    matrices->add_fixed_products(values.data(), fixed_mass.data(), fixed_stiffness.data());
    for (int i = 0; i < n; ++i)
      load[i] = float(mass[0][i] + 0.3 * stiffness[0][i]);
    SeparableFactor(matrices, 0.3).solve(load.data());
    for (int i = 0; i < n; ++i)
      {
        EXPECT_NEAR(product[i], mass[0][i], 1e-5);
        EXPECT_NEAR(fixed_mass[i], mass[1][i], 1e-5);
        EXPECT_NEAR(fixed_stiffness[i], stiffness[1][i], 1e-5);
        EXPECT_NEAR(load[i], x[i], 1e-5);
      }
  }

  TEST(Matrices, KeepTheirProductsWhenRenumbered)
  {
    Dice                      dice;
    const Matrices            matrices = ragged_band(dice);
    const int                 n        = matrices.size();
    const std::vector<double> x        = random_floats(n, dice),
                              product  = matrices.times(matrices.mass, x);
    std::vector<int>    numbers(n);
    std::vector<double> moved(n);
    for (int i = 0; i < n; ++i)
      moved[numbers[i] = 7 * i % n] = x[i];
    const Matrices            other = matrices.renumbered(numbers, n);
    const std::vector<double> found = other.times(other.mass, moved);
    for (int i = 0; i < n; ++i)
      EXPECT_NEAR(found[numbers[i]], product[i], 1e-12);
  }

  TEST(BandFactor, SolvesWithARaggedEnvelope)
  {
    Dice                dice;
    const Matrices      matrices = ragged_band(dice);
    std::vector<double> x(matrices.size());
    std::vector<float>  rounded(Blocks::padded(matrices.size())), product = rounded, load = rounded;
    for (std::size_t i = 0; i < x.size(); ++i)
      x[i] = rounded[i] = float(dice.real(-1, 1));
    const std::vector<double> mass      = matrices.times(matrices.mass, x),
                              stiffness = matrices.times(matrices.stiffness, x);
    for (std::size_t i = 0; i < x.size(); ++i)
      load[i] = float(mass[i] + 0.3 * stiffness[i]);

    SymmetricMatrix(matrices).add_product(rounded.data(), product.data());
    BandFactor(matrices, 0.3).solve(load.data());
    for (std::size_t i = 0; i < x.size(); ++i)
      {
        EXPECT_NEAR(product[i], mass[i], 1e-4);
        EXPECT_NEAR(load[i], x[i], 1e-5);
      }
  }

  TEST(Cholesky, LeavesTheLastUnknownToItsSchurComplement)
  {
    Dice                      dice;
    const Matrices            matrices = ragged_band(dice);
    const std::vector<double> x        = random_floats(matrices.size(), dice);
    std::vector<double>       found    = matrices.times(matrices.mass, x);
    Cholesky                  cholesky(matrices.starts, matrices.columns, 1);
    const Cholesky::Factor    factor = cholesky.factor(matrices.mass);
    cholesky.solve(factor, found, [&](std::vector<double> &last) {
      last.at(0) /= factor.schur_complement.at(0);
    });
    for (std::size_t i = 0; i < x.size(); ++i)
      EXPECT_NEAR(found[i], x[i], 1e-6);
  }

  TEST(LinearSystem, MultipliesAndSolvesWithEitherMethod)
  {
    Dice                      dice;
    const Matrices            matrices = ragged_band(dice);
    const std::vector<double> x        = random_floats(matrices.size(), dice),
                              flow     = matrices.times(matrices.stiffness, x);
    std::vector<int> order(x.size());
    std::iota(order.rbegin(), order.rend(), 0);
    for (const auto &system :
         {make_direct_system(matrices, order, false, 1e9), make_iterative_system(matrices, 1e-8)})
      {
        const std::vector<double> product = system->stiffness_times(x);
        for (std::size_t i = 0; i < x.size(); ++i)
          EXPECT_NEAR(product[i], flow[i], 1e-5);
        // More sizes of step than there are kept factors, and then the first ones again.
        for (int step = 0; step < 20; ++step)
          {
            const double        s    = std::ldexp(1, step % 15 - 7);
            std::vector<double> load = matrices.times(matrices.mass, x), found(x.size());
            for (std::size_t i = 0; i < x.size(); ++i)
              load[i] += s * flow[i];
            system->solve(s, load, found);
            for (std::size_t i = 0; i < x.size(); ++i)
              EXPECT_NEAR(found[i], x[i], 1e-6);
          }
      }
  }

  TEST(DenseProducts, AreExactOnWholeNumbersOfAnyShape)
  {
    Dice dice;
    for (const std::size_t columns : {1, 16, 27})
      {
        const auto a = random_whole_numbers<double>(5, 7, dice),
                   b = random_whole_numbers<double>(5, columns, dice);
        Dense<double> c(7, columns);

        add_transposed_product(a, b, c);

        for (std::size_t k = 0; k < 5; ++k)
          for (std::size_t j = 0; j < columns; ++j)
            for (std::size_t i = 0; i < c.rows(); ++i)
              c[i][j] -= a[k][i] * b[k][j];

        for (std::size_t i = 0; i < c.rows(); ++i)
          EXPECT_EQ(std::count(c[i], c[i] + columns, 0.), std::ptrdiff_t(columns));
      }
  }
} // namespace saiga
