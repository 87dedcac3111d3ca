#include <strata/experiments/sweep/pass.hpp>
#include <strata/experiments/sweep/runner.hpp>
#include <strata/kernel/parallel.hpp>

#include <list>
#include <thread>

namespace strata::sweep {
namespace {

/// The points of a pass all end together, and a kill loses them together. So a pass is only so wide
/// that reading is a small part of it.
std::size_t widest_pass(const Grid& grid, const Point& point) {
    const std::string& command = grid.spec().command;
    if (point.stream.empty()) {
        return 1;
    }
    if (command == "run") {
        return grid.input_at(point.index).ends_with(".strata") ? 4 : 8;
    }
    return command == "cache" ? 256 : 64;
}

/// The input without its folder, and the values.
std::string label_of(const Grid& grid, const Point& point) {
    const std::string input = grid.input_at(point.index);
    const std::string settings = grid.settings_at(point.index);
    return (grid.spec().command == "queue" ? input : input.substr(input.rfind('/') + 1)) +
           (settings.empty() ? "" : " " + settings);
}

class Runner {
public:
    Runner(const Grid& grid, Folder& folder, const Control& control)
        : grid_(grid), folder_(folder), control_(control), threads_(control.threads),
          // With every core at its disposal, the operating system shares them out best.
          permits_(threads_ == thread_count(0) ? unlimited : threads_) {}
    Runner(const Runner&) = delete;
    Runner& operator=(const Runner&) = delete;
    ~Runner() { stop_ = true; }

    void run(const std::vector<Point>& points) {
        const std::vector<std::vector<Point>> passes = passes_of(grid_, points);
        const auto threads =
            static_cast<unsigned>(std::max<std::size_t>(1, threads_ / passes.size()));
        std::size_t finished = 0;
        std::unique_lock lock(mutex_);
        for (auto next = passes.begin(); !running_.empty() || (next != passes.end() && !stop_);) {
            for (; next != passes.end() && !stop_ && has_room(); ++next) {
                Running& pass = running_.emplace_back(*next, permits_, stop_, threads);
                pass.thread = std::jthread([this, &pass] { serve(pass); });
            }
            ended_.wait_for(lock, std::chrono::milliseconds(50));
            if (control_.interrupted()) {
                stop_ = true;
            }
            double under_way = 0;
            running_.remove_if([&](const Running& pass) {
                finished += pass.ended ? pass.points.size() : 0;
                under_way += pass.ended ? 0 : pass.control.share_done * pass.width();
                return pass.ended;
            });
            if (control_.on_progress) {
                control_.on_progress(finished, (static_cast<double>(finished) + under_way) /
                                                   static_cast<double>(points.size()));
            }
        }
        if (failure_) {
            std::rethrow_exception(failure_);
        }
    }

private:
    struct Running {
        Running(const std::vector<Point>& given, Permits& permits, const std::atomic<bool>& stop,
                unsigned threads)
            : points(given), control{permits, stop, threads} {}

        double width() const { return static_cast<double>(points.size()); }

        const std::vector<Point>& points;
        PassControl control;
        bool ended = false;
        std::jthread thread;
    };

    /// A pass of timed points has a thread for each. One that only counts waits on its reading. A
    /// pass's threads wait for its slowest, and for its saving, so a second pass fills those gaps.
    bool has_room() const {
        double threads = 0;
        for (const Running& pass : running_) {
            threads += grid_.spec().command == "run" ? pass.width() : 1;
        }
        return running_.size() < threads_ && threads <= 2 * threads_;
    }

    void serve(Running& pass) {
        std::exception_ptr failure;
        try {
            const std::vector<Attempt> attempts = run_pass(grid_, pass.points, pass.control);
            for (std::size_t i = 0; i < attempts.size() && !stop_ && !control_.interrupted(); ++i) {
                const Point& point = pass.points[i];
                if (attempts[i].error.empty()) {
                    folder_.save(point, label_of(grid_, point), attempts[i].result);
                } else {
                    folder_.save_failure(point, attempts[i].error);
                }
            }
        } catch (...) {
            failure = std::current_exception();
            stop_ = true;
        }
        const std::lock_guard lock(mutex_);
        failure_ = failure_ ? failure_ : failure;
        pass.ended = true;
        ended_.notify_one();
    }

    const Grid& grid_;
    Folder& folder_;
    const Control& control_;
    unsigned threads_;
    Permits permits_;
    std::atomic<bool> stop_ = false;
    std::mutex mutex_; // guards all below
    std::condition_variable ended_;
    std::exception_ptr failure_;
    std::list<Running> running_;
};

} // namespace

std::vector<std::vector<Point>> passes_of(const Grid& grid, const std::vector<Point>& points) {
    constexpr std::uint64_t most_lines = std::uint64_t{1} << 24; // some 250 MB
    std::vector<std::vector<const Point*>> groups;
    std::map<std::string, std::size_t> places;
    for (const Point& point : points) {
        const std::size_t place = places.try_emplace(point.stream, groups.size()).first->second;
        groups.resize(places.size());
        groups[place].push_back(&point);
    }
    std::vector<std::vector<Point>> passes;
    for (const std::vector<const Point*>& group : groups) {
        const std::size_t widest = widest_pass(grid, *group[0]);
        for (std::size_t at = 0; at < group.size();) {
            // They are cut evenly, so that the last is not left with a single point.
            const std::size_t left = group.size() - at;
            const std::size_t end = at + left / ((left + widest - 1) / widest);
            std::vector<Point>& pass = passes.emplace_back();
            for (std::uint64_t lines = 0; at < end && lines < most_lines; ++at) {
                lines += pass.emplace_back(*group[at]).lines;
            }
        }
    }
    return passes;
}

void run_points(const Grid& grid, const std::vector<Point>& points, Folder& folder,
                const Control& control) {
    if (!points.empty()) {
        Runner(grid, folder, control).run(points);
    }
}

} // namespace strata::sweep
