#include "solvers/modal/transform/long_sum.hpp"

#include <algorithm>
#include <utility>

#include "solvers/modal/transform/split_sum.hpp"

namespace modejump {
namespace {

SplitSum::Read reader_of(Line line) {
  return [line](Index first, Index count, double* input) {
    for (Index i = 0; i < count; ++i) input[i] = line[first + i];
  };
}

SplitSum::Write writer_of(Line line) {
  return [line](Index first, Index count, const double* sums) {
    for (Index i = 0; i < count; ++i) line[first + i] = sums[i];
  };
}

class WalledSum : public LongSum {
 public:
  explicit WalledSum(const TrigSum& sum) : sum_(sum) {}

  void run(Line line) override {
    sum_.read(reader_of(line));
    sum_.write(writer_of(line));
  }

 private:
  SplitSum sum_;
};

/// The cosines of a periodic sum give its even part and the sines its odd part, so each is needed
/// on half of the line only: y[j] = C[j] + S[j], and y[cells - j] = C[j] - S[j].
class PeriodicSum : public LongSum {
 public:
  PeriodicSum(Index cells, bool transposed)
      : cells_(cells),
        transposed_(transposed),
        cosines_({Wave::cosine, cells / 2}),
        sines_({Wave::sine, cells / 2}) {}

  void run(Line line) override { transposed_ ? to_modes(line) : to_points(line); }

 private:
  static Index place_of_cosine(Index k) { return k == 0 ? 0 : 2 * k - 1; }
  static Line sines_in(Line line) { return {&line[2], 2 * line.stride}; }

  void to_points(Line line) {
    cosines_.read([line](Index first, Index count, double* input) {
      for (Index i = 0; i < count; ++i) input[i] = line[place_of_cosine(first + i)];
    });
    sines_.read(reader_of(sines_in(line)));
    cosines_.write(writer_of(line));
    sines_.write([line, cells = cells_](Index first, Index count, const double* sums) {
      for (Index i = 0, j = first + 1; i < count; ++i, ++j) {
        line[cells - j] = line[j] - sums[i];
        line[j] += sums[i];
      }
    });
  }

  void to_modes(Line line) {
    cosines_.read([line, cells = cells_](Index first, Index count, double* input) {
      for (Index i = 0, j = first; i < count; ++i, ++j) {
        input[i] = j == 0 || 2 * j == cells ? line[j] : line[j] + line[cells - j];
      }
    });
    sines_.read([line, cells = cells_](Index first, Index count, double* input) {
      for (Index i = 0, j = first + 1; i < count; ++i, ++j) input[i] = line[j] - line[cells - j];
    });
    cosines_.write([line](Index first, Index count, const double* sums) {
      for (Index i = 0; i < count; ++i) line[place_of_cosine(first + i)] = sums[i];
    });
    sines_.write(writer_of(sines_in(line)));
  }

  Index cells_;
  bool transposed_;
  SplitSum cosines_;
  SplitSum sines_;
};

/// On an odd number of cells a periodic sum is a type III cosine sum in another order (Heideman,
/// "Computation of an odd-length DCT from a real-valued DFT of the same length", 1992). Seen from
/// the middle point, its even modes are the cosines and its odd ones the sines, read backwards at
/// every other point.
class OddPeriodicSum : public LongSum {
 public:
  OddPeriodicSum(Index cells, bool transposed)
      : cells_(cells),
        transposed_(transposed),
        sum_({Wave::cosine, cells, !transposed, transposed}) {}

  void run(Line line) override {
    const auto mode = [n = cells_](Index k) {
      return std::pair(k % 2 == 1 ? n - k : std::max<Index>(k - 1, 0), k % 4 < 2 ? 1.0 : -1.0);
    };
    const auto point = [n = cells_](Index j) {
      const Index i = (j - n / 2) % 2 == 0 ? j - n / 2 : n / 2 - j;
      return std::pair(i < 0 ? i + n : i, 1.0);
    };
    transposed_ ? reorder_and_sum(line, point, mode) : reorder_and_sum(line, mode, point);
  }

 private:
  /// Both functions give the place in the line, and the sign, of an index of the cosine sum.
  template <class From, class To>
  void reorder_and_sum(Line line, From from, To to) {
    sum_.read([=](Index first, Index count, double* input) {
      for (Index i = 0; i < count; ++i) {
        const auto [place, sign] = from(first + i);
        input[i] = sign * line[place];
      }
    });
    sum_.write([=](Index first, Index count, const double* sums) {
      for (Index i = 0; i < count; ++i) {
        const auto [place, sign] = to(first + i);
        line[place] = sign * sums[i];
      }
    });
  }

  Index cells_;
  bool transposed_;
  SplitSum sum_;
};

}  // namespace

std::optional<Index> longest_part(const TrigSum& sum) {
  const bool halved = sum.wave == Wave::periodic && sum.cells % 2 == 0;
  return SplitSum::longest_part(halved ? sum.cells / 2 : sum.cells);
}

std::unique_ptr<LongSum> plan_long_sum(const TrigSum& sum, bool transposed) {
  if (!longest_part(sum)) return plan_fftw_sum(sum, transposed);
  if (sum.wave != Wave::periodic) {
    return std::make_unique<WalledSum>(transposed ? sum.transposed() : sum);
  }
  if (sum.cells % 2 == 1) return std::make_unique<OddPeriodicSum>(sum.cells, transposed);
  return std::make_unique<PeriodicSum>(sum.cells, transposed);
}

}  // namespace modejump
