// The format of a run's result, for any sink; docs/result-file.md describes it.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "io/output/contents.hpp"
#include "io/output/records.hpp"
#include "io/output/sink.hpp"

namespace modejump {

/// Writes /case, and the attributes that mark a result as this program's and as not yet complete.
void write_identity(Sink& sink, const Case& input);

/// Every call is collective.
class ResultWriter {
 public:
  /// The sink and the case must outlive this.
  ResultWriter(Sink& sink, const Case& input, Body body, const std::string& method, int threads);

  const Contents& contents() const { return contents_; }
  bool is_in_memory() const { return sink_->is_in_memory(); }
  /// Where a sink in memory keeps this field of the next snapshot as doubles; otherwise empty.
  std::span<double> place_of(const std::string& field) {
    return is_in_memory() ? sink_->row(field, written_) : std::span<double>();
  }
  void append(const SnapshotRecord& record);
  void complete(const RunRecord& record);

 private:
  void declare_series(const std::string& path, Index length, const std::string& scale,
                      Element type = Element::float64);
  template <class Place>
  void write_scale(const std::string& path, Index length, Place place_of_entry);
  void lay_out_grid();
  void lay_out_labels();
  void lay_out_probes();
  void append_probes(const std::vector<ProbeSample>& samples);
  void write_record(const RunRecord& record);

  Sink* sink_;
  const Case* input_;
  Body body_;
  Contents contents_;
  std::vector<Variable> on_grid_;
  Index written_ = 0;
  Index sampled_ = 0;
};

}  // namespace modejump
