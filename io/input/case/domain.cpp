// The [domain] table: equal cells, graded bands, or a spacing fitted to the regions.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "io/input/case/sections.hpp"
#include "io/input/limits.hpp"

namespace modejump::input {
namespace {

/// Widths are geometric, the last being `ratio` times the first.
struct GradedBand {
  double from = 0;
  double to = 1;
  Index cells = 1;
  double ratio = 1;
};

Entry item_for(const Entry& entry, int index, int count) {
  return entry.is(Value::Type::array) ? one_per_axis(entry, count)[index] : entry;
}

/// `blamed` is the key that asks for the cells.
void set_bands(Axis& axis, const std::vector<GradedBand>& bands, Index refine,
               const Entry& blamed) {
  double cells = 0;
  for (const GradedBand& band : bands) cells += static_cast<double>(band.cells) * refine;
  axis.origin = bands.front().from;
  axis.size = bands.back().to - axis.origin;
  const bool equal = std::all_of(bands.begin(), bands.end(), [&](const GradedBand& band) {
    return (band.ratio == 1 || band.cells == 1) &&
           std::abs(band.to - band.from - band.cells * refine * (axis.size / cells)) <=
               axis.slack();
  });
  const Index most = equal ? limits::cells_per_axis : limits::cells_per_graded_axis;
  if (cells > most) {
    blamed.fail(fmt::format("that is {:.3g} cells on one axis, over the limit of {}; use fewer",
                            cells, most));
  }
  axis.cells = static_cast<Index>(cells);
  if (equal) return;

  std::vector<double> edges;
  for (const GradedBand& band : bands) {
    const double growth = band.cells > 1 ? std::log(band.ratio) / (band.cells - 1) : 0;
    const auto edge = [&](Index i) {
      if (i == band.cells) return band.to;
      const double share = growth == 0 ? static_cast<double>(i) / band.cells
                                       : std::expm1(growth * i) / std::expm1(growth * band.cells);
      return band.from + (band.to - band.from) * share;
    };
    for (Index i = 0; i < band.cells; ++i) {
      for (Index part = 0; part < refine; ++part) {
        edges.push_back(edge(i) + (edge(i + 1) - edge(i)) * part / refine);
      }
    }
  }
  edges.push_back(bands.back().to);
  axis.edges = std::make_shared<const std::vector<double>>(std::move(edges));
}

std::vector<GradedBand> read_bands(const Entry& table) {
  table.allow({"edges", "cells", "ratio"});
  const Entry list = table.require("edges", "[0, 0.1, 1]");
  const std::vector<Entry> edges = list.items(limits::cells_per_graded_axis);
  if (edges.size() < 2) list.fail("give at least the two ends of the axis, as in [0, 1]");
  std::vector<GradedBand> bands;
  for (std::size_t i = 1; i < edges.size(); ++i) {
    bands.push_back({edges[i - 1].real(), edges[i].real()});
    if (bands.back().to > bands.back().from) continue;
    edges[i].fail(fmt::format("does not rise above {}; list each edge once, in rising order",
                              bands.back().from));
  }
  const auto for_each_band = [&](const char* key, auto take) {
    const auto given = table.find(key);
    if (!given) return;
    const std::vector<Entry> items = given->items(limits::cells_per_graded_axis);
    if (items.size() != 1 && items.size() != bands.size()) {
      given->fail(fmt::format("give one number, or one for each of the {} bands", bands.size()));
    }
    for (std::size_t i = 0; i < bands.size(); ++i) take(bands[i], items[i % items.size()]);
  };
  for_each_band("cells", [](GradedBand& band, const Entry& item) {
    band.cells = item.whole(1, limits::cells_per_axis);
  });
  for_each_band("ratio", [](GradedBand& band, const Entry& item) { band.ratio = item.positive(); });
  return bands;
}

/// The fewest equal cells no longer than `spacing` between each pair of the boxes' edges.
std::vector<GradedBand> fit_bands(const Axis& axis, int a, double spacing,
                                  const std::vector<Extent>& boxes) {
  const double end = axis.origin + axis.size;
  std::vector<double> lines{end};
  // Edges that differ only by the rounding of their sums are one.
  const double slack = 16 * axis.slack();
  for (const Extent& box : boxes) {
    for (const double line : {box[a].low, box[a].high}) {
      if (line > axis.origin && line < end - slack) lines.push_back(line);
    }
  }
  std::sort(lines.begin(), lines.end());
  std::vector<GradedBand> bands;
  for (const double line : lines) {
    const double from = bands.empty() ? axis.origin : bands.back().to;
    if (line - from <= slack && line != end) continue;
    const double cells = std::clamp(std::ceil((line - from - slack) / spacing), 1.0, 1e18);
    bands.push_back({from, line, static_cast<Index>(cells)});
  }
  return bands;
}

Axis read_axis_kind(const Entry& domain) {
  Axis axis;
  if (const auto centering = domain.find("centering")) {
    axis.centering = static_cast<Centering>(centering->choice({"node", "cell"}));
  }
  if (const auto geometry = domain.find("geometry")) {
    axis.geometry = static_cast<Geometry>(geometry->choice({"box", "cylinder", "sphere"}));
  }
  return axis;
}

void add_axis(Grid& grid, Axis axis) {
  if (!grid.axes.empty()) axis.geometry = Geometry::box;
  grid.axes.push_back(std::move(axis));
}

Grid read_graded_axes(const Entry& domain, const Words& names, const Axis& kind, Index refine) {
  Grid grid;
  for (std::size_t a = 0; a < names.size(); ++a) {
    const auto table = domain.find(names[a]);
    if (!table) continue;
    if (grid.axes.size() != a) {
      table->fail(
          fmt::format("domain.{} is missing; give every axis its edges", names[grid.axes.size()]));
    }
    for (const char* key : {"cells", "spacing", "size", "origin"})
      domain.at_most_one_of({key, names[a]});
    add_axis(grid, kind);
    set_bands(grid.axes.back(), read_bands(*table), refine, *table);
  }
  return grid;
}

}  // namespace

std::vector<Entry> one_per_axis(const Entry& list, int rank) {
  auto items = list.items(limits::axes);
  if (std::ssize(items) != rank) {
    list.fail(fmt::format("give one number for each of the {} axes of the domain", rank));
  }
  return items;
}

Extent read_extent(const Entry& box, const Grid& grid) {
  Words names;
  for (int a = 0; a < grid.rank(); ++a) names.push_back(grid.axis_name(a));
  box.allow(names);
  Extent extent;
  for (int a = 0; a < grid.rank(); ++a) {
    const auto range = box.find(names[a]);
    if (!range) continue;
    const std::vector<Entry> ends = range->items(2);
    if (ends.size() != 2) range->fail("must be a pair [from, to]");
    extent[a] = {ends[0].real(), ends[1].real()};
  }
  return extent;
}

Grid read_grid(const Entry& domain, const std::optional<Entry>& regions) {
  const Axis kind = read_axis_kind(domain);
  Words names{"r"};
  if (kind.geometry == Geometry::cylinder) names.emplace_back("z");
  if (kind.geometry == Geometry::box) names.clear();
  for (int a = 0; a < limits::axes && kind.geometry == Geometry::box; ++a)
    names.push_back(axis_name(a));
  Words keys{"cells", "spacing", "size", "origin", "centering", "geometry", "refine", "mask"};
  keys.insert(keys.end(), names.begin(), names.end());
  domain.allow(keys);
  const auto split = domain.find("refine");
  const Index refine = split ? split->whole(1, limits::cells_per_axis) : 1;
  domain.context().readings.refine = refine;
  Grid grid = read_graded_axes(domain, names, kind, refine);
  if (!grid.axes.empty()) return grid;

  domain.at_most_one_of({"cells", "spacing"});
  const auto spacing = domain.find("spacing");
  const Entry counted = spacing ? domain.require("size", "[0.5, 0.1], with a length for each axis")
                                : domain.require("cells", "[64, 64]");
  const std::vector<Entry> counts = counted.items(limits::axes);
  if (counts.empty()) counted.fail("is empty; give a number for each axis");
  const int rank = static_cast<int>(counts.size());
  for (int a = 0; a < rank; ++a) {
    add_axis(grid, kind);
    Axis& axis = grid.axes.back();
    if (const auto size = domain.find("size")) axis.size = item_for(*size, a, rank).positive();
    if (const auto origin = domain.find("origin")) axis.origin = item_for(*origin, a, rank).real();
    if (!spacing) axis.cells = counts[a].whole(1, limits::cells_per_axis / refine) * refine;
  }
  if (!spacing) return grid;

  std::vector<Extent> boxes;
  for (const Entry& region : regions ? regions->items(limits::regions) : std::vector<Entry>{}) {
    if (const auto box = region.find("box")) boxes.push_back(read_extent(*box, grid));
  }
  for (int a = 0; a < rank; ++a) {
    Axis& axis = grid.axes[a];
    set_bands(axis, fit_bands(axis, a, item_for(*spacing, a, rank).positive(), boxes), refine,
              *spacing);
  }
  return grid;
}

}  // namespace modejump::input
