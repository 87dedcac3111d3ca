/// The errors that end a run, each with a message that names the place, the cause and the way out.
#pragma once

#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace strata {

/// Bad input or a failed run.
class Error : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// A command that was put together wrongly.
class UsageError : public Error {
public:
    using Error::Error;
};

/// `text` in quotes, cut short and with control bytes escaped, so that it is safe on a terminal.
std::string quote(std::string_view text);

/// `; did you mean "x"?` for the candidate that `word` most likely misspells, or nothing.
std::string suggestion(std::string_view word, const std::vector<std::string>& candidates);

/// "a, b or c".
std::string alternatives(const std::vector<std::string>& words);

/// The operating system's words for the current `errno`.
std::string system_reason();

} // namespace strata
