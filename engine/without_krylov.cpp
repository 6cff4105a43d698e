// Until solvers/krylov is built, clamped walls and masks need --method stepped.
#include "solvers/krylov/krylov.hpp"
#include "solvers/problem/errors.hpp"

namespace modejump {

double krylov_memory(const Problem&) { throw InputError("use --method stepped"); }
std::unique_ptr<Solver> make_krylov_solver(const Problem&, Progress) { return {}; }
std::unique_ptr<Inverse> make_krylov_inverse(const Problem&, std::optional<Level>) { return {}; }

}  // namespace modejump
