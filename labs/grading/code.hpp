/// Compiles students' plug-ins and scores them, each step in a confined process of its own.
#pragma once

#include <strata/labs/authoring/edition.hpp>
#include <strata/labs/authoring/form.hpp>

#include <functional>
#include <mutex>

namespace strata::labs {

/// The tests of a question of code, on the traces of `edition`.
std::vector<CodeTest> tests_of(const Node& question, Edition& edition);

/// Any number of threads may share one. It compiles a source only once.
class CodeJudge {
public:
    /// The content of a file that a test names.
    using FileOf = std::function<std::string(const std::string&)>;

    explicit CodeJudge(const Interrupt& interrupt) : interrupt_(interrupt) {}

    /// Why it does not compile; nothing if it does.
    std::string fault_of(const std::string& file, const std::string& source);

    /// The share of the points that it earns, or nothing if it fails to compile or to run.
    std::optional<double> score(const std::string& file, const std::string& source,
                                const std::vector<CodeTest>& tests, const FileOf& file_of,
                                Row& remarks);

private:
    struct Built {
        std::mutex mutex;
        std::string library;
        std::string fault; // one of the two is set once it has been compiled
    };

    const Built& build(const std::string& file, const std::string& source);

    const Interrupt& interrupt_;
    std::mutex mutex_;
    std::map<std::pair<std::string, std::string>, Built> built_;
};

/// What the confined process does with a source in its folder.
void compile_here(const std::string& file);

} // namespace strata::labs
