// Holds the parts of the sparse Cholesky solver that are our own against the libraries' own: the
// factorisation and solves against CHOLMOD's, and the ordering against METIS. Prints Markdown rows.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstdio>

#include "engine/run/stopwatch.hpp"
#include "solvers/linear/blas_scope.hpp"
#include "solvers/linear/cholmod_view.hpp"
#include "solvers/linear/dissection.hpp"
#include "solvers/linear/linear_solver.hpp"
#include "tests/support/grid_matrix.hpp"

namespace modejump::testing {
namespace {

template <class Work>
double least_seconds(int repeats, Work work) {
  double least = HUGE_VAL;
  for (int repeat = 0; repeat < repeats; ++repeat) {
    const Stopwatch stopwatch;
    work();
    least = std::min(least, stopwatch.seconds());
  }
  return least;
}

/// CHOLMOD with its default settings.
class Rival {
 public:
  /// With `dissected` in our order, so that both solve with the same factor.
  Rival(SparseMatrix& matrix, bool dissected) {
    cholmod_l_start(&common_);
    cholmod_sparse view = cholmod_view(matrix);
    std::vector<Index> order(matrix.size());
    if (dissected) {
      cholmod_l_camd(&view, nullptr, 0, dissection_stages(matrix).data(), order.data(), &common_);
    }
    factor_ = cholmod_l_analyze_p(&view, dissected ? order.data() : nullptr, nullptr, 0, &common_);
    const BlasScope blas(true);
#pragma omp teams num_teams(1) thread_limit(blas.threads())
    cholmod_l_factorize(&view, factor_, &common_);
  }
  Rival(const Rival&) = delete;
  Rival& operator=(const Rival&) = delete;
  ~Rival() {
    for (cholmod_dense** dense : {&x_, &y_, &e_}) cholmod_l_free_dense(dense, &common_);
    cholmod_l_free_factor(&factor_, &common_);
    cholmod_l_finish(&common_);
  }

  /// Column by column, without the BLAS and the zeros that pad supernodes.
  void make_simplicial(SparseMatrix& matrix) {
    cholmod_l_change_factor(CHOLMOD_REAL, 1, 0, 1, 1, factor_, &common_);
    cholmod_sparse view = cholmod_view(matrix);
    cholmod_l_resymbol(&view, nullptr, 0, 1, factor_, &common_);
  }

  const double* solve(Vector& right) {
    const std::size_t size = right.size();
    cholmod_dense view{size, 1, size, size, right.data(), nullptr, CHOLMOD_REAL, CHOLMOD_DOUBLE};
    cholmod_l_solve2(CHOLMOD_A, factor_, &view, nullptr, &x_, nullptr, &y_, &e_, &common_);
    return static_cast<const double*>(x_->x);
  }

 private:
  cholmod_common common_{};
  cholmod_factor* factor_ = nullptr;
  cholmod_dense* x_ = nullptr;
  cholmod_dense* y_ = nullptr;
  cholmod_dense* e_ = nullptr;
};

void print_ratio(const std::string& what, double theirs, double ours, bool right = true) {
  fmt::print("| {} | {:.2f}× ({:.3g} ms, {:.3g} ms) | ≥ 1× | {} |\n", what, theirs / ours,
             1e3 * theirs, 1e3 * ours, right && theirs >= ours ? "met" : "MISSED");
  std::fflush(stdout);
}

void race_solves(const char* name, SparseMatrix matrix, bool dissected) {
  const auto ours = factorise(matrix);
  Rival rival(matrix, dissected);
  Vector right(matrix.size(), 1.0);
  Vector x(matrix.size());
  const double seconds = least_seconds(9, [&] { ours->solve(right, x); });
  double theirs = HUGE_VAL;
  const auto race = [&](bool threaded) {
    const BlasScope blas(threaded);
    theirs = std::min(theirs, least_seconds(9, [&] { rival.solve(right); }));
  };
  race(false);
  race(true);
  rival.make_simplicial(matrix);
  race(false);
  const double* answer = rival.solve(right);
  const bool agree = std::equal(x.begin(), x.end(), answer,
                                [](double a, double b) { return std::abs(a - b) < 1e-9 * b; });
  print_ratio(fmt::format("{}: CHOLMOD's fastest triangular solves over ours", name), theirs,
              seconds, agree);
}

void race_set_up(const char* name, SparseMatrix matrix) {
  print_ratio(fmt::format("{}: ordering and factorising with METIS over ours", name),
              least_seconds(1, [&] { const Rival rival(matrix, false); }),
              least_seconds(1, [&] { factorise(matrix); }));
}

void race_factors(const char* name, SparseMatrix matrix, bool dissected) {
  print_ratio(fmt::format("{}: factorising by CHOLMOD over ours, in the same order", name),
              least_seconds(3, [&] { const Rival rival(matrix, dissected); }),
              least_seconds(3, [&] { factorise(matrix); }));
}

}  // namespace
}  // namespace modejump::testing

int main() {
  namespace bench = modejump::testing;
  bench::race_solves("256²", bench::grid_matrix({256, 256, 1}), false);
  bench::race_solves("512²", bench::grid_matrix({512, 512, 1}), false);
  bench::race_solves("40³", bench::grid_matrix({40, 40, 40}), true);
  bench::race_factors("48³", bench::grid_matrix({48, 48, 48}), true);
  bench::race_set_up("48³", bench::grid_matrix({48, 48, 48}));
  bench::race_set_up("64³, porous", bench::grid_matrix({64, 64, 64}, bench::in_sponge));
}
