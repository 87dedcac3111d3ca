#include <strata/kernel/parallel.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/tools/commands/lab/course.hpp>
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

void for_students(std::size_t count, const LabOptions& options, const Interrupt& interrupt,
                  const std::function<void(std::size_t)>& work) {
    Progress progress("students");
    const bool in_lines = isatty(STDERR_FILENO) == 0 && count >= 20;
    std::mutex mutex;
    std::size_t done = 0;
    in_parallel(count, thread_count(options.threads.value_or(0)), [&](std::size_t i) {
        if (interrupt) {
            throw Interrupted();
        }
        work(i);
        const std::lock_guard lock(mutex);
        ++done;
        progress.update(done, static_cast<double>(done) / static_cast<double>(count));
        if (in_lines && 10 * done / count != 10 * (done - 1) / count) {
            std::fputs(fmt::format("{} of {} students done\n", done, count).c_str(), stderr);
        }
    });
}

void require_compiler(Assignment& assignment, CodeJudge& judge) {
    const Files solution = assignment.solution();
    for (const auto& [file, starter] : assignment.starter_code()) {
        if (const std::string fault = judge.fault_of(file, solution.at(file)); !fault.empty()) {
            throw Error(
                "the lab's own solution does not compile here, so no code can be marked:\n" +
                fault);
        }
    }
}

ExitStatus interruptible(const std::function<ExitStatus(const Interrupt&)>& command) {
    try {
        return command(catch_interrupts());
    } catch (const Interrupted&) {
        warn("interrupted; nothing was written");
        return ExitStatus::interrupted;
    }
}

void print(std::string_view text) {
    OutputFile out("-");
    out.write(text);
    out.commit();
}

} // namespace strata::labs
