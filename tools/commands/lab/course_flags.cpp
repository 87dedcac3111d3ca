#include <strata/kernel/quantity.hpp>
#include <strata/tools/commands/lab/course_flags.hpp>
#include <strata/tools/output/progress.hpp>

#include <fmt/core.h>
#include <unistd.h>

namespace strata::labs {

CourseSeed seed_of(const LabOptions& options) {
    hide_seed_argument();
    if (options.seed && options.seed_file) {
        throw UsageError("give one of --seed and --seed-file, and not both");
    }
    // An unset shell variable must not turn an examination into practice.
    if (trim(options.seed.value_or(options.seed_file.value_or("none"))).empty()) {
        throw UsageError("the seed is empty; leave the flag out for the practice seed");
    }
    return {options.seed.value_or(""), options.seed_file.value_or("")};
}

std::vector<Student> students_of(const LabOptions& options) {
    if (options.student.has_value() != options.roster.empty()) {
        throw UsageError("give either --student ID or --roster FILE");
    }
    if (!options.student) {
        return read_roster(options.roster, options.id_column);
    }
    if (const std::string fault = fault_of_id(*options.student); !fault.empty()) {
        throw UsageError(fmt::format("--student: the ID {} {}", quote(*options.student), fault));
    }
    return {{std::string(trim(clean_text(*options.student)))}};
}

ExitStatus interruptible(const std::function<ExitStatus(const Interrupt&)>& command) {
    try {
        return command(catch_interrupts());
    } catch (const Interrupted&) {
        warn("interrupted; nothing was written");
        return ExitStatus::interrupted;
    }
}

ExitStatus run_on_course(const Lab& lab, const CourseSeed& seed, const LabOptions& options,
                         const std::function<void(const Course&)>& command) {
    return interruptible([&](const Interrupt& interrupt) {
        std::optional<Progress> bar;
        const auto show_progress = [&bar](std::size_t done, std::size_t total) {
            if (done == 0) {
                bar.emplace("students");
                return;
            }
            bar->update(done, static_cast<double>(done) / static_cast<double>(total));
            if (total >= 20 && 10 * done / total != 10 * (done - 1) / total &&
                isatty(STDERR_FILENO) == 0) {
                std::fputs(fmt::format("{} of {} students done\n", done, total).c_str(), stderr);
            }
            if (done == total) {
                bar.reset(); // which clears its line before the command prints
            }
        };
        command({lab, seed, interrupt, options.threads.value_or(0), show_progress, warn});
        return ExitStatus::done;
    });
}

void print(std::string_view text) {
    OutputFile out("-");
    out.write(text);
    out.commit();
}

} // namespace strata::labs
