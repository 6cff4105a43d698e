#include "solvers/modal/layers/panel_work.hpp"

#include <cmath>
#include <numeric>

#include "solvers/modal/kernels/kernels.hpp"
#include "solvers/problem/wide_vectors.hpp"

namespace modejump {
namespace {

/// Each row of `left` times each row of `right`, element by element.
WIDE_VECTORS void multiply_row_pairs(const double* left, Index left_rows, const double* right,
                                     Index right_rows, Index length, double* out) {
  for (Index l = 0; l < left_rows; ++l) {
    for (Index r = 0; r < right_rows; ++r, out += length) {
#pragma omp simd
      for (Index i = 0; i < length; ++i) out[i] = left[l * length + i] * right[r * length + i];
    }
  }
}

}  // namespace

StackModes::PanelWork::PanelWork(const StackModes& owner, std::span<const LayeredField> fields)
    : owner_(owner), fields_(fields), n_(owner.stack_->size()) {
  Index widest = 0;
  Index deepest = 0;
  for (const Panel& panel : owner.panels_) {
    Index count = 0;
    for (const LayeredField& field : fields) count += field.rank(panel);
    widest = std::max(widest, count);
    deepest = std::max(deepest, count * panel.size());
  }
  columns_.reserve(widest);
  profiles_ = Array(n_ * widest);
  expanded_ = Array(n_ * widest);
  evolved_ = Array(n_ * deepest);
  lagrange_ = Array(Panel::most_nodes * chunk);
  patterns_ = Array(widest * chunk);
  products_ = Array(deepest * chunk);
  result_ = Array(n_ * chunk);
}

void StackModes::PanelWork::take(const Panel& panel) {
  columns_.clear();
  for (Index f = 0; f < std::ssize(fields_); ++f) {
    for (Index number = 0; number < fields_[f].rank(panel); ++number)
      columns_.push_back({f, number});
  }
  for (Index c = 0; c < columns(); ++c) {
    if (columns_[c].number > 0) continue;
    fields_[columns_[c].field].write_profiles(panel, &profiles_[c], columns());
  }
}

void StackModes::PanelWork::expand(Index node, const double* responses) {
  kernels().multiply({n_, n_, columns(), owner_.vectors_[node].data(), n_, 1, profiles_.data(),
                      columns(), nullptr, expanded_.data(), columns()});
  for (Index k = 0; k < n_ && responses != nullptr; ++k) {
    const double* at_rate = responses + places(node)[k];
    double* row = expanded_.data() + k * columns();
    for (Index c = 0; c < columns(); ++c) row[c] *= at_rate[columns_[c].field * owner_.size()];
  }
}

void StackModes::PanelWork::read_chunk(const Panel& panel, Index first, Index count) {
  std::array<double, chunk> mu;
  for (Index i = 0; i < count; ++i) mu[i] = owner_.modes_[panel.first + first + i].eigenvalue;
  panel.lagrange(mu.data(), count, lagrange_.data());
  for (Index c = 0; c < columns(); ++c) {
    const auto [field, number] = columns_[c];
    fields_[field].write_pattern(panel, number, first, count, &patterns_[c * count]);
  }
}

void StackModes::PanelWork::respond(const Panel& panel, const double* responses, double* out) {
  take(panel);
  const Index depth = panel.size() * columns();
  for (Index j = 0; j < panel.size(); ++j) {
    const Index node = panel.first_node + j;
    expand(node, responses);
    kernels().multiply({n_, n_, columns(), owner_.vectors_[node].data(), 1, n_, expanded_.data(),
                        columns(), nullptr, evolved_.data() + j * columns(), depth});
  }
  for (Index first = 0; first < panel.count; first += chunk) {
    const Index count = std::min(chunk, panel.count - first);
    read_chunk(panel, first, count);
    multiply_row_pairs(lagrange_.data(), panel.size(), patterns_.data(), columns(), count,
                       products_.data());
    kernels().multiply({n_, depth, count, evolved_.data(), depth, 1, products_.data(), count,
                        nullptr, result_.data(), count});
    const LateralMode* modes = &owner_.modes_[panel.first + first];
    for (Index z = 0; z < n_; ++z) {
      double* layer = out + z * owner_.stride_;
      const double* values = &result_[z * count];
      for (Index i = 0; i < count; ++i) layer[modes[i].offset] = values[i];
    }
  }
}

void StackModes::PanelWork::fold(const Panel& panel, PanelWork& reader, double* weights) {
  take(panel);
  reader.take(panel);
  if (columns() == 0 || reader.columns() == 0) return;
  // For each pair of patterns, the sum over the modes of their product with each node's polynomial.
  const Index width = panel.size() * reader.columns();
  std::vector<double> overlaps(columns() * width);
  std::vector<double> by_mode(chunk * width);
  for (Index first = 0; first < panel.count; first += chunk) {
    const Index count = std::min(chunk, panel.count - first);
    read_chunk(panel, first, count);
    reader.read_chunk(panel, first, count);
    multiply_row_pairs(lagrange_.data(), panel.size(), reader.patterns_.data(), reader.columns(),
                       count, reader.products_.data());
    for (Index i = 0; i < count; ++i) {
      for (Index w = 0; w < width; ++w) by_mode[i * width + w] = reader.products_[w * count + i];
    }
    kernels().multiply({columns(), count, width, patterns_.data(), count, 1, by_mode.data(), width,
                        overlaps.data(), overlaps.data(), width});
  }
  for (Index j = 0; j < panel.size(); ++j) {
    const Index node = panel.first_node + j;
    expand(node, nullptr);
    reader.expand(node, nullptr);
    for (Index c = 0; c < columns(); ++c) {
      const double* overlap = &overlaps[c * width + j * reader.columns()];
      for (Index k = 0; k < n_; ++k) {
        const double* read = &reader.expanded_[k * reader.columns()];
        weights[columns_[c].field * owner_.size() + places(node)[k]] +=
            expanded_[k * columns() + c] *
            std::inner_product(read, read + reader.columns(), overlap, 0.0);
      }
    }
  }
}

void StackModes::PanelWork::add_amplitudes(const Panel& panel, const double* responses,
                                           double* sums) {
  take(panel);
  const Index depth = n_ * columns();
  for (Index j = 0; j < panel.size(); ++j) {
    const Index node = panel.first_node + j;
    expand(node, responses);
    for (Index k = 0; k < n_; ++k) {
      const double* v = &owner_.vectors_[node][k * n_];
      const auto [low, high] = std::minmax_element(v, v + n_);
      for (Index c = 0; c < columns(); ++c) {
        evolved_[j * depth + c * n_ + k] = std::max(-*low, *high) * expanded_[k * columns() + c];
      }
    }
  }
  // Each mode counts at the node whose polynomial is largest there.
  for (Index first = 0; first < panel.count; first += chunk) {
    const Index count = std::min(chunk, panel.count - first);
    read_chunk(panel, first, count);
    for (Index i = 0; i < count; ++i) {
      Index nearest = 0;
      for (Index j = 1; j < panel.size(); ++j) {
        if (lagrange_[j * count + i] > lagrange_[nearest * count + i]) nearest = j;
      }
      kernels().multiply({1, columns(), n_, patterns_.data() + i, 0, count,
                          evolved_.data() + nearest * depth, n_, nullptr, result_.data(), n_});
      const Index* at = places(panel.first_node + nearest);
      for (Index k = 0; k < n_; ++k) sums[at[k]] += std::abs(result_[k]);
    }
  }
}

}  // namespace modejump
