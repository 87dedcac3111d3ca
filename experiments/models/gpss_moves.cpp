#include <strata/experiments/models/gpss_moves.hpp>
#include <strata/experiments/results/table.hpp>

#include <fmt/core.h>

namespace strata::gpss {

std::string fixed(double value, int decimals) {
    return std::abs(value) < 1e15 ? fmt::format("{:.{}f}", value, decimals)
                                  : fmt::format("{:.6e}", value);
}

std::string path_of(const Move& move) {
    std::string path;
    for (const auto& [number, code] : move.blocks) {
        path += fmt::format("{}{} {}", path.empty() ? "" : ", ", number, code->name);
    }
    return path;
}

std::string trace_text(std::span<const Move> moves) {
    std::vector<Row> rows{{"Clock", "Xact", "Enters, and then; below, the chains after that"}};
    for (const Move& move : moves) {
        const auto or_none = [](const std::string& chain) { return chain.empty() ? "-" : chain; };
        rows.push_back({fixed(move.time, 4), std::to_string(move.transaction),
                        path_of(move) + "; " + move.outcome});
        rows.push_back({"", "",
                        fmt::format("  current: {}; future: {}{}{}", or_none(move.current_chain),
                                    or_none(move.future_chain),
                                    move.user_chains.empty() ? "" : "; ", move.user_chains)});
    }
    return aligned(rows, "rrl");
}

} // namespace strata::gpss
