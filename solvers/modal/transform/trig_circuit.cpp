// Builds the LinePlan of a trigonometric sum.
#include <algorithm>
#include <numeric>
#include <utility>

#include "solvers/modal/transform/line_plan.hpp"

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
    plan_.inputs.reserve(x.size());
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
      for (int& wire : branch.symmetric.positions) wire = place[wire];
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

  Ports fft(const Wires& x, Index sequences = 1) {
    const Index length = std::ssize(x) / sequences;
    const Branch& branch = circuit_.emplace_back(
        Branch{std::exchange(twists_, {}), {}, std::ssize(fft_wires_), FftPlan(length), sequences});
    fft_wires_.insert(fft_wires_.end(), x.begin(), x.end());
    Ports y;
    y.reserve(x.size());
    for (Index first = 0; first < std::ssize(x); first += length) {
      for (const int position : branch.fft.position) y.push_back({x[first + position], {1, 0}});
    }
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
    twists_.reserve(n / 2 + 1);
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
    if (cells % 2 == 1) {
      const int radix = symmetric_radix(cells);
      return radix > 1 ? whole_points_odd(wave, x, cells, radix)
                       : whole_points_unfolded(wave, x, cells);
    }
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

  /// One period of the even or odd sequence whose first half is `x`, ready for a symmetric stage
  /// with this stride. The butterflies at 0 and stride / 2 are their own mirrors, so their inputs
  /// are shared out between two wires.
  Wires mirrored_period(Wave wave, const Wires& x, Index cells, Index stride) {
    Wires period = x;
    if (wave == Wave::sine) {
      period.insert(period.begin(), zero_wire());
      period.push_back(zero_wire());
    }
    for (Index k = cells - 1; k > 0; --k) {
      const bool shared = 2 * k % stride == 0;
      period.push_back(shared ? zero_wire() : period[k]);
      if (shared) conjugate_pair(period[k], period.back(), 1, 0, 0, 0);
    }
    return period;
  }

  /// Type I is a periodic sum of twice the length on a symmetric sequence. One stage splits its
  /// points by their remainder modulo the radix. Remainder 0 is a shorter type I sum, and the
  /// others are mirror images in pairs, so half of them need an FFT (Swarztrauber, "Symmetric
  /// FFTs", 1986).
  Ports whole_points_odd(Wave wave, const Wires& x, Index cells, int radix) {
    const Index first = wave == Wave::sine ? 1 : 0;
    const Index stride = 2 * cells / radix;
    const Wires period = mirrored_period(wave, x, cells, stride);
    SymmetricStage stage{radix, wave == Wave::sine ? -1.0 : 1.0};
    for (int r = 0; r < radix; ++r) stage.roots.push_back(unit_root(2 * r, radix));
    Wires sequences(radix / 2 * stride);
    for (Index k = 0; 2 * k <= stride; ++k) {
      const bool shared = 2 * k % stride == 0;
      stage.positions.push_back(period[k]);
      for (int r = 1; r < radix; ++r) {
        const int wire = stage.positions.emplace_back(period[k + r * stride]);
        const bool upper = 2 * r > radix;
        const auto [c, s] = unit_root((upper ? r - radix : r) * k, cells);
        const double factor = (upper ? stage.symmetry : 1) * (shared ? 1 : 0.5);
        stage.twiddles.push_back({c * factor, s * factor});
        if (!upper) sequences[(r - 1) * stride + k] = wire;
        if (upper && !shared) sequences[(radix - r) * stride - k] = wire;
      }
    }
    const Ports sums = fft(sequences, radix / 2);
    circuit_.back().symmetric = std::move(stage);
    const Ports multiples = whole_points(
        wave, {period.begin() + first, period.begin() + stride / 2 + 1 - first}, stride / 2);
    Ports y;
    for (Index j = first; j <= cells - first; ++j) {
      if (j % radix == 0) {
        y.push_back(multiples[j / radix - first]);
        continue;
      }
      const bool upper = 2 * (j % radix) > radix;
      const Index image = upper ? 2 * cells - j : j;
      y.push_back({sums[(image % radix - 1) * stride + image / radix].position,
                   wave == Wave::sine ? Complex{0, upper ? 1.0 : -1.0} : Complex{1, 0}});
    }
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

LinePlan plan_line(const TrigSum& sum) {
  if (sum.half_modes && !sum.half_points) return plan_line(sum.transposed()).transposed();
  return CircuitBuilder(sum).finish();
}

int symmetric_radix(Index cells) {
  if (cells > 9 && cells % 9 == 0) return 9;
  const std::vector<Index> factors = prime_factors(cells);
  return factors.size() > 1 && factors[0] <= largest_radix ? static_cast<int>(factors[0]) : 1;
}

}  // namespace modejump
