#include <strata/experiments/results/table.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/tools/views/machine/profile_summary.hpp>

#include <fmt/core.h>

namespace strata {
namespace {

constexpr std::size_t rows_shown = 8;
constexpr std::size_t widest_name = 44;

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

std::string ranking_text(const Profile& profile, const std::string& heading,
                         const Profile::Ranking& ranking) {
    using enum Profile::Event;
    Profile::Costs total;
    for (const auto& [name, costs] : ranking) {
        Profile::add_to(total, costs);
    }
    std::vector<Row> rows{{heading, "cycles", "share", "instructions", "mispredicted"}};
    for (std::size_t event = first_cache; event < total.size(); ++event) {
        if (total[event] > 0) {
            rows[0].push_back(
                profile.events()[event].substr(0, profile.events()[event].rfind('_')) + " misses");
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

} // namespace

std::string summarize_profile(const Profile& profile) {
    const Profile::Ranking functions = profile.functions();
    const bool has_lines = profile.has_source_lines();
    const bool has_functions =
        functions.size() > 1 || (!functions.empty() && functions[0].first != "(unknown)");
    return (has_functions ? ranking_text(profile, "Function", functions) : "") +
           ranking_text(profile, has_lines ? "Line" : "Instruction", profile.lines()) +
           (has_functions && !has_lines ? "Build the program with -g to see its source lines.\n"
                                        : "");
}

std::string callgrind_file(const Profile& profile, const CodeMap& code,
                           const std::string& command) {
    std::string text = fmt::format("# callgrind format\nversion: 1\ncreator: strata {}\ncmd: "
                                   "{}\npositions: instr line\nevents: {}\n",
                                   strata_version(), quote(command), spaced(profile.events()));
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
    Profile::Costs total(profile.events().size());
    for (const auto& [address, costs] :
         std::map(profile.costs_by_pc().begin(), profile.costs_by_pc().end())) {
        const CodeNote& note = code.note_at(address);
        name("fl", note.file);
        name("fn", note.function);
        text += fmt::format("{:#x} {} {}\n", address, note.line, spaced(costs));
        Profile::add_to(total, costs);
    }
    return text + fmt::format("totals: {}\n", spaced(total));
}

} // namespace strata
