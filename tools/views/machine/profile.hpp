/// Charges cycles, misses and mispredictions to functions and source lines.
#pragma once

#include <strata/cpu/observer.hpp>
#include <strata/experiments/results/result.hpp>

#include <map>

namespace strata {

/// An instruction has the cycles since the one before it graduated, so the profile's add up to the
/// run's. A miss is a line that it had a cache fetch.
class Profile final : public PipelineObserver {
public:
    Profile(const CodeMap& code, const std::vector<std::string>& caches, Tick first_cycle);

    void on_graduate(const CommitRecord& commit) override;
    void on_miss(std::size_t cache, Address instruction);

    /// The top functions and lines. All of them go into `result`.
    std::string draw(Result& result) const;

    /// Adds to `result` as many of them as a page needs.
    void add_hottest(Result& result) const;

    /// For KCachegrind.
    std::string callgrind(const std::string& command) const;

private:
    using Costs = std::vector<Counter>; // by `events_`
    using Ranking = std::vector<std::pair<std::string, Costs>>;

    Costs& costs_of(Address instruction);
    template <class Name>
    Ranking rank(Name name) const;
    std::string table(const std::string& heading, const Ranking& ranking) const;

    const CodeMap& code_;
    std::vector<std::string> events_;
    std::unordered_map<Address, Costs> costs_;
    Tick charged_until_;
};

} // namespace strata
