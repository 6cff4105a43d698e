// The result of a run, written snapshot by snapshot. After each one the partial file is a whole,
// readable result that is marked as interrupted. docs/result-file.md describes the format.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "io/input/case/case.hpp"
#include "io/output/destination.hpp"
#include "solvers/problem/snapshot.hpp"

namespace modejump {

struct ProbeSample {
  double time = 0;
  std::vector<double> values;
};

struct SnapshotRecord {
  Instant instant;
  Statistics statistics;
  std::span<const double> u;  ///< over the grid's slab; read only if the case asks for it
  std::span<const double> laplacian;
  std::vector<ProbeSample> probes;  ///< since the snapshot before
};

struct MethodTimings {
  std::string method;
  double setup = 0;
  std::vector<double> solve;  ///< for each snapshot, since the one before
  std::vector<double> reach;  ///< for each snapshot, from the initial state
  double write = 0;
  double total = 0;
};

/// What is known only at the end.
struct RunRecord {
  std::string route;
  std::vector<MethodTimings> timings;
  std::vector<double> difference;  ///< empty unless two methods were compared
  std::vector<std::optional<double>> reached_at;
};

/// Every call is collective.
class ResultFile {
 public:
  /// `destination` is null on every rank but the first. It and the case must outlive this.
  ResultFile(const ResultPaths& paths, Destination* destination, const Case& input,
             const Body& body, const std::string& method, int threads);
  ~ResultFile();

  /// The size that the file will have without compression.
  static double bytes(const Case& input);
  static bool has_xdmf(const Case& input);

  void append(const SnapshotRecord& record);
  /// Completes the file and gives it its name.
  void commit(const RunRecord& record);

 private:
  class Writer;
  std::unique_ptr<Writer> writer_;
};

}  // namespace modejump
