/// The figures of a GPSS run as they stand at the end of a START.
#pragma once

#include <strata/kernel/statistics.hpp>
#include <strata/queueing/gpss/language/program.hpp>

namespace strata::gpss {

class State;
struct Place;

struct Figure {
    enum class Kind {
        count,
        real,
        share,
        mean, ///< a mean over entries, which a run with none leaves undefined
        signed_,
        detail, ///< for the standard report alone
    };

    std::string_view name;
    std::string_view unit;
    std::string_view description;
    Kind kind;
    double value;
    bool defined = true; ///< false if the divisor is 0; the standard report then shows 0
};

struct EntityFigures {
    /// The value of a figure, or 0 if the entity has none of that name.
    double operator[](std::string_view figure) const;

    Family family;
    std::string name; ///< the entity's number if it has no name
    std::vector<Figure> figures;
    std::vector<double> cells; ///< a table's counts, or a matrix row after row
    std::string qtable;
};

struct BlockFigures {
    const Instruction* code;
    std::uint64_t total;
    std::uint64_t current;
    /// Each next block, with its count.
    std::vector<std::pair<std::uint32_t, std::uint64_t>> flows;
};

struct Measured {
    Statistic statistic;
    Figure::Kind kind;
};

struct RunSnapshot {
    /// The figures under the names that results use, for the first 1,000 entities of each family.
    std::vector<Measured> measured() const;
    bool has_unmeasured() const;

    std::uint32_t line = 0; ///< the line of the START, or 0
    double clock = 0;
    double relative_clock = 0;
    std::vector<BlockFigures> blocks; ///< block 1 is the first
    std::vector<EntityFigures> entities;
};

RunSnapshot take_snapshot(const State& state);

/// The load of a facility or a storage: the work that has come to it, divided by what it could do
/// in `span`.
double load_of(const Place& place, double span);

} // namespace strata::gpss
