// Sparse Cholesky: the ordering, CHOLMOD's symbolic analysis, and solves for one right side.
#include <cblas.h>
#include <fmt/core.h>

#include <algorithm>
#include <new>

#include "solvers/linear/blas_scope.hpp"
#include "solvers/linear/cholmod_view.hpp"
#include "solvers/linear/direct_solvers.hpp"
#include "solvers/linear/dissection.hpp"
#include "solvers/linear/supernodal_cholesky.hpp"
#include "solvers/problem/array.hpp"
#include "solvers/problem/errors.hpp"

namespace modejump {
namespace {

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
    values_ = Array(static_cast<Index>(factor_->xsize), 0);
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

}  // namespace

std::unique_ptr<LinearSolver> try_cholesky(SparseMatrix& matrix, std::vector<Index>& order,
                                           const Poll& poll) {
  auto cholesky = std::make_unique<Cholesky>();
  if (!cholesky->factorise(matrix, order, poll)) return nullptr;
  return cholesky;
}

}  // namespace modejump
