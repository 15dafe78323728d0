#include <saiga/simulation/study.h>
namespace saiga { void declare_study_parameters(Parameters &) {} Json study(const Parameters &) { return {}; } }
