// The ranks of the MPI build. Apart from opening a result for parallel HDF5, all use of MPI is
// here.
#include <mpi.h>
#include <omp.h>

#include <chrono>
#include <cstdlib>
#include <thread>
#include <utility>

#include "solvers/problem/ranks.hpp"

namespace modejump::ranks {
namespace {

struct Membership {
  bool joined = false;
  int count = 1;
  int index = 0;
  int count_here = 1;
  MPI_Comm failures = MPI_COMM_NULL;  ///< apart, so that its messages cannot match the solver's
};

Membership membership;

/// Without a launcher, starting MPI would only cost time.
bool launched() {
  const auto variables = {"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK", "PMI_SIZE",
                          "SLURM_STEP_ID"};
  return std::any_of(variables.begin(), variables.end(),
                     [](const char* name) { return std::getenv(name) != nullptr; });
}

template <class Condition>
bool within(std::chrono::milliseconds patience, Condition condition) {
  const auto deadline = std::chrono::steady_clock::now() + patience;
  while (!condition()) {
    if (std::chrono::steady_clock::now() > deadline) return false;
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
  return true;
}

/// Sends and receives that are posted together, and waited for when this goes out of scope.
class Exchange {
 public:
  Exchange() = default;
  Exchange(const Exchange&) = delete;
  Exchange& operator=(const Exchange&) = delete;
  ~Exchange() {
    if (requests_.empty()) return;
    MPI_Waitall(static_cast<int>(requests_.size()), requests_.data(), MPI_STATUSES_IGNORE);
  }

  /// `runs` runs of `length` values, `stride` apart. Constant data are sent, others received.
  template <class Value>
  void post(int peer, Value* data, Index runs, Index length, Index stride) {
    if (runs == 0 || length == 0) return;
    // Only a contiguous message moves without a copy in between, so long runs go one by one.
    const Index together = length >= 4096 ? 1 : runs;
    MPI_Datatype type = MPI_DATATYPE_NULL;
    MPI_Type_create_hvector(static_cast<int>(together), static_cast<int>(length),
                            static_cast<MPI_Aint>(stride * sizeof(double)), MPI_DOUBLE, &type);
    MPI_Type_commit(&type);
    for (Index run = 0; run < runs; run += together) {
      MPI_Request* request = &requests_.emplace_back();
      if constexpr (std::is_const_v<Value>) {
        MPI_Isend(data + run * stride, 1, type, peer, 0, MPI_COMM_WORLD, request);
      } else {
        MPI_Irecv(data + run * stride, 1, type, peer, 0, MPI_COMM_WORLD, request);
      }
    }
    MPI_Type_free(&type);
  }

 private:
  std::vector<MPI_Request> requests_;
};

/// A few megabytes each, along the slowest axis.
std::vector<Box> parts_of(const Box& share) {
  const int slowest = share.rank - 1;
  std::vector<Box> parts;
  if (share.size() == 0) return parts;
  const Index layers = std::max<Index>(1, (1 << 16) / share.stride(slowest)) * 8;
  for (Index first = 0; first < share.count[slowest]; first += layers) {
    parts.push_back(share.with(slowest, share.first[slowest] + first, layers).within(share));
  }
  return parts;
}

}  // namespace

World::World() {
  if (!launched()) return;
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
  membership.joined = true;
  MPI_Comm_size(MPI_COMM_WORLD, &membership.count);
  MPI_Comm_rank(MPI_COMM_WORLD, &membership.index);
  MPI_Comm_dup(MPI_COMM_WORLD, &membership.failures);
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  MPI_Comm_size(machine, &membership.count_here);
  MPI_Comm_free(&machine);
  if (std::getenv("OMP_NUM_THREADS") == nullptr) {
    const int share = static_cast<int>(std::thread::hardware_concurrency()) / membership.count_here;
    omp_set_num_threads(std::clamp(share, 1, omp_get_num_procs()));
  }
}

World::~World() {
  if (membership.joined) MPI_Finalize();
  membership = {};
}

void World::fail(int status, const std::function<void()>& report) const {
  using namespace std::chrono_literals;
  if (count() == 1) return report();
  MPI_Request barrier = MPI_REQUEST_NULL;
  MPI_Ibarrier(membership.failures, &barrier);
  const auto all_failed = [&] {
    int complete = 0;
    MPI_Test(&barrier, &complete, MPI_STATUS_IGNORE);
    return complete != 0;
  };
  const auto claimed_by_one_of = [](int ranks) {
    int found = 0;
    for (int peer = 0; peer < ranks && found == 0; ++peer) {
      MPI_Iprobe(peer, 0, membership.failures, &found, MPI_STATUS_IGNORE);
    }
    return found != 0;
  };

  // The other ranks may be anywhere, so those that failed settle it among themselves. The first to
  // claim the report makes it; of several that claim it at once, the lowest.
  if (!within(500ms, all_failed) && !claimed_by_one_of(count())) {
    for (int peer = 0; peer < count(); ++peer) {
      MPI_Request claim = MPI_REQUEST_NULL;
      MPI_Isend(nullptr, 0, MPI_BYTE, peer, 0, membership.failures, &claim);
      MPI_Request_free(&claim);
    }
    if (!within(300ms, [&] { return claimed_by_one_of(index()); }) && !all_failed()) {
      report();
      MPI_Abort(MPI_COMM_WORLD, status);
    }
  }
  if (!within(30s, all_failed)) MPI_Abort(MPI_COMM_WORLD, status);
  if (index() == 0) report();
}

int count() { return membership.count; }
int index() { return membership.index; }
int count_here() { return membership.count_here; }

void reduce(std::span<double> values, Reduction reduction) {
  if (count() == 1) return;
  MPI_Op operation = reduction == Reduction::sum       ? MPI_SUM
                     : reduction == Reduction::minimum ? MPI_MIN
                                                       : MPI_MAX;
  // Ranks branch on these results, and an all-reduce need not round alike on all of them.
  const int size = static_cast<int>(values.size());
  MPI_Reduce(index() == 0 ? MPI_IN_PLACE : values.data(), values.data(), size, MPI_DOUBLE,
             operation, 0, MPI_COMM_WORLD);
  MPI_Bcast(values.data(), size, MPI_DOUBLE, 0, MPI_COMM_WORLD);
}

void reshare(const Box& box, int from_axis, const double* from, int to_axis, double* to,
             const std::function<void(const Box&)>& arrived) {
  const int slowest = box.rank - 1;
  const Box before = share(box, from_axis);
  const Box after = share(box, to_axis);
  const auto post = [&](Exchange& exchange, int peer, auto* data, const Box& held,
                        const Box& common) {
    if (common.size() == 0) return;
    exchange.post(peer, data + held.offset(common.first), common.count[slowest],
                  common.stride(slowest), held.stride(slowest));
  };

  Exchange sends;
  for (int distance = 1; distance < count(); ++distance) {
    const int target = (index() + distance) % count();
    for (const Box& part : parts_of(share(box, to_axis, target))) {
      post(sends, target, from, before, part.within(before));
    }
  }
  for (const Box& part : parts_of(after)) {
    {
      Exchange receives;
      for (int distance = 1; distance < count(); ++distance) {
        const int source = (index() + count() - distance) % count();
        post(receives, source, to, after, part.within(share(box, from_axis, source)));
      }
      const Box kept = part.within(before);
      const Index layers = kept.size() == 0 ? 0 : kept.count[slowest];
#pragma omp parallel for
      for (Index layer = 0; layer < layers; ++layer) {
        Point start = kept.first;
        start[slowest] += layer;
        std::copy_n(from + before.offset(start), kept.stride(slowest), to + after.offset(start));
      }
    }
    if (arrived) arrived(part);
  }
}

std::vector<double> fetch_layers(const Box& box, const double* slab,
                                 const std::function<std::vector<Index>(const Box&)>& wanted) {
  const int slowest = box.rank - 1;
  const Index size = box.stride(slowest);
  const Index block = share(box, slowest, 0).count[slowest];
  std::vector<double> layers(wanted(share(box, slowest)).size() * size);
  Exchange exchange;
  for (int peer = 0; peer < count(); ++peer) {
    double* place = layers.data();
    for (const Index layer : wanted(share(box, slowest, peer))) {
      const auto owner = static_cast<int>(layer / block);
      if (owner == index()) exchange.post(peer, slab + layer % block * size, 1, size, size);
      if (peer == index()) exchange.post(owner, std::exchange(place, place + size), 1, size, size);
    }
  }
  return layers;
}

}  // namespace modejump::ranks
