/// Each access as a student works it by hand.
#pragma once

#include <strata/memory/counting/counting_cache.hpp>

namespace strata {

/// What an access causes in the levels below is listed under it.
class Explanation final : public AccessObserver {
public:
    using Sink = std::function<void(std::string_view text)>;

    /// Writes how each cache splits an address, and the heading.
    Explanation(const CountingConfig& config, bool decimal, Sink sink);

    void on_begin() override;
    void on_end(const CountingCache& cache, const AccessEvent& event) override;
    void on_removed(const CountingCache& cache, Block block) override;

private:
    using Cells = std::array<std::string, 10>;

    std::string line(const Cells& cells) const;
    std::string set_text(const CountingCache& cache, SetIndex set) const;
    void flush_if_done();

    bool decimal_;
    bool classified_;
    Sink sink_;
    std::size_t level_width_ = 5;
    std::uint64_t number_ = 0;
    std::vector<std::string> lines_; // of the access under way, in the order of their beginnings
    std::vector<std::size_t> open_;
};

} // namespace strata
