// One function for each command. They throw InputError or RunError, and print nothing.
#pragma once

#include "engine/observer.hpp"
#include "engine/report/summary.hpp"
#include "engine/request.hpp"
#include "io/input/case/case.hpp"

namespace modejump {

/// Reads the case and does what was asked. Collective.
Summary execute(const Request& request, Observer& observer);
/// With the request's case read already.
Summary execute(const Request& request, const Case& input, Observer& observer);

/// What the commands share.
struct Job {
  const Request& request;
  const Case& input;
  Observer& observer;
  Summary& summary;

  void warn(const std::string& warning) const {
    summary.warnings.push_back(warning);
    observer.warn(warning);
  }
};

/// `run` and `compare`.
void simulate(const Job& job);
void check(const Job& job);
void converge(const Job& job);
void invert(const Job& job);

}  // namespace modejump
