// What nonlinear terms, the adaptive scheme and integrals ask of the rest of a problem.
#include <algorithm>

#include "solvers/problem/problem.hpp"
#include "solvers/problem/require.hpp"

namespace modejump {
namespace {

/// What keeps the body from being a uniform box of one material; null if nothing does.
const char* irregularity(const Problem& problem) {
  if (problem.mask) return "domain.mask";
  if (!problem.regions.empty()) return "the regions";
  if (!problem.grid.uniform()) return "the graded or radial axes";
  const Material& material = *problem.material;
  const auto k = material.conductivity[0].constant();
  const auto differs = [&](const Field& field) { return !k || field.constant() != k; };
  if (std::any_of(material.conductivity.begin(), material.conductivity.end(), differs) ||
      !material.density.value_or(1).constant() || !material.specific_heat.value_or(1).constant() ||
      !material.loss.constant()) {
    return "the properties that vary with position or direction";
  }
  for (const auto& sides : problem.walls) {
    if (!sides[0].transfer.constant() || !sides[1].transfer.constant()) {
      return "the transfer that varies along a wall";
    }
  }
  return nullptr;
}

}  // namespace

void validate_nonlinear(const Problem& problem) {
  const char* obstacle = irregularity(problem);
  const auto check_time = [&](const std::string& key, const auto& function) {
    require(!function || problem.clock || !function->uses(argument::time), key,
            "uses t, but without [time] the case is steady; remove t, or add [time]");
  };
  check_time("equation.reaction", problem.reaction);
  check_time("equation.laplacian_of", problem.laplacian_of);
  for (std::size_t p = 0; p < problem.probes.size(); ++p) {
    const auto& integrand = problem.probes[p].integrand;
    const std::string key = fmt::format("probe[{}].integral", p);
    check_time(key, integrand);
    if (!integrand || !integrand->uses_differences() || obstacle == nullptr) continue;
    require(false, key,
            "grad2 and differences such as u_x need a uniform box of one material; remove them, or "
            "{}",
            obstacle);
  }
  if (!problem.is_nonlinear() && !problem.is_adaptive()) return;

  const char* key = problem.reaction       ? "equation.reaction"
                    : problem.laplacian_of ? "equation.laplacian_of"
                                           : "time.scheme";
  if (problem.grid.has(WallKind::clamped)) obstacle = "the clamped walls";
  if (obstacle != nullptr) {
    require(false, key,
            "{} the modes of a uniform box of one material, with dirichlet, neumann, robin or "
            "periodic walls; remove {}{}",
            problem.is_nonlinear() ? "nonlinear terms need" : "\"adaptive\" needs", obstacle,
            problem.is_nonlinear() ? "" : ", or choose \"exact\"");
  }
  require(!problem.laplacian_of || problem.polynomial.degree() >= 2, "equation.laplacian_of",
          "needs an equation.polynomial of degree 2 or more, whose highest term keeps this one in "
          "check, and the degree is {}; give one such as [0, 0, 1]",
          problem.polynomial.degree());
  require(!problem.clock || problem.clock->scheme != Scheme::exact, "time.scheme",
          R"("exact" has no closed form for {}; choose "adaptive", or a scheme with a time.dt)",
          key);
}

}  // namespace modejump
