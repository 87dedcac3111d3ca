#include <strata/tools/dinero/command.hpp>
#include <strata/tools/dinero/report.hpp>
#include <strata/tools/output/progress.hpp>

#include <fmt/core.h>

#include <algorithm>

namespace strata::dinero {
namespace {

std::string format_of(char informat) {
    const std::map<char, std::string> formats{
        {0, ""}, {'D', "xdin"}, {'d', "din"}, {'b', "dinero-binary"}};
    if (!formats.contains(informat)) {
        throw Error(fmt::format("dinero: -informat {}: SGI's pixie formats are not read; convert "
                                "the trace to extended din",
                                informat));
    }
    return formats.at(informat);
}

} // namespace

ExitStatus command(const std::vector<std::string>& words) {
    const Options options = Options::parse(words);
    OutputFile out("-");
    if (options.help) {
        out.write(help_text());
        out.commit();
        return ExitStatus::done;
    }
    Trace trace("-", {.format = format_of(options.informat)});
    if (!trace.assumption().empty()) {
        const bool names_flag = trace.assumption().find("--format") != std::string::npos;
        warn(trace.assumption() + (names_flag ? " (`strata trace convert` takes --format)" : ""));
    }
    // Scripts may pass over the banner by its six lines.
    out.write(
        fmt::format("---Dinero IV's report layout, from Strata {}\n---\n---\n---\n---\n---\n\n"
                    "---Summary of options (-help option gives usage "
                    "information).\n\n{}\n---Simulation begins.\n",
                    strata_version(), options.summary()));
    const std::atomic<bool>& interrupt = catch_interrupts();
    experiments::DineroRun run(options.hierarchy(), options, [&](const CountingHierarchy& so_far) {
        out.write(report(options, so_far));
    });
    std::vector<std::string> warnings;
    {
        Progress progress("records");
        warnings = run.run(trace, {1, &interrupt, progress.updater()});
    }
    std::ranges::for_each(warnings, warn);
    if (run.exceeded()) {
        out.write("---Maximum address count exceeded.\n");
    }
    if (interrupt) {
        out.write("---Interrupted: these counts are partial.\n");
    }
    out.write("---Simulation complete.\n" + report(options, run.hierarchy()) +
              "---Execution complete.\n");
    out.commit();
    return interrupt ? ExitStatus::interrupted : ExitStatus::done;
}

} // namespace strata::dinero
