// The only file that calls FFTW.
#include <fftw3.h>

#include <mutex>

#include "solvers/modal/transform/long_sum.hpp"
#include "solvers/problem/array.hpp"
#include "solvers/problem/errors.hpp"

// Exported by FFTW since 3.3.5, for its own fftw_make_planner_thread_safe.
extern "C" void fftw_set_planner_hooks(void (*before)(), void (*after)());

namespace modejump {
namespace {

// Only execution is thread-safe, and a host may plan too. So FFTW itself takes the lock, from the
// time that this is loaded. fftw_make_planner_thread_safe does nothing beside FFTW's OpenMP
// library.
std::mutex planner;
[[gnu::constructor]] void guard_planner() {
  fftw_set_planner_hooks([] { planner.lock(); }, [] { planner.unlock(); });
}

fftw_r2r_kind kind_of(const TrigSum& sum, bool transposed) {
  if (sum.wave == Wave::periodic) return transposed ? FFTW_R2HC : FFTW_HC2R;
  const bool sine = sum.wave == Wave::sine;
  if (sum.half_modes) {
    if (sum.half_points) return sine ? FFTW_RODFT11 : FFTW_REDFT11;
    return sine ? FFTW_RODFT10 : FFTW_REDFT10;
  }
  if (sum.half_points) return sine ? FFTW_RODFT01 : FFTW_REDFT01;
  return sine ? FFTW_RODFT00 : FFTW_REDFT00;
}

class FftwSum : public LongSum {
 public:
  FftwSum(const TrigSum& sum, bool transposed)
      : sum_(transposed && sum.wave != Wave::periodic ? sum.transposed() : sum),
        kind_(kind_of(sum_, transposed)),
        line_(sum.size()) {
    const fftw_iodim64 dimension{sum.size(), 1, 1};
    plan_.reset(fftw_plan_guru64_r2r(1, &dimension, 0, nullptr, line_.data(), line_.data(), &kind_,
                                     FFTW_ESTIMATE));
    if (!plan_) throw RunError("FFTW has no transform of this length");
  }

  void run(Line values) override {
    const Index size = line_.size();
    if (kind_ == FFTW_R2HC) {
      for (Index j = 0; j < size; ++j) line_[j] = values[j];
      fftw_execute(plan_.get());
      for (Index k = 0; k < size; ++k) values[k] = sign(k) * line_[place(k)];
      return;
    }
    // FFTW doubles every mode but the constant and the alternating one.
    for (Index k = 0; k < size; ++k) {
      const Index twice = sum_.twice_mode(k);
      line_[place(k)] = sign(k) * values[k] * (twice == 0 || twice == 2 * sum_.cells ? 1 : 0.5);
    }
    fftw_execute(plan_.get());
    for (Index j = 0; j < size; ++j) values[j] = line_[j];
  }

 private:
  struct Destroy {
    void operator()(fftw_plan plan) const { fftw_destroy_plan(plan); }
  };

  /// FFTW keeps a periodic sum's sines, negated, at the far end.
  Index place(Index k) const {
    if (sum_.wave != Wave::periodic) return k;
    return sum_.is_sine(k) ? sum_.cells - k / 2 : (k + 1) / 2;
  }
  double sign(Index k) const { return sum_.wave == Wave::periodic && sum_.is_sine(k) ? -1 : 1; }

  TrigSum sum_;
  fftw_r2r_kind kind_;
  Array line_;
  std::unique_ptr<fftw_plan_s, Destroy> plan_;
};

}  // namespace

std::unique_ptr<LongSum> plan_fftw_sum(const TrigSum& sum, bool transposed) {
  return std::make_unique<FftwSum>(sum, transposed);
}

}  // namespace modejump
