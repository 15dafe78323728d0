// saiga with one more error indicator. doc/own_indicator.md walks through this file.

#include <saiga/commands/commands.h>
#include <saiga/correction/error_indicator.h>

namespace
{
  using namespace saiga;

  // Refines where T̂ bends: by how far it sags, in the middle of a cell, below the straight line
  // between two opposite sides.
  class Sag : public ErrorIndicator
  {
  public:
    static void
    declare_parameters(Parameters &parameters)
    {
      parameters.declare_number("Discretization/Sag/Share",
                                0.2,
                                "",
                                {1e-3, 1},
                                "The share of the sag that counts as error.");
    }

    explicit Sag(const Parameters &parameters)
      : share(parameters.number("Discretization/Sag/Share"))
    {}

    double
    estimate(const int                            cell,
             const std::vector<const Solution *> &steps,
             const Material & /*material*/) const override
    {
      // T̂ at a point is the cell's coefficients times the values of its functions there.
      const Element             element = steps[0]->space->element(cell);
      NodeValues                middle;
      std::array<NodeValues, 6> sides;
      element.values({0.5, 0.5, 0.5}, middle);
      for (int side = 0; side < 6; ++side)
        element.values(on_side(side, 0.5, 0.5), sides[side]);

      double         largest = 0;
      Solution::Cell coefficients;
      for (const Solution *step : steps)
        {
          step->gather(cell, coefficients);
          const auto at_end = [&](const NodeValues &point) {
            return step->combine(point, coefficients).at(1);
          };
          for (int side = 0; side < 6; side += 2)
            largest = std::max(
              largest,
              std::abs((at_end(sides[side]) + at_end(sides[side + 1])) / 2 - at_end(middle)));
        }
      return share * largest;
    }

  private:
    double share;
  };

  const bool registered = Registry<ErrorIndicator>::add<Sag>("sag");
} // namespace

int
main(int argc, char **argv)
{
  return saiga::run_program(argc, argv);
}
