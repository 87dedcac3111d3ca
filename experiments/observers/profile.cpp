#include <strata/experiments/observers/profile.hpp>
#include <strata/experiments/results/table.hpp>
#include <strata/kernel/quantity.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace strata {

void Profile::add_to(Costs& total, const Costs& costs) {
    total.resize(costs.size());
    std::transform(costs.begin(), costs.end(), total.begin(), total.begin(), std::plus());
}

Profile::Profile(const MachineConfig& config, const CodeMap& code)
    : code_(code), events_{"cycles", "instructions", "mispredictions"},
      charged_until_(config.core.first_cycle) {
    for (const CacheConfig& cache : config.memory.caches) {
        events_.push_back(cache.name + "_misses");
    }
}

Profile::Costs& Profile::costs_of(Address instruction) {
    return costs_.try_emplace(instruction, events_.size()).first->second;
}

void Profile::on_graduate(const CommitRecord& commit) {
    Costs& costs = costs_of(commit.instruction.address);
    const Tick end = commit.times.graduate + 1;
    costs[cycles] += end - std::exchange(charged_until_, end);
    ++costs[instructions];
    costs[mispredictions] += commit.mispredicted ? 1 : 0;
}

void Profile::on_miss(std::size_t cache, Address instruction) {
    ++costs_of(instruction)[first_cache + cache];
}

template <class Name>
Profile::Ranking Profile::rank(Name name) const {
    std::map<std::string, Costs> totals;
    for (const auto& [address, costs] : costs_) {
        add_to(totals[name(address, code_.note_at(address))], costs);
    }
    Ranking ranking(totals.begin(), totals.end());
    std::stable_sort(ranking.begin(), ranking.end(), [](const auto& a, const auto& b) {
        return a.second[cycles] > b.second[cycles];
    });
    return ranking;
}

Profile::Ranking Profile::functions() const {
    return rank([](Address, const CodeNote& note) {
        return note.function.empty() ? "(unknown)" : note.function;
    });
}

Profile::Ranking Profile::lines() const {
    return rank([](Address address, const CodeNote& note) {
        return note.line == 0 ? std::string(trim(fmt::format("{:#x} {}", address, note.text)))
                              : note.place();
    });
}

bool Profile::has_source_lines() const {
    return std::ranges::any_of(
        costs_, [this](const auto& each) { return code_.note_at(each.first).line != 0; });
}

void Profile::add_tables(Result& result, std::size_t most_rows) const {
    for (const auto& [name, ranking] : {std::pair{"function", functions()}, {"line", lines()}}) {
        ResultTable& table =
            result.tables.emplace_back(ResultTable{name + std::string("s"), events_});
        table.columns.insert(table.columns.begin(), name);
        for (const auto& [place, costs] :
             std::span(ranking).first(std::min(most_rows, ranking.size()))) {
            table.cells.emplace_back(place);
            table.cells.insert(table.cells.end(), costs.begin(), costs.end());
        }
    }
}

} // namespace strata
