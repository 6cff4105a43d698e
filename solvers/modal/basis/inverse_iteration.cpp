#include "solvers/modal/basis/inverse_iteration.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace modejump {
namespace {

using Extended = long double;

/// K - shift M, eliminated from both ends towards the row where it is most nearly singular.
class TwistedFactor {
 public:
  explicit TwistedFactor(const Ladder& ladder)
      : ladder_(ladder), last_(ladder.size() - 1), rows_(ladder.size()) {
    for (Index i = 0; i < last_; ++i) rows_[i].resistance = Extended{1} / ladder.link[i];
  }

  /// Returns the twist.
  Index factorise(Extended shift) {
    const auto own = [&](Index i) { return ladder_.leak[i] - shift * ladder_.mass[i]; };
    const auto ratio = [](Extended link, Extended leak) {
      const Extended pivot = link + leak;
      return pivot == 0 ? Extended{0x1p64} : link / pivot;
    };
    Extended left = 0;
    Extended right = 0;
    for (Index i = 0, j = last_; i < last_; ++i, --j) {
      left += own(i);
      right += own(j);
      const Extended up = ratio(ladder_.link[i], left);
      const Extended down = ratio(ladder_.link[j - 1], right);
      rows_[i].up = up;
      rows_[j].down = down;
      rows_[i + 1].from_left = left *= up;
      rows_[j - 1].from_right = right *= down;
    }
    double least = HUGE_VAL;
    for (Index i = 0; i <= last_; ++i) {
      const Extended pivot = own(i) + rows_[i].from_left + rows_[i].from_right;
      const double rate = std::abs(static_cast<double>(pivot)) / ladder_.mass[i];
      if (!(rate < least)) continue;
      least = rate;
      twist_ = i;
      pivot_ = pivot;
    }
    return twist_;
  }

  /// Replaces x by a multiple of (K - shift M)^-1 M x.
  void iterate(std::vector<Extended>& x) const {
    Extended left = 0;
    Extended right = 0;
    for (Index i = 0; i < twist_; ++i) {
      x[i] = left += ladder_.mass[i] * x[i];
      left *= rows_[i].up;
    }
    for (Index i = last_; i > twist_; --i) {
      x[i] = right += ladder_.mass[i] * x[i];
      right *= rows_[i].down;
    }
    x[twist_] = left = right = left + right + ladder_.mass[twist_] * x[twist_];
    for (Index i = twist_ - 1; i >= 0; --i) {
      x[i] = left = rows_[i].up * (left + pivot_ * x[i] * rows_[i].resistance);
    }
    for (Index i = twist_ + 1; i <= last_; ++i) {
      x[i] = right = rows_[i].down * (right + pivot_ * x[i] * rows_[i - 1].resistance);
    }
  }

 private:
  struct TwistedRow {
    Extended resistance = 0;
    Extended up = 0;  ///< x here over x at the next row, before the twist
    Extended down = 0;
    Extended from_left = 0;  ///< the leak through all rows on that side
    Extended from_right = 0;
  };

  const Ladder& ladder_;
  Index last_;
  std::vector<TwistedRow> rows_;
  Index twist_ = 0;
  Extended pivot_ = 0;
};

template <class Vector>
Extended mass_product(const Ladder& ladder, const std::vector<Extended>& x, const Vector& y) {
  Extended sum = 0;
  for (Index i = 0; i < ladder.size(); ++i) sum += ladder.mass[i] * x[i] * y[i];
  return sum;
}

}  // namespace

double rough_value(Index i) {
  std::uint64_t bits = (static_cast<std::uint64_t>(i) + 1) * 0x9e3779b97f4a7c15;
  bits = (bits ^ bits >> 31) * 0xbf58476d1ce4e5b9;
  return static_cast<double>(bits >> 11) * 0x1p-52 - 1;
}

std::vector<double> eigenvectors_of(const Ladder& ladder, std::span<const double> eigenvalues) {
  const Index n = ladder.size();
  const auto within = [&](double gap, Index low, Index high) {
    return low >= 0 && high < n && eigenvalues[high] - eigenvalues[low] < gap * eigenvalues[high];
  };
  std::vector<double> vectors(n * n);
  std::vector<Extended> x(n);
  TwistedFactor factor(ladder);
  for (Index k = 0; k < n; ++k) {
    // Equal layers and mirrored gradings give eigenvalues that agree to the last digit. Their
    // vectors need different starts, and a shift that favours none of them.
    const bool clustered = within(1e-6, k - 1, k) || within(1e-6, k, k + 1);
    const Index twist = factor.factorise(eigenvalues[k] * (clustered ? 1 + 0x1p-55L : 1));
    for (Index i = 0; i < n; ++i) {
      x[i] = clustered ? rough_value(k * n + i) / std::sqrt(ladder.mass[i]) : 0;
    }
    if (!clustered) x[twist] = 1;
    for (int pass = clustered ? 4 : 2; pass > 0; --pass) {
      factor.iterate(x);
      for (Index other = k - 1; within(1e-4, other, k); --other) {
        const double* v = &vectors[other * n];
        const Extended overlap = mass_product(ladder, x, v);
        for (Index i = 0; i < n; ++i) x[i] -= overlap * v[i];
      }
    }
    const Extended scale = 1 / std::sqrt(mass_product(ladder, x, x));
    // Products with entries near the underflow would be slow.
    const Extended negligible = 1e-100L / std::sqrt(ladder.mass[twist]);
    for (Index i = 0; i < n; ++i) {
      const Extended value = scale * x[i];
      vectors[k * n + i] = std::abs(value) < negligible ? 0 : static_cast<double>(value);
    }
  }
  return vectors;
}

}  // namespace modejump
