#include "engine/api/errors.hpp"
#include "engine/run/prepared_case.hpp"

namespace modejump {
inline namespace api {

struct Simulation::State {
  explicit State(const Request& request) : prepared(request, silent) {}

  Observer silent;
  PreparedCase prepared;
};

Simulation::Simulation(const std::filesystem::path& case_file, const SimulationOptions& options) {
  with_public_errors([&] {
    Request request{.case_file = case_file,
                    .overrides = options.overrides,
                    .method = options.stepped ? MethodKind::stepped : MethodKind::modal};
    for (const auto& [key, shape, values] : options.arrays) {
      request.in_memory.settings.emplace_back(key, input::numbers_value(shape, values));
    }
    state_ = std::make_unique<State>(request);
  });
}

Simulation::Simulation(Simulation&& other) noexcept = default;
Simulation& Simulation::operator=(Simulation&& other) noexcept = default;
Simulation::~Simulation() = default;

std::vector<std::int64_t> Simulation::shape() const { return state_->prepared.shape(); }

const std::vector<std::string>& Simulation::warnings() const { return state_->prepared.warnings(); }

void Simulation::at_step(std::int64_t step, std::span<double> values) {
  PreparedCase& prepared = state_->prepared;
  with_public_errors([&] { prepared.snapshot(prepared.at_step(step), values, state_->silent); });
}

void Simulation::at_time(double time, std::span<double> values) {
  PreparedCase& prepared = state_->prepared;
  with_public_errors([&] { prepared.snapshot(prepared.at_time(time), values, state_->silent); });
}

std::map<std::string, std::vector<double>> Simulation::probes(std::span<const double> times) {
  return with_public_errors([&] {
    std::vector<Instant> instants;
    for (const double time : times) instants.push_back(state_->prepared.at_time(time));
    return state_->prepared.probe(instants, state_->silent);
  });
}

}  // namespace api
}  // namespace modejump
