/// Output files that appear whole or not at all, and never replace an input.
#pragma once

#include <deque>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace strata {

/// Whoever read standard output has gone, as `head` does. That is no failure.
class ReaderGone : public std::exception {};

/// Writes beside its destination, and takes that name only on `commit`. Standard output ("-"),
/// devices and pipes are written directly. Throws `Error`.
class OutputFile {
public:
    explicit OutputFile(std::string path);
    OutputFile(const OutputFile&) = delete;
    OutputFile& operator=(const OutputFile&) = delete;
    ~OutputFile();

    void write(std::string_view text);

    /// Writes out what is buffered.
    void flush();
    void commit();

private:
    [[noreturn]] void fail() const;

    std::string path_;
    std::filesystem::path destination_;
    std::string temporary_; // its name until then, if it has one
    int descriptor_ = -1;
    std::string buffer_;
};

/// All that one command writes. Files are opened before the work, so that a bad path costs no time.
class Outputs {
public:
    explicit Outputs(std::vector<std::string> inputs) : inputs_(std::move(inputs)) {}

    /// Null if `path` is empty. Refuses an input, and a path that is an output already.
    OutputFile* open(const std::string& path);

    /// For the report that people read: standard output, or null if data goes there. Call it after
    /// every `open`.
    OutputFile* text();

    void commit();

private:
    std::vector<std::string> inputs_;
    std::vector<std::string> paths_;
    std::deque<OutputFile> files_;
    bool uses_standard_output_ = false;
};

} // namespace strata
