// Sums over many long vectors at once: on all threads, in pieces that stay in cache, and with the
// same rounding on any number of threads.
#pragma once

#include <span>
#include <vector>

#include "solvers/linear/lattice.hpp"
#include "solvers/linear/vector.hpp"

namespace modejump {

using Rows = std::vector<Vector>;

/// The length under `weights`, or with none the Euclidean one, without overflow or underflow.
/// Infinite if a value is not finite.
double length(std::span<const double> x, std::span<const double> weights = {});

/// x' W v for each v, where W holds the weights or is the identity.
Vector weighted_products(std::span<const double> x, std::span<const double> weights,
                         std::span<const Vector> basis);

/// x' K v for each v, as a sum over the links of the products of their differences. Its error is
/// relative to the roots of x' K x and v' K v, however much rougher one is than the other.
Vector energy_products(const Lattice& lattice, std::span<const double> x,
                       std::span<const Vector> basis);

/// x += the sum of coordinates[i] basis[i]
void add_combination(std::span<const double> coordinates, std::span<const Vector> basis,
                     std::span<double> x);

/// Replaces each vector j by the combination with the coordinates turn[j].
void recombine(const Rows& turn, Rows& basis);

}  // namespace modejump
