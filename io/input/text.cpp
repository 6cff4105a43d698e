#include "io/input/text.hpp"

#include <fmt/core.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <cstring>
#include <memory>
#include <numeric>

#include "solvers/problem/errors.hpp"

namespace modejump::input {
namespace {

using namespace std::string_view_literals;

constexpr const char* not_text =
    "this is not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8 text";

bool is_ascii(char c) { return static_cast<unsigned char>(c) < 0x80; }

/// Converts to UTF-8.
class Converter {
 public:
  explicit Converter(const char* encoding) : opened_(iconv_open("UTF-8", encoding)) {
    if (reinterpret_cast<std::intptr_t>(opened_) == -1) throw InputError(not_text);
  }
  Converter(const Converter&) = delete;
  Converter& operator=(const Converter&) = delete;
  ~Converter() { iconv_close(opened_); }

  /// False if the bytes are not valid in the encoding.
  bool append(char* bytes, std::size_t count, std::string& text) {
    while (count > 0) {
      char* to = block_.data();
      std::size_t room = block_.size();
      iconv(opened_, &bytes, &count, &to, &room);
      if (to == block_.data()) return false;
      text.append(block_.data(), to);
    }
    return true;
  }

 private:
  iconv_t opened_;
  std::array<char, 16384> block_{};
};

std::string to_utf8(std::string& bytes, const char* encoding) {
  std::string text;
  text.reserve(bytes.size() + bytes.size() / 16);
  if (!Converter(encoding).append(bytes.data(), bytes.size(), text)) throw InputError(not_text);
  return text;
}

/// Looks only at the runs that are not ASCII: a large table may have one degree sign.
bool is_utf8(std::string& bytes) {
  if (std::all_of(bytes.begin(), bytes.end(), is_ascii)) return true;
  Converter converter("UTF-8");
  std::string ignored;
  for (auto at = bytes.begin();
       (at = std::find_if_not(at, bytes.end(), is_ascii)) != bytes.end();) {
    const auto end = std::find_if(at, bytes.end(), is_ascii);
    ignored.clear();
    if (!converter.append(&*at, end - at, ignored)) return false;
    at = end;
  }
  return true;
}

/// The wide encoding that a byte-order mark or an ASCII first character reveals, if any.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.size() < 2) return nullptr;
  if (bytes.starts_with("\xFF\xFE") || bytes[1] == '\0') return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF") || bytes[0] == '\0') return "UTF-16BE";
  return nullptr;
}

/// Insertions, deletions, replacements and swaps of neighbours that turn `a` into `b`.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::vector<std::size_t>> cost(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  std::iota(cost[0].begin(), cost[0].end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    cost[i][0] = i;
    for (std::size_t k = 1; k <= b.size(); ++k) {
      cost[i][k] = std::min({cost[i - 1][k] + 1, cost[i][k - 1] + 1,
                             cost[i - 1][k - 1] + (a[i - 1] == b[k - 1] ? 0 : 1)});
      if (i > 1 && k > 1 && a[i - 1] == b[k - 2] && a[i - 2] == b[k - 1]) {
        cost[i][k] = std::min(cost[i][k], cost[i - 2][k - 2] + 1);
      }
    }
  }
  return cost.back().back();
}

}  // namespace

std::string decode(std::string bytes) {
  const char* encoding = wide_encoding(bytes);
  if (encoding == nullptr && !is_utf8(bytes)) encoding = "WINDOWS-1252";
  std::string text = encoding == nullptr ? std::move(bytes) : to_utf8(bytes, encoding);
  if (text.find('\0') != std::string::npos) throw InputError(not_text);
  // The second is a UTF-8 mark in a file that went on in Windows-1252.
  for (const auto mark : {"\uFEFF"sv, "\u00EF\u00BB\u00BF"sv}) {
    while (text.starts_with(mark)) text.erase(0, mark.size());
  }
  if (text.ends_with('\x1A')) text.pop_back();  // the end-of-file mark of DOS
  replace_all(text, "\r\r\n", "\n");            // Python's csv module writes this on Windows
  replace_all(text, "\r\n", "\n");
  replace_all(text, "\r", "\n");
  return text;
}

std::string read_text(const std::filesystem::path& file, std::size_t most_bytes) {
  const auto fail = [&](std::string_view cause) {
    throw InputError(fmt::format("cannot read {}: {}", file.string(), cause));
  };
  const auto require_within_limit = [&](std::size_t size) {
    if (size <= most_bytes) return;
    fail(fmt::format("it is over the limit of {} MiB; put large data in a .npy or HDF5 file",
                     most_bytes >> 20));
  };
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> stream(std::fopen(file.c_str(), "rb"),
                                                               std::fclose);
  if (!stream) fail(fmt::format("{}; check the path", std::strerror(errno)));
  std::string bytes;
  if (is_regular_file(file)) {
    require_within_limit(file_size(file));
    bytes.reserve(file_size(file));
  }
  std::array<char, 16384> block{};
  while (const std::size_t count = std::fread(block.data(), 1, block.size(), stream.get())) {
    bytes.append(block.data(), count);
    require_within_limit(bytes.size());
    // No encoding has so many zeros in a row, so a large binary file need not be read on.
    if (bytes.size() == count && bytes.find(std::string(8, '\0')) != std::string::npos) break;
  }
  if (std::ferror(stream.get()) != 0) fail(fmt::format("{}; name a file", std::strerror(errno)));
  try {
    return decode(std::move(bytes));
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", file.string(), error.what()));
  }
}

void replace_all(std::string& text, std::string_view from, std::string_view to) {
  auto at = text.find(from);
  if (at == std::string::npos) return;
  // A text that shrinks is its own source, so that a large file is not held twice.
  const std::string original = to.size() > from.size() ? text : std::string();
  const std::string_view source = original.empty() ? text : original;
  std::size_t length = at;
  while (at < source.size()) {
    const std::size_t start = at + from.size();
    at = std::min(source.find(from, start), source.size());
    for (const std::string_view piece : {to, source.substr(start, at - start)}) {
      if (length + piece.size() > text.size()) text.resize(length + piece.size());
      std::char_traits<char>::move(&text[length], piece.data(), piece.size());
      length += piece.size();
    }
  }
  text.resize(length);
}

std::string_view trimmed(std::string_view text) {
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

std::string lower_case(std::string_view text) {
  std::string result(text);
  for (char& c : result) {
    if (c >= 'A' && c <= 'Z') c += 'a' - 'A';
  }
  return result;
}

std::string abridged(std::string_view text) {
  std::size_t length = 100;
  if (text.size() <= length) return std::string(text);
  while (length > 0 && (text[length] & 0xC0) == 0x80) --length;  // not within a character
  return std::string(text.substr(0, length)) + "...";
}

std::string folded(std::string_view word) {
  std::string result = lower_case(word);
  for (const char* joint : {" ", "-", "_", "\u2013", "\u00A0"}) replace_all(result, joint, "");
  return result;
}

std::string listed(const Words& words) {
  std::string list;
  for (const std::string& word : words) list += (list.empty() ? "" : ", ") + word;
  return list;
}

std::string suggestion(std::string_view word, const Words& known) {
  const std::string typed = folded(abridged(word));
  const std::string* nearest = nullptr;
  std::size_t least = typed.size() / 3 + 2;
  for (const std::string& candidate : known) {
    const std::string form = folded(abridged(candidate));
    std::size_t distance = edit_distance(typed, form);
    if (typed.size() >= 3 && form.starts_with(typed)) distance = std::min<std::size_t>(distance, 2);
    if (distance >= least || distance >= std::max(typed.size(), form.size())) continue;
    least = distance;
    nearest = &candidate;
  }
  return nearest == nullptr ? "" : fmt::format("did you mean {}? ", *nearest);
}

}  // namespace modejump::input
