/// Counts what a stream of records is made of.
#pragma once

#include <strata/kernel/statistics.hpp>
#include <strata/traces/records.hpp>

#include <unordered_set>

namespace strata {

/// A census needs memory in proportion to the footprint of the code and data, not to the stream's
/// length.
class Census {
public:
    explicit Census(StreamKind kind) : kind_(kind) {}

    void add(Records records);

    /// Returns the `trace.*` statistics, of which the first is the number of records.
    std::vector<Statistic> read() const;

private:
    /// Counts distinct numbers. A direct-mapped filter of recent ones saves most look-ups in the
    /// hash set.
    class DistinctCounter {
    public:
        void add(std::uint64_t number) {
            // A slot holds its number plus one, so 0 means empty. The largest number wraps to 0,
            // and always misses.
            std::uint64_t& recent = recent_[number % recent_.size()];
            if (recent != number + 1 || recent == 0) {
                recent = number + 1;
                all_.insert(number);
            }
        }
        std::uint64_t size() const { return all_.size(); }

    private:
        std::vector<std::uint64_t> recent_ = std::vector<std::uint64_t>(std::size_t{1} << 14);
        std::unordered_set<std::uint64_t> all_;
    };

    StreamKind kind_;
    Counter records_ = 0;
    std::array<Counter, reference_kinds> references_{};
    Counter taken_ = 0;
    std::array<Counter, instruction_classes> classes_{};
    std::array<Counter, branch_kinds> branches_{};
    DistinctCounter addresses_;
    DistinctCounter pages_;
};

} // namespace strata
