#include "solvers/problem/body/layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "solvers/problem/array.hpp"
#include "solvers/problem/errors.hpp"

namespace modejump {
namespace {

std::string region_key(int number) { return fmt::format("region[{}]", number - 1); }

/// Whether the area of a curved void matters to the heat that crosses it.
bool needs_slants(const Problem& problem) {
  return std::any_of(problem.regions.begin(), problem.regions.end(), [](const Region& region) {
    const auto* hole = std::get_if<Void>(&region.filling);
    return hole != nullptr && !hole->staircase &&
           (hole->kind == WallKind::robin || !hole->surface.fluxes.empty() ||
            !hole->surface.gradients.empty());
  });
}

/// A box takes whole cells, which can make a thin layer far thicker or thinner than it is.
std::optional<std::string> misfit(const Grid& grid, const Extent& box) {
  const Box cells = grid.cells_in(box);
  for (int a = 0; a < grid.rank(); ++a) {
    const Axis& axis = grid.axes[a];
    const double given =
        std::min(box[a].high, axis.edge(axis.cells)) - std::max(box[a].low, axis.origin);
    const double taken = axis.edge(cells.first[a] + cells.count[a]) - axis.edge(cells.first[a]);
    if (std::abs(taken - given) <= 0.1 * given) continue;
    return fmt::format(
        "it is {:.4g} long in {}, but the cells whose centres it holds make it {:.4g}; put grid "
        "lines on its edges, as domain.spacing does",
        given, grid.axis_name(a), taken);
  }
  return std::nullopt;
}

}  // namespace

Box RegionLayout::shape(const Problem& problem) {
  Box box = problem.grid.cells();
  Point varies{};
  for (const Region& region : problem.regions) {
    const Box cells = problem.grid.cells_in(region.box);
    for (int a = 0; a < box.rank; ++a) {
      if (cells.count[a] < box.count[a] || region.where.varies_along(a)) varies[a] = 1;
    }
  }
  for (int a = 0; a < box.rank; ++a) box.count[a] = varies[a] != 0 ? box.count[a] : 1;
  return box;
}

RegionLayout::RegionLayout(const Problem& problem, std::vector<Remark>& remarks)
    : problem_(problem),
      shape_(shape(problem)),
      regions_(shape_, 0),
      materials_{problem.material ? &*problem.material : nullptr} {
  const Grid centres = problem.grid.cell_centred();
  for (const Region& region : problem.regions) {
    materials_.push_back(std::get_if<Material>(&region.filling));
    paint(static_cast<int>(materials_.size()) - 1, centres, remarks);
  }
  find_bounds(remarks);
  join_contacts(remarks);
  regions_.squeeze();
}

void RegionLayout::paint(int number, const Grid& centres, std::vector<Remark>& remarks) {
  const Region& region = problem_.regions[number - 1];
  const Box cells = stored_part(centres.cells_in(region.box), shape_);
  const auto constant = region.where.constant();
  Array where(constant ? 0 : cells.size());
  if (!constant) region.where.sample({&centres, cells}, 0, where);
  Index caught = 0;
  Index i = 0;
  cells.for_each([&](const Point& cell) {
    if ((constant ? *constant : where[i++]) == 0) return;
    regions_.set(cell, static_cast<std::uint16_t>(number));
    ++caught;
  });
  if (caught == 0) {
    remarks.push_back({region_key(number),
                       "it holds the centre of no cell, so it has no effect; check its place, or "
                       "use finer cells (domain.spacing puts grid lines on the edges of boxes)"});
    return;
  }
  if (constant) {
    if (const auto text = misfit(centres, region.box)) {
      remarks.push_back({region_key(number) + ".box", *text});
    }
  } else if (needs_slants(problem_)) {
    // Beyond the region's box the shape goes straight on, so that the box leaves it no corner.
    auto& indicator = indicators_[number] = {shape_, 0};
    shape_.for_each([&](const Point& cell) {
      Point inside = cell;
      for (int a = 0; a < cells.rank; ++a) {
        inside[a] = std::clamp(cell[a], cells.first[a], cells.first[a] + cells.count[a] - 1);
      }
      indicator.set(cell, where[cells.offset(inside)] != 0 ? 1 : 0);
    });
  }
}

void RegionLayout::find_bounds(std::vector<Remark>& remarks) {
  const Box all = problem_.grid.cells();
  std::vector<Point> lows(materials_.size(), all.count);
  std::vector<Point> ends(materials_.size());
  shape_.for_each([&](const Point& cell) {
    const int r = region(cell);
    for (int a = 0; a < all.rank; ++a) {
      lows[r][a] = std::min(lows[r][a], cell[a]);
      ends[r][a] = std::max(ends[r][a], shape_.count[a] == 1 ? all.count[a] : cell[a] + 1);
    }
  });
  bool has_material = false;
  for (int r = 0; r < std::ssize(materials_); ++r) {
    Box& box = bounds_.emplace_back(Box{all.rank, lows[r]});
    for (int a = 0; a < all.rank; ++a) box.count[a] = std::max<Index>(0, ends[r][a] - lows[r][a]);
    if (box.size() > 0) (material(r) != nullptr ? has_material : has_voids_) = true;
    const auto is_about = [&](const Remark& remark) { return remark.key == region_key(r); };
    if (r > 0 && box.size() == 0 && std::none_of(remarks.begin(), remarks.end(), is_about)) {
      remarks.push_back({region_key(r),
                         "later regions overwrite all of its cells, so it has no effect; list it "
                         "after them, or remove it"});
    }
  }
  if (material(0) == nullptr && bounds_[0].size() > 0) {
    const Grid centres = problem_.grid.cell_centred();
    Index first = 0;
    while (region(shape_.point(first)) != 0) ++first;
    throw InputError("equation",
                     fmt::format("no region holds the cell at {}; add an [equation] with "
                                 "the material that fills the rest, or another region",
                                 Patch{&centres, all}.describe(shape_.point(first))));
  }
  if (!has_material) {
    throw InputError("region",
                     "voids take every cell, so the body is empty; make them smaller, or list a "
                     "material after them");
  }
}

void RegionLayout::join_contacts(std::vector<Remark>& remarks) {
  for (std::size_t i = 0; i < problem_.contacts.size(); ++i) {
    const Contact& contact = problem_.contacts[i];
    const int one = *problem_.find_region(contact.between[0]) + 1;
    const int other = *problem_.find_region(contact.between[1]) + 1;
    bool touch = false;
    stored_part(bounds_[one], shape_).for_each([&](const Point& cell) {
      for (int k = 0; k < 2 * shape_.rank && !touch && region(cell) == one; ++k) {
        const auto next = neighbour(problem_.grid, cell, {k / 2, k % 2});
        touch = next && region(*next) == other;
      }
    });
    if (touch && contact.resistance > 0) resistances_[std::minmax(one, other)] = contact.resistance;
    if (touch) continue;
    remarks.push_back({fmt::format("contact[{}]", i),
                       fmt::format("\"{}\" and \"{}\" never touch on this grid, so the contact has "
                                   "no effect; name two regions that share a face, or remove it",
                                   contact.between[0], contact.between[1])});
  }
}

double RegionLayout::resistance(const Point& cell, const Point& other) const {
  if (resistances_.empty()) return 0;
  const int one = region(cell);
  const int two = region(other);
  const auto found = one == two ? resistances_.end() : resistances_.find(std::minmax(one, two));
  return found == resistances_.end() ? 0 : found->second;
}

}  // namespace modejump
