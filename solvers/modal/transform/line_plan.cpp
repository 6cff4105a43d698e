#include "solvers/modal/transform/line_plan.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace modejump {
namespace {

/// Values travel on numbered wires. A step leaves its results on the wires that it read, so the
/// wires can be given their places in the block at the end, in the order that the FFTs need.
using Wires = std::vector<int>;
using Ports = std::vector<Port>;

class CircuitBuilder {
 public:
  explicit CircuitBuilder(const TrigSum& sum) : wires_(static_cast<int>(sum.size())) {
    Wires x(wires_);
    std::iota(x.begin(), x.end(), 0);
    for (const int wire : x) plan_.inputs.push_back({wire, {1, 0}});
    if (sum.wave == Wave::periodic) {
      plan_.outputs = periodic(x);
    } else if (sum.half_points) {
      plan_.outputs = half_points(sum.wave, x, sum.half_modes);
    } else {
      plan_.outputs = whole_points(sum.wave, x, sum.cells);
    }
  }

  LinePlan finish() && {
    std::vector<int> place(wires_, -1);
    int next = 0;
    for (const int wire : fft_wires_) place[wire] = next++;
    for (int& position : place) position = position < 0 ? next++ : position;
    for (Branch& branch : circuit_) {
      for (Twist& twist : branch.twists) {
        for (int* wire : {&twist.first, &twist.second, &twist.first_mirror, &twist.second_mirror}) {
          *wire = place[*wire];
        }
      }
      plan_.work_size = std::max(plan_.work_size, branch.fft.work());
    }
    for (Port& port : plan_.inputs) port.position = place[port.position];
    for (Port& port : plan_.outputs) port.position = place[port.position];
    plan_.cleared.assign(place.begin() + std::ssize(plan_.inputs), place.end());
    plan_.block_size = wires_;
    plan_.circuit = std::make_shared<Circuit>(std::move(circuit_));
    return std::move(plan_);
  }

 private:
  int zero_wire() { return wires_++; }

  /// Makes two wires the terms of opposite frequency that sum to C cos + S sin, where
  /// C = cx x + cy y and S = sx x + sy y.
  void conjugate_pair(int x, int y, double cx, double cy, double sx, double sy) {
    twists_.push_back({x, y, cx / 2, cy / 2, -sx / 2, -sy / 2});
  }

  Ports fft(const Wires& x) {
    const Branch& branch = circuit_.emplace_back(
        Branch{std::exchange(twists_, {}), std::ssize(fft_wires_), FftPlan(std::ssize(x))});
    fft_wires_.insert(fft_wires_.end(), x.begin(), x.end());
    Ports y;
    for (const int position : branch.fft.position) y.push_back({x[position], {1, 0}});
    return y;
  }

  Ports periodic(const Wires& x) {
    const Index n = std::ssize(x);
    Wires spectrum(n, x[0]);
    for (Index k = 1; 2 * k <= n; ++k) {
      spectrum[k] = x[2 * k - 1];
      if (2 * k == n) break;
      spectrum[n - k] = x[2 * k];
      conjugate_pair(x[2 * k - 1], x[2 * k], 1, 0, 0, 1);
    }
    return fft(spectrum);
  }

  /// Types III and IV. Taking the even points upwards and then the odd ones downwards puts them at
  /// m + 1/4 on a circle of n, where the sum is an FFT of length n (Makhoul's reordering).
  Ports half_points(Wave wave, Wires x, bool half_modes) {
    // A sine sum is the cosine sum of the reversed modes, with alternating signs.
    if (wave == Wave::sine) std::reverse(x.begin(), x.end());
    const Index n = std::ssize(x);
    const Index half = half_modes ? 1 : 0;
    for (Index k = 1 - half; 2 * k + half <= n; ++k) {
      const auto [c, s] = unit_root(2 * k + half, 4 * n);
      if (2 * k + half == n) {
        twists_.push_back({x[k], zero_wire(), c});
      } else {
        conjugate_pair(x[k], x[n - k - half], c, s, -s, c);
      }
    }
    const Ports circle = fft(x);
    Ports y(n);
    for (Index j = 0; j < n; ++j) {
      const bool odd = j % 2 == 1;
      const Index m = odd ? n - 1 - j / 2 : j / 2;
      const bool negate = odd && half_modes != (wave == Wave::sine);
      y[j] = {circle[m].position, unit_root(half * m + (negate ? n : 0), n)};
    }
    return y;
  }

  /// Type I. Folding about the middle mode splits it into a type III sum for the odd points and a
  /// type I sum for the even ones, both half as long.
  Ports whole_points(Wave wave, const Wires& x, Index cells) {
    if (x.empty()) return {};
    if (cells % 2 == 1) return whole_points_unfolded(wave, x, cells);
    // The middle mode has no mirror. It vanishes at the even points of a sine sum, and at the odd
    // points of a cosine sum.
    const bool sine = wave == Wave::sine;
    const Wires low(x.begin(), x.begin() + cells / 2);
    const Wires high(x.rbegin(), x.rend() - cells / 2);
    const Ports odd = half_points(wave, low, false);
    Branch& branch = circuit_.back();
    branch.fold = sine ? 1 : -1;
    if (!sine) branch.twists.push_back({low[0], zero_wire(), 1});  // only to have it folded
    Wires mirrors(wires_, -1);
    for (Index k = 0; k < std::ssize(x) / 2; ++k) mirrors[low[k]] = high[k];
    const auto mirror = [&](int wire) { return mirrors[wire] < 0 ? zero_wire() : mirrors[wire]; };
    for (Twist& twist : branch.twists) {
      twist.first_mirror = mirror(twist.first);
      twist.second_mirror = mirror(twist.second);
    }
    const Ports even = whole_points(wave, high, cells / 2);
    Ports y(x.size());
    for (Index j = 0; j < std::ssize(y); ++j) y[j] = ((j % 2 == 0) == sine ? odd : even)[j / 2];
    return y;
  }

  /// Type I as a periodic sum of twice the length.
  Ports whole_points_unfolded(Wave wave, const Wires& x, Index cells) {
    const Index first = wave == Wave::sine ? 1 : 0;
    Wires spectrum(2 * cells);
    for (Index k = 0; k < 2 * cells; ++k) {
      spectrum[k] = k >= first && k - first < std::ssize(x) ? x[k - first] : zero_wire();
    }
    for (Index k = 1; k < cells; ++k) {
      conjugate_pair(spectrum[k], spectrum[2 * cells - k], 1 - first, 0, first, 0);
    }
    const Ports y = fft(spectrum);
    return {y.begin() + first, y.begin() + first + std::ssize(x)};
  }

  int wires_;
  Wires fft_wires_;
  std::vector<Twist> twists_;
  Circuit circuit_;
  LinePlan plan_;
};

}  // namespace

LinePlan LinePlan::transposed() const {
  LinePlan plan = *this;
  std::swap(plan.inputs, plan.outputs);
  plan.backwards = !backwards;
  std::vector<bool> filled(block_size);
  for (const Port& port : plan.inputs) filled[port.position] = true;
  plan.cleared.clear();
  for (int position = 0; position < block_size; ++position) {
    if (!filled[position]) plan.cleared.push_back(position);
  }
  return plan;
}

void LinePlan::pad(Index length, Index first_input, Index first_output) {
  const Port sink{static_cast<int>(block_size++)};
  const Port zero{static_cast<int>(block_size++)};
  cleared.push_back(zero.position);
  inputs.insert(inputs.begin(), first_input, sink);
  inputs.resize(length, sink);
  outputs.insert(outputs.begin(), first_output, zero);
  outputs.resize(length, zero);
}

LinePlan plan_line(const TrigSum& sum) {
  if (sum.half_modes && !sum.half_points) return plan_line(sum.transposed()).transposed();
  return CircuitBuilder(sum).finish();
}

LinePlan plan_dense_line(const double* matrix, Index size, Index stride) {
  LinePlan plan{.dense = {matrix, size, stride}, .block_size = 2 * size};
  for (int i = 0; i < size; ++i) {
    plan.inputs.push_back({i, {1, 0}});
    plan.outputs.push_back({static_cast<int>(size) + i, {1, 0}});
    plan.cleared.push_back(static_cast<int>(size) + i);
  }
  return plan;
}

}  // namespace modejump
