// One instruction set's kernels. The build compiles this file once for each, with MODEJUMP_ISA
// naming the namespace, so that the linker never takes a wide function for a portable one.
#include "solvers/modal/kernels/kernels.hpp"

#include "solvers/modal/kernels/chebyshev.hpp"
#include "solvers/modal/kernels/evolve.hpp"
#include "solvers/modal/kernels/lines.hpp"
#include "solvers/modal/kernels/product.hpp"

namespace modejump::MODEJUMP_ISA {

extern const Kernels table;
const Kernels table{
    .name = instruction_set,
    .lines = 2 * width,
    .transform = transform,
    .evolve_and_transform = evolve_and_transform,
    .evolve = evolve,
    .fft = [](const FftPlan& plan,
              double* block) { run_fft<false>(plan, reinterpret_cast<Pack*>(block), nullptr); },
    .multiply = multiply,
    .add_moments = add_moments,
    .add_series = add_series,
};

}  // namespace modejump::MODEJUMP_ISA
