// bench_hypre pfmg|boomeramg CELLS FILE: solves the steady body with blobs by hypre's conjugate
// gradients, writes the raw answer to FILE, and prints as JSON the time from having the
// conductances to having the answer.
#include <HYPRE.h>
#include <HYPRE_parcsr_ls.h>
#include <HYPRE_struct_ls.h>
#include <fmt/core.h>
#include <mpi.h>

#include <fstream>
#include <memory>
#include <numeric>
#include <string_view>
#include <type_traits>

#include "tests/support/lattices.hpp"

namespace {

using modejump::Index;
using modejump::Lattice;
using modejump::Vector;

constexpr double tolerance = 1e-10;

/// Owns the handle that `create` gives.
template <class Handle, class Create>
auto own(HYPRE_Int (*destroy)(Handle), Create create) {
  Handle handle = nullptr;
  create(&handle);
  return std::unique_ptr<std::remove_pointer_t<Handle>, decltype(destroy)>(handle, destroy);
}

struct Outcome {
  double seconds = 0;
  int iterations = 0;
};

Vector diagonal_of(const Lattice& lattice) {
  Vector diagonal(lattice.leaks.data(), lattice.leaks.data() + lattice.size());
  lattice.for_each_link([&](Index i, Index j, double conductance) {
    diagonal[i] += conductance;
    diagonal[j] += conductance;
  });
  return diagonal;
}

Outcome pfmg(const Lattice& lattice, Vector& right, Vector& x) {
  const double start = MPI_Wtime();
  std::array<int, 3> low{};
  std::array<int, 3> high{};
  high.fill(static_cast<int>(lattice.points.count[0]) - 1);
  const auto grid = own(HYPRE_StructGridDestroy,
                        [](auto made) { HYPRE_StructGridCreate(MPI_COMM_WORLD, 3, made); });
  HYPRE_StructGridSetExtents(grid.get(), low.data(), high.data());
  HYPRE_StructGridAssemble(grid.get());
  const auto stencil =
      own(HYPRE_StructStencilDestroy, [](auto made) { HYPRE_StructStencilCreate(3, 4, made); });
  for (int entry = 0; entry < 4; ++entry) {
    std::array<int, 3> offset{};
    if (entry < 3) offset[entry] = 1;
    HYPRE_StructStencilSetElement(stencil.get(), entry, offset.data());
  }
  const auto matrix = own(HYPRE_StructMatrixDestroy, [&](auto made) {
    HYPRE_StructMatrixCreate(MPI_COMM_WORLD, grid.get(), stencil.get(), made);
  });
  HYPRE_StructMatrixSetSymmetric(matrix.get(), 1);
  HYPRE_StructMatrixInitialize(matrix.get());
  for (int entry = 0; entry < 4; ++entry) {
    Vector values = entry < 3 ? Vector(x.size()) : diagonal_of(lattice);
    if (entry < 3) modejump::add_scaled(-1, lattice.conductances[entry], values);
    HYPRE_StructMatrixSetBoxValues(matrix.get(), low.data(), high.data(), 1, &entry, values.data());
  }
  HYPRE_StructMatrixAssemble(matrix.get());
  const auto vector = [&](Vector& values) {
    return own(HYPRE_StructVectorDestroy, [&](auto made) {
      HYPRE_StructVectorCreate(MPI_COMM_WORLD, grid.get(), made);
      HYPRE_StructVectorInitialize(*made);
      HYPRE_StructVectorSetBoxValues(*made, low.data(), high.data(), values.data());
      HYPRE_StructVectorAssemble(*made);
    });
  };
  const auto b = vector(right);
  const auto u = vector(x);

  const auto cycle =
      own(HYPRE_StructPFMGDestroy, [](auto made) { HYPRE_StructPFMGCreate(MPI_COMM_WORLD, made); });
  HYPRE_StructPFMGSetMaxIter(cycle.get(), 1);
  HYPRE_StructPFMGSetTol(cycle.get(), 0);
  HYPRE_StructPFMGSetZeroGuess(cycle.get());
  const auto cg =
      own(HYPRE_StructPCGDestroy, [](auto made) { HYPRE_StructPCGCreate(MPI_COMM_WORLD, made); });
  HYPRE_StructPCGSetTol(cg.get(), tolerance);
  HYPRE_StructPCGSetPrecond(cg.get(), HYPRE_StructPFMGSolve, HYPRE_StructPFMGSetup, cycle.get());
  HYPRE_StructPCGSetup(cg.get(), matrix.get(), b.get(), u.get());
  HYPRE_StructPCGSolve(cg.get(), matrix.get(), b.get(), u.get());
  Outcome outcome{MPI_Wtime() - start};
  HYPRE_StructPCGGetNumIterations(cg.get(), &outcome.iterations);
  HYPRE_StructVectorGetBoxValues(u.get(), low.data(), high.data(), x.data());
  return outcome;
}

Outcome boomeramg(const Lattice& lattice, Vector& right, Vector& x) {
  const double start = MPI_Wtime();
  const auto size = static_cast<int>(lattice.size());
  const auto matrix = own(HYPRE_IJMatrixDestroy, [&](auto made) {
    HYPRE_IJMatrixCreate(MPI_COMM_WORLD, 0, size - 1, 0, size - 1, made);
  });
  HYPRE_IJMatrixSetObjectType(matrix.get(), HYPRE_PARCSR);
  HYPRE_IJMatrixSetDiagOffdSizes(matrix.get(), std::vector(size, 7).data(),
                                 std::vector(size, 0).data());
  HYPRE_IJMatrixInitialize(matrix.get());
  const Vector diagonal = diagonal_of(lattice);
  for (int i = 0; i < size; ++i) {
    std::array<int, 7> columns{i};
    std::array<double, 7> values{diagonal[i]};
    int count = 1;
    for (int a = 0; a < 3; ++a) {
      const auto stride = static_cast<int>(lattice.points.stride(a));
      for (const int j : {i - stride, i + stride}) {
        if (j < 0 || lattice.conductances[a][std::min(i, j)] == 0) continue;
        columns[count] = j;
        values[count++] = -lattice.conductances[a][std::min(i, j)];
      }
    }
    HYPRE_IJMatrixSetValues(matrix.get(), 1, &count, &i, columns.data(), values.data());
  }
  HYPRE_IJMatrixAssemble(matrix.get());
  HYPRE_ParCSRMatrix rows = nullptr;
  HYPRE_IJMatrixGetObject(matrix.get(), reinterpret_cast<void**>(&rows));
  std::vector<int> indices(size);
  std::iota(indices.begin(), indices.end(), 0);
  const auto vector = [&](Vector& values, HYPRE_ParVector& view) {
    return own(HYPRE_IJVectorDestroy, [&](auto made) {
      HYPRE_IJVectorCreate(MPI_COMM_WORLD, 0, size - 1, made);
      HYPRE_IJVectorSetObjectType(*made, HYPRE_PARCSR);
      HYPRE_IJVectorInitialize(*made);
      HYPRE_IJVectorSetValues(*made, size, indices.data(), values.data());
      HYPRE_IJVectorAssemble(*made);
      HYPRE_IJVectorGetObject(*made, reinterpret_cast<void**>(&view));
    });
  };
  HYPRE_ParVector b = nullptr;
  HYPRE_ParVector u = nullptr;
  const std::array owners{vector(right, b), vector(x, u)};

  const auto cycle = own(HYPRE_BoomerAMGDestroy, HYPRE_BoomerAMGCreate);
  HYPRE_BoomerAMGSetMaxIter(cycle.get(), 1);
  HYPRE_BoomerAMGSetTol(cycle.get(), 0);
  HYPRE_BoomerAMGSetAggNumLevels(cycle.get(), 1);
  const auto cg =
      own(HYPRE_ParCSRPCGDestroy, [](auto made) { HYPRE_ParCSRPCGCreate(MPI_COMM_WORLD, made); });
  HYPRE_ParCSRPCGSetTol(cg.get(), tolerance);
  HYPRE_ParCSRPCGSetPrecond(cg.get(), HYPRE_BoomerAMGSolve, HYPRE_BoomerAMGSetup, cycle.get());
  HYPRE_ParCSRPCGSetup(cg.get(), rows, b, u);
  HYPRE_ParCSRPCGSolve(cg.get(), rows, b, u);
  Outcome outcome{MPI_Wtime() - start};
  HYPRE_ParCSRPCGGetNumIterations(cg.get(), &outcome.iterations);
  HYPRE_IJVectorGetValues(owners[1].get(), size, indices.data(), x.data());
  return outcome;
}

}  // namespace

int main(int count, char** words) {
  if (count != 4) return 2;
  MPI_Init(nullptr, nullptr);
  HYPRE_Init();
  const Lattice lattice = modejump::testing::blobs(std::atoi(words[2]), 1e4).lattice();
  Vector right = modejump::testing::CellBody::wall_heat(lattice);
  Vector x(right.size());
  const auto solve = std::string_view(words[1]) == "pfmg" ? pfmg : boomeramg;
  const Outcome outcome = solve(lattice, right, x);
  const bool failed = HYPRE_GetError() != 0;
  std::ofstream(words[3], std::ios::binary)
      .write(reinterpret_cast<const char*>(x.data()), x.size() * sizeof(double));
  fmt::print("{{\"seconds\": {}, \"iterations\": {}}}\n", outcome.seconds, outcome.iterations);
  HYPRE_Finalize();
  MPI_Finalize();
  return failed ? 1 : 0;
}
