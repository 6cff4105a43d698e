#include "io/input/case/field_layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <set>

#include "io/input/data/array_views.hpp"

namespace modejump::input {
namespace {

bool is_time(const Dimension& dimension) {
  const std::string name = lower_case(dimension.name);
  return name == "t" || name == "time";
}

/// 0 for x and its other names, 1 for y, and so on.
std::optional<int> rank_of_name(std::string_view given) {
  if (given.empty()) return std::nullopt;
  const std::string name = lower_case(given);
  static const std::array<Words, 3> others{Words{"r", "lon", "longitude"}, Words{"lat", "latitude"},
                                           Words{"depth", "height", "level"}};
  for (int a = 0; a < limits::axes; ++a) {
    if (name == axis_name(a) || (a < 3 && std::count(others[a].begin(), others[a].end(), name) > 0))
      return a;
  }
  return std::nullopt;
}

/// Names decide the order if every dimension has one, or if those that have are the field's.
void order_by_names(std::vector<Pick>& picks, const std::vector<Dimension>& dimensions,
                    const FieldLayout& layout) {
  const auto rank = [&](Pick pick) { return rank_of_name(dimensions[pick.dimension].name); };
  std::vector<Pick> unnamed;
  std::set<int> named;
  for (const Pick pick : picks) {
    if (!rank(pick)) {
      unnamed.push_back(pick);
    } else if (!named.insert(*rank(pick)).second) {
      return;
    }
  }
  if (unnamed.empty())
    return std::sort(picks.begin(), picks.end(), [&](Pick a, Pick b) { return rank(a) > rank(b); });
  if (named.empty() || picks.size() != layout.axes.size()) return;
  std::vector<Pick> ordered;
  auto next_unnamed = unnamed.begin();
  for (const std::string& name : layout.names) {
    const auto found = std::find_if(picks.begin(), picks.end(),
                                    [&](Pick pick) { return rank(pick) == rank_of_name(name); });
    if (found == picks.end() && next_unnamed == unnamed.end()) return;
    ordered.push_back(found != picks.end() ? *found : *next_unnamed++);
  }
  picks = ordered;
}

[[noreturn]] void refuse_shape(const Entry& entry, const Shape& stored,
                               const std::vector<Dimension>& dimensions, const Shape& shape,
                               bool indexed, const FieldLayout& layout) {
  Words names;
  for (const Dimension& dimension : dimensions) {
    if (!dimension.name.empty()) names.push_back(abridged(dimension.name));
  }
  const bool resampled = entry.find("resample").has_value();
  const auto fits = [&](const Shape& other) {
    return resampled ? other.size() == layout.shape.size() : other == layout.shape;
  };
  std::string remedy = resampled ? "resampling needs a dimension for each axis"
                                 : "give a value for every point: cells + 1 on an axis of nodes, "
                                   "cells on a periodic or cell-centred one";
  if (!resampled && shape.size() == layout.shape.size() && entry.find("file"))
    remedy += R"(; or add resample = "linear" or "nearest")";
  if (fits({shape.rbegin(), shape.rend()})) {
    remedy = names.empty() ? "transpose it, so that x comes last"
                           : "names that are axes' decide the order; give the grid these lengths, "
                             "or transpose the data";
  } else if (!indexed && !shape.empty() &&
             (fits({shape.begin() + 1, shape.end()}) ||
              std::any_of(dimensions.begin(), dimensions.end(), is_time))) {
    remedy = "choose an entry of its first dimension, or of its time, such as with index = -1";
  } else if (indexed && fits(stored)) {
    remedy = "remove index";
  }
  entry.fail(fmt::format(
      "the data have shape {}({}), but {} needs ({}) = ({}); {}",
      names.size() == stored.size() && !names.empty() ? fmt::format("({}) = ", listed(names)) : "",
      fmt::join(stored, ", "), indexed ? "each entry of the first dimension" : "this field",
      listed(layout.names), fmt::join(layout.shape, ", "), remedy));
}

/// Only its numbers of cells and points mean anything.
Grid coarsened(Grid grid, Index factor) {
  for (Axis& axis : grid.axes) axis.cells /= factor;
  return grid;
}

/// The divisor of domain.refine by which the grid has more points than `count`; else all of it.
Index refinement_over(Index count, const Grid& grid, std::optional<Face> face, Index refine) {
  for (Index factor = 1; factor < refine; ++factor) {
    if (refine % factor == 0 && count_of(FieldLayout(coarsened(grid, factor), face).shape) == count)
      return factor;
  }
  return refine;
}

}  // namespace

FieldLayout::FieldLayout(const Grid& grid, std::optional<Face> face, bool with_single_points) {
  for (int a = grid.rank() - 1; a >= 0; --a) {
    if ((face && face->axis == a) || (grid.axes[a].points() == 1 && !with_single_points)) continue;
    axes.push_back(a);
    names.push_back(grid.axis_name(a));
    shape.push_back(grid.axes[a].points());
  }
}

FittedArray fit_to_grid(const Entry& entry, std::unique_ptr<StoredArray> array, const Grid& grid,
                        std::optional<Face> face) {
  const Shape stored = array->shape();
  if (std::count(stored.begin(), stored.end(), 0) > 0)
    entry.fail("the array is empty; give one that holds the field");
  const auto times = entry.blame([&] { return array->snapshot_times(); });
  const auto dimensions = entry.blame([&] { return array->dimensions(); });

  // `index` counts along the time, or else the first dimension.
  const auto index = entry.find("index");
  const bool indexed = index || !times.empty();
  if (index && stored.empty()) index->fail("the file holds a single number; remove this key");
  const auto time = std::find_if(dimensions.begin(), dimensions.end(), is_time);
  const Index along = time == dimensions.end() ? 0 : time - dimensions.begin();
  Shape fixed(stored.size());
  if (indexed) {
    const Index chosen = index ? index->whole(-stored[along], stored[along] - 1) : -1;
    fixed[along] = chosen < 0 ? chosen + stored[along] : chosen;
  }

  // Dimensions of length 1 do not count, unless resampling stretches them along an axis.
  std::vector<Pick> picks;
  for (int d = 0; d < std::ssize(stored); ++d) {
    if (!indexed || d != along) picks.push_back({d, dimensions[d].descending});
  }
  const bool resampled = entry.find("resample").has_value();
  const FieldLayout all_axes(grid, face, true);
  if (!resampled || picks.size() != all_axes.axes.size())
    std::erase_if(picks, [&](Pick pick) { return stored[pick.dimension] == 1; });
  Index count = 1;
  for (const Pick pick : picks) count *= stored[pick.dimension];
  const Index refine =
      resampled ? 1 : refinement_over(count, grid, face, entry.context().readings.refine);
  const FieldLayout layout(coarsened(grid, refine), face,
                           resampled && picks.size() == all_axes.axes.size());
  order_by_names(picks, dimensions, layout);
  Shape shape;
  for (const Pick pick : picks) {
    shape.push_back(stored[pick.dimension]);
    if (!dimensions[pick.dimension].unordered) continue;
    entry.warn(
        fmt::format("the coordinates of {} neither rise nor fall, and the data are taken in the "
                    "file's order; sort them",
                    abridged(dimensions[pick.dimension].name)));
  }
  if (resampled ? shape.size() != layout.shape.size() : shape != layout.shape)
    refuse_shape(entry, stored, dimensions, shape, indexed, layout);
  return {rearranged(std::move(array), picks, fixed), layout.axes,
          times.empty() ? std::nullopt : std::optional(times.at(fixed[0])), refine};
}

}  // namespace modejump::input
