/// Compiles students' plug-ins and scores them, each step in a confined process of its own.
#pragma once

#include <strata/labs/authoring/edition.hpp>
#include <strata/labs/authoring/form.hpp>

#include <functional>
#include <mutex>

namespace strata::labs {

/// The tests of a code question, on the traces of `edition`.
std::vector<CodeTest> tests_of(const Node& question, Edition& edition);

/// A judge may be shared by any number of threads, and compiles each distinct source only once.
class CodeJudge {
public:
    /// Returns the content of a file that a test names.
    using FileOf = std::function<std::string(const std::string&)>;

    explicit CodeJudge(const Interrupt& interrupt) : interrupt_(interrupt) {}

    /// Returns why the source does not compile, or an empty string if it does.
    std::string compile_error(const std::string& file, const std::string& source);

    /// Returns the share of the points that the source earns, or nothing if it fails to compile or
    /// to run.
    std::optional<double> score(const std::string& file, const std::string& source,
                                const std::vector<CodeTest>& tests, const FileOf& file_of,
                                Row& remarks);

private:
    struct CompileResult {
        std::mutex mutex;
        std::string library;
        std::string fault; // either this or `library` is set after compiling
    };

    const CompileResult& build(const std::string& file, const std::string& source);

    const Interrupt& interrupt_;
    std::mutex mutex_;
    std::map<std::pair<std::string, std::string>, CompileResult> built_;
};

/// Compiles a source in the working folder. The confined child of `CodeJudge` calls this.
void compile_here(const std::string& file);

} // namespace strata::labs
