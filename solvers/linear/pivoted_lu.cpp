// UMFPACK's LU, for indefinite matrices.
#include <fmt/core.h>
#include <umfpack.h>

#include <new>

#include "solvers/linear/blas_scope.hpp"
#include "solvers/linear/direct_solvers.hpp"
#include "solvers/problem/errors.hpp"

namespace modejump {
namespace {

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

}  // namespace

std::unique_ptr<LinearSolver> make_pivoted_lu(const SparseMatrix& matrix) {
  return std::make_unique<PivotedLu>(matrix);
}

}  // namespace modejump
