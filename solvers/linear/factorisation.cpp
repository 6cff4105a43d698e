// Direct solvers: CHOLMOD's analysis and UMFPACK, behind this one file.
#include <cblas.h>
#include <fmt/core.h>
#include <umfpack.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <new>

#include "solvers/linear/blas_scope.hpp"
#include "solvers/linear/cholmod_view.hpp"
#include "solvers/linear/dissection.hpp"
#include "solvers/linear/linear_solver.hpp"
#include "solvers/linear/supernodal_cholesky.hpp"
#include "solvers/problem/array.hpp"
#include "solvers/problem/errors.hpp"

namespace modejump {
namespace {

[[noreturn]] void throw_singular() {
  throw InputError(
      "equation",
      "the sparse matrix is singular to rounding; if P vanishes at an eigenvalue, "
      "change a coefficient or time.dt; otherwise the walls are too nearly insulating or "
      "the cells too fine for a factorisation");
}

class Cholesky : public LinearSolver {
 public:
  Cholesky() {
    cholmod_l_start(&common_);
    common_.print = 0;
    common_.supernodal = CHOLMOD_SUPERNODAL;  // always LL', which an indefinite matrix fails
    std::fill_n(common_.zrelax, 3, 0.05);     // solves pay for every zero that pads a supernode
    common_.nmethods = 1;
    common_.method[0].ordering = CHOLMOD_GIVEN;
  }
  Cholesky(const Cholesky&) = delete;
  Cholesky& operator=(const Cholesky&) = delete;
  ~Cholesky() override {
    cholmod_l_free_factor(&factor_, &common_);
    cholmod_l_finish(&common_);
  }

  /// Returns whether the matrix is positive definite.
  bool factorise(SparseMatrix& matrix, std::vector<Index>& order, const Poll& poll) {
    const std::size_t size = matrix.size();
    cholmod_sparse view = cholmod_view(matrix);
    order.empty() ? analyse(matrix, view, poll) : analyse_in(order, view);
    if (order.empty()) order.assign(permutation().begin(), permutation().end());
    // Threads are woken for every supernode, which pays only in a large factorisation.
    threaded_ = common_.fl >= 5e9;
    values_ = Array(static_cast<Index>(factor_->xsize));
    for (Index s = 0; s < static_cast<Index>(factor_->nsuper); ++s) nodes_.push_back(supernode(s));
    const BlasScope blas(threaded_);
    if (!fill_factor(matrix, permutation(), nodes_, poll)) return false;
    ordered_.resize(size);
    front_.resize(size);
    return true;
  }

  /// CHOLMOD's own solve calls the BLAS four times for each supernode, most of which are tiny. This
  /// one does so only for the large ones.
  void solve(std::span<const double> right, std::span<double> x) override {
    const BlasScope blas(threaded_);
    const auto order = permutation();
    const Index supernodes = std::ssize(nodes_);
    for (std::size_t i = 0; i < x.size(); ++i) ordered_[i] = right[order[i]];
    for (Index s = 0; s < supernodes; ++s) substitute_forward(gather(s));
    for (Index s = supernodes - 1; s >= 0; --s) substitute_back(gather(s));
    for (std::size_t i = 0; i < x.size(); ++i) x[order[i]] = ordered_[i];
  }

  void solve_each(std::span<Vector> vectors) override {
    substitute_each(nodes_, permutation(), vectors, panels_);
  }

  bool solves_together() const override { return true; }
  std::string name() const override { return "sparse Cholesky"; }

 private:
  static bool is_large(const Supernode& node) {
    return node.width >= 32 && node.width * node.height >= 1 << 15;
  }

  std::span<const Index> permutation() const {
    return {static_cast<const Index*>(factor_->Perm), factor_->n};
  }

  void analyse_in(std::vector<Index>& order, cholmod_sparse& view) {
    cholmod_l_free_factor(&factor_, &common_);
    factor_ = cholmod_l_analyze_p(&view, order.data(), nullptr, 0, &common_);
    require_success();
  }

  /// By minimum degree, or by nested dissection if that leaves much work (CHOLMOD's own rule) and
  /// dissection leaves less.
  void analyse(const SparseMatrix& matrix, cholmod_sparse& view, const Poll& poll) {
    std::vector<Index> by_degree(matrix.size());
    cholmod_l_amd(&view, nullptr, 0, by_degree.data(), &common_);
    require_success();
    const double entries = common_.lnz;
    if (common_.fl >= 500 * entries && entries >= 5 * common_.anz) {
      std::vector<Index> dissected(matrix.size());
      cholmod_l_camd(&view, nullptr, 0, dissection_stages(matrix, poll).data(), dissected.data(),
                     &common_);
      require_success();
      analyse_in(dissected, view);
      if (common_.lnz <= entries) return;
    }
    analyse_in(by_degree, view);
  }

  Supernode supernode(Index s) {
    const auto* columns = static_cast<const Index*>(factor_->super);
    const auto* rows = static_cast<const Index*>(factor_->pi);
    return {columns[s + 1] - columns[s], rows[s + 1] - rows[s],
            static_cast<const Index*>(factor_->s) + rows[s],
            values_.data() + static_cast<const Index*>(factor_->px)[s]};
  }

  /// Copies the supernode's rows of the solution into `front_`.
  const Supernode& gather(Index s) {
    const Supernode& node = nodes_[s];
    for (Index i = 0; i < node.height; ++i) front_[i] = ordered_[node.rows[i]];
    return node;
  }

  /// Either substitution, by the BLAS.
  void substitute_large(const Supernode& node, CBLAS_TRANSPOSE how) {
    const auto width = static_cast<int>(node.width);
    const auto height = static_cast<int>(node.height);
    const bool forward = how == CblasNoTrans;
    double* own = front_.data();
    double* below = own + width;
    const auto divide = [&] {
      cblas_dtrsv(CblasColMajor, CblasLower, how, CblasNonUnit, width, node.values, height, own, 1);
    };
    if (forward) divide();
    cblas_dgemv(CblasColMajor, how, height - width, width, -1, node.values + width, height,
                forward ? own : below, 1, 1, forward ? below : own, 1);
    if (!forward) divide();
    scatter(node, forward ? height : width);
  }

  void scatter(const Supernode& node, Index rows) {
    for (Index i = 0; i < rows; ++i) ordered_[node.rows[i]] = front_[i];
  }

  void substitute_forward(const Supernode& node) {
    if (is_large(node)) return substitute_large(node, CblasNoTrans);
    for (Index j = 0; j < node.width; ++j) {
      const double* column = node.values + j * node.height;
      const double value = front_[j] *= 1 / column[j];
#pragma omp simd
      for (Index i = j + 1; i < node.height; ++i) front_[i] -= column[i] * value;
    }
    scatter(node, node.height);
  }

  void substitute_back(const Supernode& node) {
    if (is_large(node)) return substitute_large(node, CblasTrans);
    for (Index j = node.width - 1; j >= 0; --j) {
      const double* column = node.values + j * node.height;
      double sum = 0;
      // Backwards, so that the whole factor is read as one stream that the processor can foresee.
#pragma omp simd reduction(+ : sum)
      for (Index i = node.height - 1; i > j; --i) sum += column[i] * front_[i];
      ordered_[node.rows[j]] = front_[j] = (front_[j] - sum) * (1 / column[j]);
    }
  }

  void require_success() const {
    if (common_.status == CHOLMOD_OUT_OF_MEMORY) throw std::bad_alloc();
    if (common_.status >= CHOLMOD_OK) return;
    throw RunError(fmt::format("sparse Cholesky failed with CHOLMOD status {}; use fewer cells",
                               common_.status));
  }

  cholmod_common common_{};
  cholmod_factor* factor_ = nullptr;  ///< its pattern alone
  Array values_;
  std::vector<Supernode> nodes_;
  bool threaded_ = false;
  Vector ordered_;  ///< the solution, in the order of elimination
  Vector front_;
  Array panels_;
};

class PivotedLu : public LinearSolver {
 public:
  explicit PivotedLu(const SparseMatrix& matrix)
      : matrix_(matrix), index_work_(matrix.size()), work_(5 * matrix.size()) {
    const auto& [starts, columns, values] = matrix_;
    void* handle = nullptr;
    require_success(umfpack_dl_symbolic(matrix.size(), matrix.size(), starts.data(), columns.data(),
                                        values.data(), &handle, nullptr, nullptr));
    const Handle symbolic(handle, [](void* owned) { umfpack_dl_free_symbolic(&owned); });
    const BlasScope blas(true);
    const Index status = umfpack_dl_numeric(starts.data(), columns.data(), values.data(),
                                            symbolic.get(), &handle, nullptr, nullptr);
    numeric_.reset(handle);
    require_success(status);
  }

  void solve(std::span<const double> right, std::span<double> x) override {
    require_success(umfpack_dl_wsolve(UMFPACK_A, matrix_.starts.data(), matrix_.columns.data(),
                                      matrix_.values.data(), x.data(), right.data(), numeric_.get(),
                                      nullptr, nullptr, index_work_.data(), work_.data()));
  }

  std::string name() const override { return "sparse LU"; }

 private:
  using Handle = std::unique_ptr<void, void (*)(void*)>;

  static void require_success(Index status) {
    if (status == UMFPACK_ERROR_out_of_memory) throw std::bad_alloc();
    if (status == UMFPACK_WARNING_singular_matrix) throw_singular();
    if (status >= UMFPACK_OK) return;
    throw RunError(fmt::format("sparse LU failed with UMFPACK status {}; use fewer cells", status));
  }

  SparseMatrix matrix_;  ///< for iterative refinement, which makes up for threshold pivoting
  Handle numeric_{nullptr, [](void* owned) { umfpack_dl_free_numeric(&owned); }};
  std::vector<Index> index_work_;
  Vector work_;
};

/// Rounding gives a singular matrix small pivots of either sign, so factorising it succeeds.
/// Inverse iteration with its rows scaled to unit sums finds the condition number.
void require_regular(const SparseMatrix& matrix, LinearSolver& solver) {
  const Index size = matrix.size();
  Vector x(size);
  Vector right(size);
  for (Index i = 0; i < size; ++i) x[i] = std::fmod(0.6180339887498949 * (i + 1) * (i + 1), 1.0);
  for (int iteration = 0; iteration < 2; ++iteration) {
    const double largest = largest_magnitude(x);
    for (Index i = 0; i < size; ++i) right[i] = x[i] / largest * matrix.absolute_row_sum(i);
    solver.solve(right, x);
  }
  if (largest_magnitude(x) * std::numeric_limits<double>::epsilon() > 0.25) throw_singular();
}

}  // namespace

std::unique_ptr<LinearSolver> factorise(SparseMatrix matrix) {
  std::vector<Index> order;
  return factorise(std::move(matrix), order, {});
}

std::unique_ptr<LinearSolver> factorise(SparseMatrix matrix, std::vector<Index>& order,
                                        const Poll& poll) {
  std::unique_ptr<LinearSolver> solver;
  if (auto cholesky = std::make_unique<Cholesky>(); cholesky->factorise(matrix, order, poll)) {
    solver = std::move(cholesky);
  }
  if (!solver) solver = std::make_unique<PivotedLu>(matrix);
  require_regular(matrix, *solver);
  return solver;
}

double factor_entries(const Grid& grid, int degree) {
  // Nested dissection: halve the longest axis again and again. A separator, `degree` planes thick,
  // fills in completely and couples to the cut faces around its box.
  std::vector<double> lengths;
  std::vector<double> cut_faces;
  double volume = 1;
  for (const Axis& axis : grid.axes) {
    lengths.push_back(axis.unknowns());
    cut_faces.push_back(axis.periodic() ? 2 : 0);
    volume *= lengths.back();
  }
  double entries = volume;
  for (double boxes = 1; volume > 1; boxes *= 2, volume /= 2) {
    const auto longest = std::max_element(lengths.begin(), lengths.end()) - lengths.begin();
    const double separator = volume * std::min(1.0, degree / lengths[longest]);
    double around = 0;
    for (int a = 0; a < grid.rank(); ++a) around += cut_faces[a] * degree * volume / lengths[a];
    entries += boxes * separator * (separator / 2 + around);
    lengths[longest] /= 2;
    cut_faces[longest] = 1 + cut_faces[longest] / 2;
  }
  // Measured: the orderings in use beat such straight cuts.
  const auto is_long = [](const Axis& axis) { return axis.unknowns() > 2; };
  const bool flat = std::count_if(grid.axes.begin(), grid.axes.end(), is_long) <= 2;
  return entries * (flat && degree == 1 ? 0.75 : 0.44);
}

}  // namespace modejump
