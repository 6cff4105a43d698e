// The sink that keeps a result as arrays in memory, on a single rank.
#pragma once

#include <map>
#include <memory>
#include <string>

#include "io/output/sink.hpp"
#include "solvers/problem/array.hpp"

namespace modejump {

class MemorySink : public Sink {
 public:
  struct Kept {
    Variable variable;
    /// Of the variable's type, the last dimension fastest. They may outlive the sink.
    std::shared_ptr<Array> values;
  };
  using Attributes = std::map<std::string, Attribute>;

  /// All by path.
  const std::map<std::string, Kept>& arrays() const { return arrays_; }
  const std::map<std::string, std::string>& texts() const { return texts_; }
  const std::map<std::string, Attributes>& attributes() const { return attributes_; }

  void declare(const Variable& variable) override;
  /// The block must be whole rows.
  void write(const std::string& path, const Extents& first, const Extents& count,
             Elements values) override;
  void write_text(const std::string& path, const std::string& text) override {
    texts_[path] = text;
  }
  void set_attribute(const std::string& path, const std::string& name,
                     const Attribute& value) override {
    attributes_[path][name] = value;
  }
  bool is_in_memory() const override { return true; }
  std::span<double> row(const std::string& path, Index index) override;

 private:
  std::map<std::string, Kept> arrays_;
  std::map<std::string, std::string> texts_;
  std::map<std::string, Attributes> attributes_;
};

}  // namespace modejump
