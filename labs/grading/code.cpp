#include <strata/kernel/quantity.hpp>
#include <strata/labs/grading/code.hpp>
#include <strata/system/plugins/compiler.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <csignal>
#include <cstring>

namespace strata::labs {
namespace {

constexpr const char* library_file = "submitted.so";
constexpr Limits compile_limits{30, std::uint64_t{2} << 30, std::uint64_t{16} << 20};
constexpr std::uint64_t memory_to_run = std::uint64_t{1} << 30;
constexpr std::uint64_t output_to_run = std::uint64_t{1} << 20;
constexpr std::size_t most_quoted_lines = 12;

/// The child's error message from offset `start` on, shortened and without the path of its
/// temporary folder.
std::string message_in(const ChildResult& child, const fs::path& folder, std::size_t start) {
    std::string text = start == std::string::npos ? "" : child.errors.substr(start, 3000);
    const std::string path = folder.string() + "/";
    for (std::size_t at = 0; (at = text.find(path)) != std::string::npos;) {
        text.erase(at, path.size());
    }
    Row lines = parts_of(clean_text(text.substr(text.starts_with("strata: ") ? 8 : 0)), "\n");
    lines.resize(std::min(lines.size(), most_quoted_lines));
    return joined(lines, "\n");
}

std::string failure_of(const ChildResult& child, const Limits& limits, const fs::path& folder) {
    if (child.cause == ChildResult::Cause::time) {
        return fmt::format("ran past the limit of {} s; look for an endless loop", limits.seconds);
    }
    if (child.cause == ChildResult::Cause::output) {
        return fmt::format("printed more than the limit of {}B; take out what prints",
                           format_size(limits.output));
    }
    if (child.cause == ChildResult::Cause::signal) {
        return fmt::format("crashed ({}); {}",
                           sigdescr_np(child.code) == nullptr ? "a signal"
                                                              : sigdescr_np(child.code),
                           child.code == SIGFPE    ? "look for a division by zero"
                           : child.code == SIGABRT ? "look for a failed assertion or damaged memory"
                                                   : "look for an index or a pointer out of range");
    }
    const std::string message = message_in(child, folder, child.errors.rfind("strata: "));
    if (message.starts_with("out of memory")) {
        return fmt::format("asked for more than the limit of {}B of memory",
                           format_size(limits.memory));
    }
    return message.empty() || child.code == 0
               ? fmt::format("ended the simulator early, with status {}", child.code)
               : "failed: " + message.substr(0, 300);
}

/// Runs one test and returns its statistics. If the run fails, `failure` says why.
Values run_test(const CodeTest& test, const std::string& file, const fs::path& folder,
                const Interrupt& interrupt, std::string& failure) {
    const Confinement confinement(folder, Confinement::Work::running);
    ChildOptions options{
        split_command(test.command), folder, {test.seconds, memory_to_run, output_to_run}};
    options.confinement = &confinement;
    if (!options.words.empty() && options.words[0] == "strata") {
        options.words.erase(options.words.begin());
    }
    std::ranges::replace(options.words, file, std::string(library_file));
    options.words.insert(options.words.end(), {"--json", side_channel});
    const ChildResult child = run_child(options, interrupt);
    if (!child.succeeded() || child.side_output.empty()) {
        failure = failure_of(child, options.limits, folder);
        return {};
    }
    try {
        return parse_run_values(child.side_output).statistics;
    } catch (const std::exception&) {
        failure = "damaged the simulator's result";
        return {};
    }
}

/// The share that a run earns, and a remark on it.
std::pair<double, std::string> judge(const CodeTest& test, const Values& statistics) {
    const auto figure = [&](const std::string& name) {
        const auto found = statistics.find(name);
        return found == statistics.end() ? NAN : std::get<double>(found->second);
    };
    for (const Bound& bound : test.bounds) {
        const double value = figure(bound.statistic);
        if (std::isnan(value) || value < bound.least || value > bound.most) {
            const bool high = value > bound.most;
            return {0, fmt::format("{} is {}, and must be at {} {}. {}", bound.statistic,
                                   shown(value), high ? "most" : "least",
                                   shown(high ? bound.most : bound.least), bound.hint)};
        }
    }
    const double value = figure(test.statistic);
    if (std::isnan(value)) {
        return {0, "the result has no statistic " + test.statistic};
    }
    const double share =
        std::clamp((test.baseline - value) / (test.baseline - test.target), 0.0, 1.0) + 0.0;
    return {share, fmt::format(
                       "{} is {:.6g}, which earns {:.0f}% (nothing at {:.6g}, all at {:.6g})",
                       test.statistic, value, std::floor(100 * share), test.baseline, test.target)};
}

} // namespace

std::vector<CodeTest> tests_of(const Node& question, Edition& edition) {
    const Node* table = question.find("rows");
    std::vector<CodeTest> tests;
    for (Scope& row : table == nullptr ? std::span(&edition.top(), 1) : edition.rows(*table)) {
        const auto text = [&](const Node& owner, const char* key, const std::string& fallback) {
            return owner.find(key) == nullptr ? fallback : edition.fill(owner.at(key), row);
        };
        const auto number = [&](const Node& owner, const char* key, double fallback) {
            return owner.find(key) == nullptr ? fallback : edition.number(owner.at(key), row);
        };
        CodeTest test{text(question, "label", fmt::format("test {}", tests.size() + 1)),
                      text(question, "command", ""),
                      text(question, "statistic", ""),
                      number(question, "baseline", 0),
                      number(question, "target", 0),
                      static_cast<unsigned>(question.amount("seconds", 5, 1, 3600))};
        if (test.baseline == test.target) {
            question.at("target").refuse("equals the baseline for the ID " +
                                         quote(edition.student()));
        }
        const std::string& file = question.at("file").text;
        if (std::ranges::count(split_command(test.command), file) == 0) {
            question.at("command").refuse("must load the student's code: add --plugin " + file);
        }
        for (const Node& bound : question.each("bounds")) {
            test.bounds.push_back({bound.at("statistic").words(), number(bound, "least", -HUGE_VAL),
                                   number(bound, "most", HUGE_VAL), text(bound, "hint", "")});
        }
        test.files = edition.files_for(test.command);
        std::erase(test.files, file);
        tests.push_back(std::move(test));
    }
    return tests;
}

const CodeJudge::CompileResult& CodeJudge::build(const std::string& file,
                                                 const std::string& source) {
    CompileResult& built = [&]() -> CompileResult& {
        const std::lock_guard lock(mutex_);
        return built_[{file, source}];
    }();
    const std::lock_guard lock(built.mutex);
    if (!built.library.empty() || !built.fault.empty()) {
        return built;
    }
    const TemporaryFolder scratch;
    write_files(scratch.path(), {{file, source}});
    const Confinement confinement(scratch.path(), Confinement::Work::compiling);
    const ChildResult child = run_child({.words = {"lab", "compile", file},
                                         .folder = scratch.path(),
                                         .limits = compile_limits,
                                         .confinement = &confinement},
                                        interrupt_);
    if (child.succeeded()) {
        built.library = read_bytes(scratch.path() / library_file, compile_limits.output);
    } else if (child.cause == ChildResult::Cause::exit && !child.errors.empty()) {
        built.fault = message_in(child, scratch.path(), 0);
    } else {
        built.fault = "The compiler " + failure_of(child, compile_limits, scratch.path());
    }
    return built;
}

std::string CodeJudge::compile_error(const std::string& file, const std::string& source) {
    return build(file, source).fault;
}

std::optional<double> CodeJudge::score(const std::string& file, const std::string& source,
                                       const std::vector<CodeTest>& tests, const FileOf& file_of,
                                       Row& remarks) {
    const CompileResult& built = build(file, source);
    if (!built.fault.empty()) {
        remarks.push_back(built.fault);
        return std::nullopt;
    }
    double earned = 0;
    for (const CodeTest& test : tests) {
        const TemporaryFolder scratch;
        Files files{{library_file, built.library}};
        for (const std::string& name : test.files) {
            files[name] = file_of(name);
        }
        write_files(scratch.path(), files);
        std::string failure;
        const Values statistics = run_test(test, file, scratch.path(), interrupt_, failure);
        if (!failure.empty()) {
            remarks.push_back(fmt::format("{}: {} {}", test.label, file, failure));
            return std::nullopt;
        }
        const auto [share, remark] = judge(test, statistics);
        remarks.push_back(test.label + ": " + remark);
        earned += share;
    }
    return tests.empty() ? 0 : earned / static_cast<double>(tests.size());
}

void compile_here(const std::string& file) {
    fs::copy_file(compile_plugin(file), library_file);
}

} // namespace strata::labs
