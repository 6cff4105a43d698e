// Sums over vectors, each on the calling thread.
#pragma once

#include <span>
#include <vector>

namespace modejump {

using Vector = std::vector<double>;

/// Zeros, on huge pages if there are many, which are several times faster to touch first.
Vector zero_vector(std::size_t size);

double dot(std::span<const double> x, std::span<const double> y);
/// y += factor x
void add_scaled(double factor, std::span<const double> x, std::span<double> y);
void scale(double factor, std::span<double> x);
/// Infinite if any value is not finite.
double largest_magnitude(std::span<const double> x);

}  // namespace modejump
