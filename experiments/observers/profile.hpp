/// Charges cycles, misses and mispredictions to functions and source lines.
#pragma once

#include <strata/cpu/observer.hpp>
#include <strata/experiments/results/result.hpp>
#include <strata/system/machine/machine.hpp>

#include <map>

namespace strata {

/// An instruction has the cycles since the one before it graduated, so the profile's add up to the
/// run's. A miss is a line that it had a cache fetch.
class Profile final : public PipelineObserver {
public:
    /// The places in `Costs`. Each cache's misses follow from `first_cache` on.
    enum Event : std::uint8_t { cycles, instructions, mispredictions, first_cache };
    using Costs = std::vector<Counter>;
    /// Places with their costs, the most cycles first.
    using Ranking = std::vector<std::pair<std::string, Costs>>;

    static constexpr std::size_t rows_for_a_page = 200;

    Profile(const MachineConfig& config, const CodeMap& code);

    void on_graduate(const CommitRecord& commit) override;
    void on_miss(std::size_t cache, Address instruction);

    /// The name of each place in `Costs`.
    const std::vector<std::string>& events() const { return events_; }
    const std::unordered_map<Address, Costs>& costs_by_pc() const { return costs_; }

    Ranking functions() const;
    /// An instruction with no source line stands for itself.
    Ranking lines() const;
    bool has_source_lines() const;

    /// Adds those two rankings as the tables `functions` and `lines`.
    void add_tables(Result& result, std::size_t most_rows = ~std::size_t{0}) const;

    static void add_to(Costs& total, const Costs& costs);

private:
    Costs& costs_of(Address instruction);
    template <class Name>
    Ranking rank(Name name) const;

    const CodeMap& code_;
    std::vector<std::string> events_;
    std::unordered_map<Address, Costs> costs_;
    Tick charged_until_;
};

} // namespace strata
