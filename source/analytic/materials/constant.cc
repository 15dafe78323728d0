#include <saiga/analytic/material.h>
#include <saiga/analytic/material_model.h>

namespace saiga
{
  namespace
  {
    /// One conductivity and one specific heat at all temperatures.
    class ConstantMaterial : public MaterialModel
    {
    public:
      static void
      declare_parameters(Parameters &parameters)
      {
        const Material usual;
        parameters.declare_number("Material/Conductivity",
                                  usual.conductivity,
                                  "W/(m K)",
                                  {1e-3, 1e5},
                                  "The thermal conductivity k of the model 'constant'.");
        parameters.declare_number("Material/Specific heat",
                                  usual.specific_heat,
                                  "J/(kg K)",
                                  {1, 1e6},
                                  "The specific heat c of the model 'constant'.");
      }

      explicit ConstantMaterial(const Parameters &parameters)
        : parameters(parameters)
      {}

      MaterialProperties
      properties() const override
      {
        return MaterialProperties::from({{parameters.number("Material/Liquidus temperature"),
                                          parameters.number("Material/Conductivity"),
                                          parameters.number("Material/Specific heat")}},
                                        parameters);
      }

    private:
      const Parameters &parameters;
    };

    const bool registered = Registry<MaterialModel>::add<ConstantMaterial>("constant");
  } // namespace
} // namespace saiga
