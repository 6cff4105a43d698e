// The weights of exponential integrators: phi_0(z) = exp(z), phi_k+1(z) = (phi_k(z) - 1/k!) / z.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <numbers>

namespace modejump {

struct Phi {
  double zero;
  double one;
  double two;
  double three;
};

/// Free of branches and calls, so that a loop around it runs on vectors. With z = k log(2) + r, one
/// series in r gives exp(z), and for k = 0 also the others, whose recurrence would cancel there.
inline Phi phi(double z) {
  constexpr double round_off =
      0x1.8p52 + 1023;  // leaves k, with an exponent's bias, in the low bits
  constexpr auto taylor = [] {
    std::array<double, 11> c{};
    double factorial = 2;
    for (int i = 0; i < 11; ++i) c[i] = 1 / (factorial *= i + 3);
    return c;
  }();
  // The limits give a power of 2 that is 0 or infinite.
  double x = z < -709 ? -709 : z;
  x = x > 709.7 ? 709.7 : x;
  const double shifted = x * std::numbers::log2e + round_off;
  const double k = shifted - round_off;
  const double r = x - k * 0x1.62e42fee00000p-1 - k * 0x1.a39ef35793c76p-33;
  double three = taylor.back();
#pragma GCC unroll 10
  for (int i = 9; i >= 0; --i) three = three * r + taylor[i];
  const double two = three * r + 0.5;
  const double one = two * r + 1;
  const double zero =
      (one * r + 1) * std::bit_cast<double>(std::bit_cast<std::uint64_t>(shifted) << 52);
  const double inverse = 1 / z;
  const double far_one = (zero - 1) * inverse;
  const double far_two = (far_one - 1) * inverse;
  const double far_three = (far_two - 0.5) * inverse;
  return {zero, k == 0 ? one : far_one, k == 0 ? two : far_two, k == 0 ? three : far_three};
}

}  // namespace modejump
