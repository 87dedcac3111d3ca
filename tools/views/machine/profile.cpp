#include <strata/experiments/results/table.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/tools/views/machine/profile.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace strata {
namespace {

enum Event : std::uint8_t { cycles, instructions, mispredictions, first_cache };

constexpr std::size_t rows_shown = 8;
constexpr std::size_t widest_name = 44;

void add_to(std::vector<Counter>& total, const std::vector<Counter>& costs) {
    total.resize(costs.size());
    std::transform(costs.begin(), costs.end(), total.begin(), total.begin(), std::plus());
}

/// A path's end says most, and a function's start.
std::string shortened(const std::string& name, bool is_path) {
    const std::string text = is_path ? name.substr(name.rfind('/') + 1) : name;
    return text.size() <= widest_name ? text : text.substr(0, widest_name - 3) + "...";
}

template <class List>
std::string spaced(const List& list) {
    std::string text;
    for (const auto& each : list) {
        text += fmt::format("{}{}", text.empty() ? "" : " ", each);
    }
    return text;
}

} // namespace

Profile::Profile(const CodeMap& code, const std::vector<std::string>& caches, Tick first_cycle)
    : code_(code), events_{"cycles", "instructions", "mispredictions"},
      charged_until_(first_cycle) {
    for (const std::string& cache : caches) {
        events_.push_back(cache + "_misses");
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

std::string Profile::table(const std::string& heading, const Ranking& ranking) const {
    Costs total;
    for (const auto& [name, costs] : ranking) {
        add_to(total, costs);
    }
    std::vector<Row> rows{{heading, "cycles", "share", "instructions", "mispredicted"}};
    for (std::size_t event = first_cache; event < total.size(); ++event) {
        if (total[event] > 0) {
            rows[0].push_back(events_[event].substr(0, events_[event].rfind('_')) + " misses");
        }
    }
    for (const auto& [name, costs] :
         std::span(ranking).first(std::min(rows_shown, ranking.size()))) {
        Row& row = rows.emplace_back(
            Row{"  " + shortened(name, heading == "Line"), format_count(costs[cycles]),
                fmt::format("{:.1f}%", 100 * ratio(costs[cycles], total[cycles]))});
        for (std::size_t event = instructions; event < total.size(); ++event) {
            if (event < first_cache || total[event] > 0) {
                row.push_back(format_count(costs[event]));
            }
        }
    }
    return "\n" + aligned(rows, "l" + std::string(rows[0].size() - 1, 'r'));
}

std::string Profile::draw(Result& result) const {
    const Ranking functions = rank([](Address, const CodeNote& note) {
        return note.function.empty() ? "(unknown)" : note.function;
    });
    // Without a source line, an instruction stands for itself.
    bool has_lines = false;
    const Ranking lines = rank([&](Address address, const CodeNote& note) {
        has_lines |= note.line != 0;
        return note.line == 0 ? std::string(trim(fmt::format("{:#x} {}", address, note.text)))
                              : note.place();
    });
    for (const auto& [name, ranking] : {std::pair{"function", &functions}, {"line", &lines}}) {
        ResultTable& rows =
            result.tables.emplace_back(ResultTable{name + std::string("s"), events_});
        rows.columns.insert(rows.columns.begin(), name);
        for (const auto& [place, costs] : *ranking) {
            rows.cells.emplace_back(place);
            rows.cells.insert(rows.cells.end(), costs.begin(), costs.end());
        }
    }
    const bool has_functions =
        functions.size() > 1 || (!functions.empty() && functions[0].first != "(unknown)");
    return (has_functions ? table("Function", functions) : "") +
           table(has_lines ? "Line" : "Instruction", lines) +
           (has_functions && !has_lines ? "Build the program with -g to see its source lines.\n"
                                        : "");
}

void Profile::add_hottest(Result& result) const {
    constexpr std::size_t most_rows = 200;
    Result whole;
    draw(whole);
    for (ResultTable& table : whole.tables) {
        table.cells.resize(std::min(table.cells.size(), most_rows * table.columns.size()));
        result.tables.push_back(std::move(table));
    }
}

std::string Profile::callgrind(const std::string& command) const {
    std::string text = fmt::format("# callgrind format\nversion: 1\ncreator: strata {}\ncmd: "
                                   "{}\npositions: instr line\nevents: {}\n",
                                   strata_version(), quote(command), spaced(events_));
    // Names are numbered, so that one that starts with a bracket is not taken for a number.
    std::map<std::string, std::size_t> numbers;
    std::map<std::string, std::string> current;
    const auto name = [&](const std::string& field, const std::string& value) {
        if (std::exchange(current[field], "=" + value) != "=" + value) {
            const auto [entry, added] = numbers.try_emplace(field + value, numbers.size() + 1);
            text += fmt::format("{}=({}){}\n", field, entry->second,
                                !added          ? ""
                                : value.empty() ? " ???"
                                                : " " + value);
            current["fn"] = field == "fl" ? "" : current["fn"];
        }
    };
    Costs total(events_.size());
    for (const auto& [address, costs] : std::map(costs_.begin(), costs_.end())) {
        const CodeNote& note = code_.note_at(address);
        name("fl", note.file);
        name("fn", note.function);
        text += fmt::format("{:#x} {} {}\n", address, note.line, spaced(costs));
        add_to(total, costs);
    }
    return text + fmt::format("totals: {}\n", spaced(total));
}

} // namespace strata
