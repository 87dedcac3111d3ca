#include <strata/frontend/replay.hpp>
#include <strata/tools/dinero/command.hpp>
#include <strata/tools/dinero/report.hpp>
#include <strata/tools/output/progress.hpp>
#include <strata/traces/reference_view.hpp>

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

/// Passes records to the hierarchy as the options that count and watch them say.
class Driver {
public:
    Driver(const Options& options, OutputFile& out)
        : options_(options), out_(out), hierarchy_(options.hierarchy()),
          to_skip_(options.skip_count), on_(options.on_trigger == 0) {}

    /// Returns false once a record has come beyond the most.
    bool feed(Records records) {
        to_skip_ -= records.take(to_skip_).size();
        while (!records.empty()) {
            const Address trigger = on_ ? options_.off_trigger : options_.on_trigger;
            const auto& all = records.references;
            const auto found =
                trigger == 0 ? all.end()
                             : std::find_if(all.begin(), all.end(), [&](const Reference& each) {
                                   return each.address == trigger;
                               });
            const Records stretch = records.take(static_cast<std::size_t>(found - all.begin()));
            if (on_ && !simulate(stretch)) {
                return false;
            }
            if (!records.take(1).empty()) {
                on_ = !on_;
                triggered_ = true;
            }
        }
        return true;
    }

    void finish() {
        if (to_skip_ > 0) {
            warn("the trace ended within -skipcount");
        }
        if (!triggered_ && (options_.on_trigger != 0 || options_.off_trigger != 0)) {
            warn("no record has a trigger's address");
        }
        hierarchy_.finish();
        out_.write("---Simulation complete.\n" + report(options_, hierarchy_) +
                   "---Execution complete.\n");
    }

private:
    std::uint64_t until(std::uint64_t period) const {
        return period == 0 ? Range{}.most : period - simulated_ % period;
    }
    bool ends(std::uint64_t period) const { return period != 0 && simulated_ % period == 0; }

    bool simulate(Records records) {
        while (!records.empty()) {
            if (options_.max_count != 0 && simulated_ == options_.max_count) {
                out_.write("---Maximum address count exceeded.\n");
                return false;
            }
            const Records part =
                records.take(std::min({until(options_.max_count), until(options_.stat_interval),
                                       until(options_.flush_count)}));
            hierarchy_.feed(part);
            simulated_ += part.size();
            if (ends(options_.stat_interval)) {
                out_.write(report(options_, hierarchy_));
            }
            if (ends(options_.flush_count)) {
                hierarchy_.copy_back_all();
                hierarchy_.invalidate_all();
            }
        }
        return true;
    }

    const Options& options_;
    OutputFile& out_;
    CountingHierarchy hierarchy_;
    std::uint64_t to_skip_;
    std::uint64_t simulated_ = 0;
    bool on_;
    bool triggered_ = false;
};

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
        warn(trace.assumption() + ", in `strata trace convert`");
    }
    // Scripts may pass over the banner by its six lines.
    out.write(
        fmt::format("---Dinero IV's report layout, from Strata {}\n---\n---\n---\n---\n---\n\n"
                    "---Summary of options (-help option gives usage "
                    "information).\n\n{}\n---Simulation begins.\n",
                    strata_version(), options.summary()));
    const std::atomic<bool>& interrupt = catch_interrupts();
    Driver driver(options, out);
    {
        Progress progress(options.max_count, trace.file());
        Replay replay(trace, &interrupt);
        ReferenceView view(trace.traits(), options.hierarchy().line_bits());
        std::uint64_t done = 0;
        for (Records records;
             !(records = replay.next()).empty() && driver.feed(view.of(records));) {
            progress.update(done += records.size());
        }
    }
    if (interrupt) {
        out.write("---Interrupted: these counts are partial.\n");
    }
    driver.finish();
    out.commit();
    return interrupt ? ExitStatus::interrupted : ExitStatus::done;
}

} // namespace strata::dinero
