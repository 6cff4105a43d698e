// Text as people save and type it. Every text file is decoded here and nowhere else.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace modejump::input {

using Words = std::vector<std::string>;

/// UTF-8 with "\n" line ends, from UTF-8, UTF-16, UTF-32 or Windows-1252 with any line ends.
/// Throws InputError if the bytes are not text.
std::string decode(std::string bytes);

/// The decoded content of a file or pipe of at most `most_bytes`.
std::string read_text(const std::filesystem::path& file, std::size_t most_bytes);

void replace_all(std::string& text, std::string_view from, std::string_view to);
std::string_view trimmed(std::string_view text);
std::string lower_case(std::string_view text);
/// Cut to a length that suits a message.
std::string abridged(std::string_view text);

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
constexpr bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }
constexpr bool is_name_character(char c) { return is_digit(c) || is_letter(c) || c == '_'; }
constexpr bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\n'; }

/// Without case, spaces, hyphens and underscores: the form in which names of kinds are compared.
std::string folded(std::string_view word);
/// "a, b, c"
std::string listed(const Words& words);
/// "did you mean W? " for the known word W nearest to `word`; empty if none is near.
std::string suggestion(std::string_view word, const Words& known);

}  // namespace modejump::input
