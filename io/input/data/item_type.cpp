#include "io/input/data/item_type.hpp"

#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>

namespace modejump::input {
namespace {

template <class Number>
double decode_as(const char* bytes) {
  Number number;
  std::memcpy(&number, bytes, sizeof number);
  return static_cast<double>(number);
}

double decode_half(const char* bytes) {
  const auto bits = static_cast<int>(decode_as<std::uint16_t>(bytes));
  const int exponent = (bits >> 10) & 31;
  const int fraction = bits & 1023;
  double magnitude =
      exponent == 0 ? std::ldexp(fraction, -24) : std::ldexp(1024 + fraction, exponent - 25);
  if (exponent == 31) magnitude = fraction == 0 ? HUGE_VAL : std::nan("");
  return bits >= 0x8000 ? -magnitude : magnitude;
}

constexpr std::array item_types{ItemType{'b', 1, decode_as<std::uint8_t>},
                                ItemType{'i', 1, decode_as<std::int8_t>},
                                ItemType{'i', 2, decode_as<std::int16_t>},
                                ItemType{'i', 4, decode_as<std::int32_t>},
                                ItemType{'i', 8, decode_as<std::int64_t>},
                                ItemType{'u', 1, decode_as<std::uint8_t>},
                                ItemType{'u', 2, decode_as<std::uint16_t>},
                                ItemType{'u', 4, decode_as<std::uint32_t>},
                                ItemType{'u', 8, decode_as<std::uint64_t>},
                                ItemType{'f', 2, decode_half},
                                ItemType{'f', 4, decode_as<float>},
                                ItemType{'f', 8, decode_as<double>},
                                ItemType{'f', sizeof(long double), decode_as<long double>}};

}  // namespace

std::optional<ItemType> find_item_type(char kind, Index bytes) {
  for (const ItemType& type : item_types) {
    if (type.kind == kind && type.bytes == bytes) return type;
  }
  return std::nullopt;
}

}  // namespace modejump::input
