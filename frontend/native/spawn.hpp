/// Starts another program, with no shell.
#pragma once

#include <sys/types.h>

#include <optional>
#include <string>
#include <vector>

namespace strata {

/// The child gets the parent's descriptor `from` as its descriptor `to`, or /dev/null if `from` is
/// `nothing`.
struct Redirection {
    static constexpr int nothing = -1;

    int from;
    int to;
};

/// Starts the program that the first word names, searching PATH. The child's environment lacks the
/// variables whose names start with `hidden`. On failure, returns nothing and sets `errno`.
std::optional<pid_t> spawn(std::vector<std::string> words,
                           const std::vector<Redirection>& redirections,
                           std::string_view hidden = {});

struct ProcessOutput {
    bool succeeded = false;
    std::string output;
    std::string errors;
};

/// Like `spawn`, but gives the program no input, waits for it to end, and returns what it printed.
std::optional<ProcessOutput> run_to_end(std::vector<std::string> words,
                                        std::string_view hidden = {});

/// Returns the null-terminated array of pointers that `exec` takes.
std::vector<char*> pointers_to(std::vector<std::string>& words);

} // namespace strata
