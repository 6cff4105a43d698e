// The sink that is an HDF5 file. After each extension the partial file is a whole, readable result.
//
// Parallel HDF5 cannot write strings or dimension scales. So the first rank lays the file out
// alone, all ranks fill it, and the first completes it alone.
#pragma once

#include <map>
#include <string>

#include "io/hdf5_handle.hpp"
#include "io/output/contents.hpp"
#include "io/output/destination.hpp"
#include "io/output/records.hpp"
#include "io/output/sink.hpp"

namespace modejump {

class ResultFile : public Sink {
 public:
  /// `destination` is null on every rank but the first, and must outlive this.
  ResultFile(ResultPaths paths, Destination* destination);
  ResultFile(const ResultFile&) = delete;
  ResultFile& operator=(const ResultFile&) = delete;
  ~ResultFile() override;

  static double bytes(const Case& input) { return Contents(input).bytes; }

  void lay_out(const Work& work) override;
  void extend(const Work& work) override;
  /// Also gives the file its name.
  void complete(const Work& work, const Views* views) override;

  void declare(const Variable& variable) override;
  void write(const std::string& path, const Extents& first, const Extents& count,
             Elements values) override;
  void write_text(const std::string& path, const std::string& text) override;
  void set_attribute(const std::string& path, const std::string& name,
                     const Attribute& value) override;

 private:
  hid_t dataset(const std::string& path);
  void flush();
  void close();

  ResultPaths paths_;
  Destination* destination_;
  hdf5::Handle file_;
  std::map<std::string, hdf5::Handle> open_;
  bool shared_ = false;  ///< whether all ranks have the file open
  Index unsynced_ = 0;   ///< values written in this extension
};

}  // namespace modejump
