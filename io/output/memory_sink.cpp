#include "io/output/memory_sink.hpp"

#include <algorithm>
#include <cstring>
#include <numeric>

namespace modejump {
namespace {

Index product_of(std::span<const Index> lengths) {
  return std::reduce(lengths.begin(), lengths.end(), Index{1}, std::multiplies());
}

Index row_length(const Variable& variable) {
  return variable.shape.empty() ? 1 : product_of(std::span(variable.shape).subspan(1));
}

}  // namespace

void MemorySink::declare(const Variable& variable) {
  const Index bytes = product_of(variable.shape) * bytes_of(variable.type);
  arrays_[variable.path] = {variable, std::make_shared<Array>(bytes / sizeof(double) + 1)};
}

void MemorySink::write(const std::string& path, const Extents& first, const Extents& count,
                       Elements values) {
  const auto& [variable, kept] = arrays_.at(path);
  const Index offset = first.empty() ? 0 : first[0] * row_length(variable);
  void* place = reinterpret_cast<std::byte*>(kept->data()) + offset * bytes_of(variable.type);
  if (variable.type == Element::float32) {
    std::copy_n(static_cast<const double*>(values.data), product_of(count),
                static_cast<float*>(place));
  } else if (place != values.data) {
    std::memcpy(place, values.data, product_of(count) * bytes_of(variable.type));
  }
}

std::span<double> MemorySink::row(const std::string& path, Index index) {
  const auto found = arrays_.find(path);
  if (found == arrays_.end() || found->second.variable.type != Element::float64) return {};
  const Index length = row_length(found->second.variable);
  return std::span<double>(*found->second.values).subspan(index * length, length);
}

}  // namespace modejump
