/// Splits the text of a GPSS model into lines, words and operands, and tells its dialect.
#pragma once

#include <strata/queueing/gpss/language/keywords.hpp>

#include <optional>

namespace strata::gpss {

/// Whether some line of the text has a verb that nearly every GPSS model uses.
bool looks_like_model(std::string_view content);

bool among(std::string_view word, std::initializer_list<std::string_view> words);

/// Tells the dialect from the text. Returns nothing if the text has no sign of either.
std::optional<Dialect> detect_dialect(std::string_view text);

/// Splits a text into lines, which may end in LF, CR or CR LF.
std::vector<std::string_view> lines_of(std::string_view text);

/// Splits a line at blanks.
std::vector<std::string_view> words_of(std::string_view line);

/// Splits the text at each `mark` that is outside parentheses.
std::vector<std::string> parts_of(std::string_view text, char mark);

std::string upper_case(std::string_view text);

inline bool is_digit(char c) {
    return c >= '0' && c <= '9';
}
inline bool is_letter(char c) {
    return (c >= 'A' && c <= 'Z') || (c >= 'a' && c <= 'z');
}
inline bool is_name_part(char c) {
    return is_letter(c) || is_digit(c) || c == '_';
}
bool is_name(std::string_view word);
bool is_whole_number(std::string_view word);

} // namespace strata::gpss
