#include "engine/run/outlet.hpp"

#include "engine/system/resources.hpp"
#include "solvers/problem/ranks.hpp"

namespace modejump {

Outlet::Outlet(const Job& job) : job_(&job), contents_(job.input) {
  if (job.request.sink == nullptr) paths_.emplace(job.request.output_or_default());
}

void Outlet::require_safe() const {
  if (paths_) paths_->require_safe(job_->input.input_files);
}

void Outlet::claim() {
  if (!paths_) return;
  if (ranks::index() == 0) {
    if (const auto shortage = disk_shortage(paths_->result, contents_.bytes)) {
      if (job_->input.output.compression == 0) throw_disk_shortage(*shortage);
      job_->warn("without compression " + *shortage);
    }
    destination_.emplace(*paths_);
  }
  file_.emplace(*paths_, destination_ ? &*destination_ : nullptr);
}

bool Outlet::holds_earlier_run() const {
  const bool earlier = destination_ && destination_->holds_earlier_run();
  return ranks::reduce(earlier ? 1 : 0, ranks::Reduction::maximum) > 0;
}

void Outlet::announce() const {
  if (paths_) job_->observer.writing(paths_->partial);
}

void Outlet::summarise() const {
  if (!paths_) return;
  job_->summary.output = paths_->result;
  if (!contents_.viewable) return;
  if (const auto obstacle = paths_->xdmf_obstacle()) {
    job_->warn("there is no XDMF file for ParaView, which cannot read a result with " + *obstacle);
  } else {
    job_->summary.xdmf = paths_->xdmf;
  }
}

}  // namespace modejump
