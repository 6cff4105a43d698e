#include "io/output/inverse_file.hpp"

#include <omp.h>

#include <algorithm>
#include <numeric>

#include "io/output/result_file.hpp"
#include "io/output/result_writer.hpp"

namespace modejump {

void write_inverse(Destination& destination, const Case& input, std::optional<Level> steps,
                   Inverse& inverse, const std::vector<Index>& columns,
                   const std::function<void(Index)>& done) {
  constexpr Index chunk = 1 << 17;
  const Index rows = inverse.size();
  const Index width = std::ssize(columns);
  const Index batch = std::clamp<Index>(chunk / rows, 1, width);

  ResultFile file(destination.paths(), &destination);
  file.lay_out([&] {
    write_identity(file, input);
    file.set_attribute("", "method", "modal");
    file.set_attribute("", "scheme", steps ? scheme_name(input.problem.clock->scheme) : "steady");
    file.set_attribute("", "dt", steps ? input.problem.clock->dt : 0.0);
    file.set_attribute("", "threads", std::int64_t{omp_get_max_threads()});
    std::vector<Index> numbers(rows);
    std::iota(numbers.begin(), numbers.end(), 0);
    file.put({"row", Element::int64, {rows}, {"row"}}, numbers.data());
    file.put({"column", Element::int64, {width}, {"column"}}, columns.data());
    file.declare({.path = "inverse",
                  .shape = {rows, width},
                  .dimensions = {"row", "column"},
                  .chunk = {std::min(rows, chunk), batch},
                  .compression = input.output.compression});
    if (steps) file.set_attribute("inverse", "step", *steps);
  });

  Array column(rows);
  Array block(rows * batch);
  for (Index first = 0; first < width; first += batch) {
    const Index count = std::min(batch, width - first);
    for (Index j = 0; j < count; ++j) {
      inverse.column(columns[first + j], column);
      for (Index i = 0; i < rows; ++i) block[i * count + j] = column[i];
      done(first + j + 1);
    }
    file.extend([&] { file.write("inverse", {0, first}, {rows, count}, block.data()); });
    destination.set_worth_keeping(false);  // nothing tells the columns that are missing
  }
  file.complete([&] { file.set_attribute("", "status", "complete"); }, nullptr);
}

}  // namespace modejump
