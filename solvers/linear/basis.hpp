// Sums over many long vectors at once: on all threads, in pieces that stay in cache, and with the
// same rounding on any number of threads.
#pragma once

#include <span>
#include <vector>

#include "solvers/linear/lattice.hpp"
#include "solvers/linear/vector.hpp"

namespace modejump {

using Rows = std::vector<Vector>;
using BasisView = std::span<const std::span<double>>;

/// Vectors of one size. Those of middling size share huge pages, since touching ordinary pages for
/// the first time would cost more than all the sums.
class Basis {
 public:
  /// The room for the next vector.
  std::span<double> spare(Index size);
  /// Adds x / divisor; x may be that room.
  void append(std::span<const double> x, double divisor);
  Index size() const { return std::ssize(vectors_); }
  std::span<const double> operator[](Index i) const { return vectors_[i]; }
  operator BasisView() const { return vectors_; }

 private:
  std::vector<Array> blocks_;
  std::span<double> unused_;  ///< of the last block
  std::vector<std::span<double>> vectors_;
};

/// The length under `weights`, or with none the Euclidean one, without overflow or underflow.
/// Infinite if a value is not finite.
double length(std::span<const double> x, std::span<const double> weights = {});

/// x' W v for each v, where W holds the weights or is the identity.
Vector weighted_products(std::span<const double> x, std::span<const double> weights,
                         BasisView basis);

/// x' K v for each v, as a sum over the links of the products of their differences. Its error is
/// relative to the roots of x' K x and v' K v, however much rougher one is than the other.
Vector energy_products(const Lattice& lattice, std::span<const double> x, BasisView basis);

/// x += the sum of coordinates[i] basis[i]
void add_combination(std::span<const double> coordinates, BasisView basis, std::span<double> x);

/// The same, and then x's weighted products with the basis, in one pass over it.
Vector add_and_weigh(std::span<const double> coordinates, BasisView basis, std::span<double> x,
                     std::span<const double> weights);

/// Replaces each vector j by the combination with the coordinates turn[j].
void recombine(const Rows& turn, BasisView basis);

}  // namespace modejump
