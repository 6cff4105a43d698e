#include "io/output/result_file.hpp"

#include <cstring>
#include <functional>
#include <numeric>
#include <utility>

#include "io/output/forgiving_driver.hpp"
#include "io/output/hdf5_writing.hpp"
#include "io/output/views.hpp"
#include "solvers/problem/errors.hpp"
#include "solvers/problem/ranks.hpp"

namespace modejump {
namespace {

/// Throws if a write failed in `work`, also in place of the errors that follow from that.
void checking_writes(const Sink::Work& work) {
  const auto require_written = [] {
    if (const int code = hdf5::take_write_failure()) {
      throw RunError(std::string("cannot write the result: ") + std::strerror(code));
    }
  };
  try {
    work();
  } catch (...) {
    require_written();
    throw;
  }
  require_written();
}

}  // namespace

ResultFile::ResultFile(ResultPaths paths, Destination* destination)
    : paths_(std::move(paths)), destination_(destination) {}

ResultFile::~ResultFile() {
  const auto held = hdf5::lock();
  if (shared_) {
    // Closing is collective, and a rank that has failed cannot count on the others.
    for (auto& [path, handle] : open_) handle.release();
    file_.release();
  }
  open_.clear();
  file_ = {};
  hdf5::take_write_failure();
}

void ResultFile::lay_out(const Work& work) {
  const auto held = hdf5::lock();
  if (destination_ != nullptr) {
    destination_->clear();
    checking_writes([&] {
      file_ = hdf5::open_for_writing(paths_.partial, hdf5::Access::create);
      work();
      ranks::count() == 1 ? flush() : close();
    });
  }
  if (ranks::count() == 1) return;
  if (destination_ != nullptr) destination_->move_lock_aside();
  ranks::reduce(0, ranks::Reduction::sum);  // the others wait for the layout
  file_ = hdf5::open_for_writing(paths_.partial, hdf5::Access::all_ranks);
  shared_ = true;
}

void ResultFile::extend(const Work& work) {
  const auto held = hdf5::lock();
  // If writing fails, the file's tables may point at nothing.
  if (destination_ != nullptr) destination_->set_worth_keeping(false);
  unsynced_ = 0;
  checking_writes([&] {
    work();
    flush();
  });
  if (destination_ == nullptr) return;
  destination_->set_worth_keeping(true);
  if (unsynced_ >= 1 << 16) destination_->start_sync();
}

void ResultFile::complete(const Work& work, const Views* views) {
  const auto held = hdf5::lock();
  if (destination_ != nullptr) destination_->set_worth_keeping(false);
  if (shared_) {
    close();
    if (destination_ == nullptr) return;
    file_ = hdf5::open_for_writing(paths_.partial, hdf5::Access::alone);
  }
  if (paths_.xdmf_obstacle()) views = nullptr;
  checking_writes([&] {
    work();
    if (views != nullptr) views->write_datasets(file_);
    close();
  });
  std::function<void(std::FILE*)> xdmf;
  if (views != nullptr) {
    xdmf = [&](std::FILE* text) { views->write_xdmf(text, paths_.result.filename()); };
  }
  destination_->commit(xdmf);
}

void ResultFile::declare(const Variable& variable) {
  const hdf5::Handle made = hdf5::make_dataset(file_, variable);
  if (variable.is_scale()) {
    return hdf5::make_scale(made, variable.path.substr(variable.path.rfind('/') + 1));
  }
  for (unsigned dimension = 0; dimension < variable.dimensions.size(); ++dimension) {
    hdf5::attach_scale(made, dimension, dataset(variable.dimensions[dimension]));
  }
}

void ResultFile::write(const std::string& path, const Extents& first, const Extents& count,
                       Elements values) {
  const hid_t target = dataset(path);
  const Index size = std::reduce(count.begin(), count.end(), Index{1}, std::multiplies());
  unsynced_ += size;
  hdf5::Shape start(first.begin(), first.end());
  hdf5::Shape lengths(count.begin(), count.end());
  if (!start.empty()) hdf5::grow(target, start[0] + lengths[0]);
  if (shared_ && lengths.size() == 1 && ranks::index() != 0) lengths[0] = 0;

  // HDF5 converts in small pieces, which it cannot do in a collective write.
  if (shared_ && hdf5::holds(target, H5T_NATIVE_FLOAT)) {
    const auto* doubles = static_cast<const double*>(values.data);
    const std::vector<float> singles(doubles, doubles + size);
    return hdf5::write_block(target, start, lengths, H5T_NATIVE_FLOAT, singles.data());
  }
  hdf5::write_block(target, start, lengths, hdf5::type_of(values.type), values.data);
}

void ResultFile::write_text(const std::string& path, const std::string& text) {
  hdf5::write_text(file_, path, text);
}

void ResultFile::set_attribute(const std::string& path, const std::string& name,
                               const Attribute& value) {
  hdf5::set_attribute(hdf5::open_object(file_, "/" + path), name, value);
}

hid_t ResultFile::dataset(const std::string& path) {
  const auto [place, is_new] = open_.try_emplace(path);
  if (is_new) place->second = hdf5::open_object(file_, path);
  return place->second;
}

void ResultFile::flush() { hdf5::check(H5Fflush(file_, H5F_SCOPE_GLOBAL), "write the result"); }

void ResultFile::close() {
  flush();  // closing a dataset would hide a failure to write what it has cached
  open_.clear();
  shared_ = false;
  hdf5::check(H5Fclose(file_.release()), "write the result");
}

}  // namespace modejump
