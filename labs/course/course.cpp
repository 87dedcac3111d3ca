#include <strata/kernel/parallel.hpp>
#include <strata/labs/course/course.hpp>

#include <mutex>

namespace strata::labs {

void Course::for_students(std::size_t count, const std::function<void(std::size_t)>& work) const {
    std::mutex mutex;
    std::size_t done = 0;
    on_progress(done, count);
    in_parallel(count, thread_count(threads), [&](std::size_t i) {
        if (interrupt) {
            throw Interrupted();
        }
        work(i);
        const std::lock_guard lock(mutex);
        on_progress(++done, count);
    });
}

void require_compiler(Assignment& assignment, CodeJudge& judge) {
    const Files solution = assignment.solution();
    for (const auto& [file, starter] : assignment.starter_code()) {
        if (const std::string fault = judge.compile_error(file, solution.at(file));
            !fault.empty()) {
            throw Error(
                "the lab's own solution does not compile here, so no code can be marked:\n" +
                fault);
        }
    }
}

} // namespace strata::labs
