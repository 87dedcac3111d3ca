/// Warnings about a sweep's folder and cluster, which are no part of its stored result.
#pragma once

#include <strata/experiments/experiment.hpp>

#include <mutex>
#include <utility>

namespace strata::sweep {

/// Several threads may use it at once.
class Notices {
public:
    void add(std::string notice) {
        const std::lock_guard lock(mutex_);
        sink_ ? sink_(notice) : kept_.push_back(std::move(notice));
    }

    /// Those so far and all later ones go to `sink`. With an empty one, they are kept again.
    void send_to(const experiments::TextSink& sink) {
        const std::lock_guard lock(mutex_);
        sink_ = sink;
        if (sink_) {
            std::ranges::for_each(std::exchange(kept_, {}), sink_);
        }
    }

    /// Once no thread adds any more.
    const std::vector<std::string>& kept() const { return kept_; }

private:
    std::mutex mutex_;
    experiments::TextSink sink_;
    std::vector<std::string> kept_;
};

} // namespace strata::sweep
