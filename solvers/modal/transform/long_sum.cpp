#include "solvers/modal/transform/long_sum.hpp"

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

}  // namespace

std::optional<Index> longest_part(const TrigSum& sum) {
  if (sum.wave != Wave::periodic) return SplitSum::longest_part(sum.cells);
  return sum.cells % 2 == 0 ? SplitSum::longest_part(sum.cells / 2) : std::nullopt;
}

std::unique_ptr<LongSum> plan_long_sum(const TrigSum& sum, bool transposed) {
  if (!longest_part(sum)) return plan_fftw_sum(sum, transposed);
  if (sum.wave == Wave::periodic) return std::make_unique<PeriodicSum>(sum.cells, transposed);
  return std::make_unique<WalledSum>(transposed ? sum.transposed() : sum);
}

}  // namespace modejump
