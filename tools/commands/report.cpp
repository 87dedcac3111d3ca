#include <strata/experiments/results/saved_result.hpp>
#include <strata/tools/commands/report.hpp>
#include <strata/tools/report/page.hpp>

#include <fmt/core.h>

namespace strata {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t most_results = 100;

bool is_folder(const std::string& path) {
    std::error_code ignored;
    return fs::is_directory(path, ignored);
}

std::string usual_output(const std::vector<std::string>& results) {
    const std::string& first = results.front();
    std::error_code ignored;
    if (results.size() == 1 && is_folder(first)) {
        return fs::path(first) / "report.html";
    }
    if (results.size() == 1 && fs::is_regular_file(first, ignored) && !first.starts_with("/dev/")) {
        return fs::path(first).replace_extension(".html");
    }
    return "report.html";
}

} // namespace

ExitStatus report_command(const ReportOptions& options) {
    if (options.results.size() > most_results) {
        throw UsageError(fmt::format("a page takes at most {} results, and there are {}; "
                                     "`strata sweep` puts many runs into one",
                                     most_results, options.results.size()));
    }
    std::deque<Result> results;
    std::vector<report::NamedResult> named;
    std::vector<std::string> inputs;
    for (const std::string& path : options.results) {
        inputs.push_back(is_folder(path) ? (fs::path(path) / "sweep.json").string() : path);
        if (std::error_code ignored; is_folder(path) && !fs::exists(inputs.back(), ignored)) {
            throw Error(path + ": this folder holds no sweep.json; give the folder of a sweep that "
                               "has ended, or a file that --json wrote");
        }
        named.push_back({display_name(path), &results.emplace_back(load_result(path))});
    }
    const std::string path =
        options.output.empty() ? usual_output(options.results) : options.output;
    Outputs outputs(inputs);
    outputs.open(path)->write(report::page_of(named));
    if (OutputFile* const text = outputs.text()) {
        text->write(fmt::format("Wrote {}\n", path));
    }
    outputs.commit();
    return ExitStatus::done;
}

} // namespace strata
