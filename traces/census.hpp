/// Counts what a stream of records is made of.
#pragma once

#include <strata/kernel/statistics.hpp>
#include <strata/traces/records.hpp>

#include <unordered_set>

namespace strata {

/// Its memory grows with the footprint of the code and the data, not with the length.
class Census {
public:
    explicit Census(StreamKind kind) : kind_(kind) {}

    void add(Records records);

    /// Statistics named `trace.*`. The first is the number of records.
    std::vector<Statistic> read() const;

private:
    /// A set of numbers, most of which come again soon.
    class Distinct {
    public:
        void add(std::uint64_t number) {
            // A place starts out with 0, which stands for the number that is one below it.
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
    Distinct addresses_;
    Distinct pages_;
};

} // namespace strata
