// TAGE, after Seznec and Michaud (2006): tagged tables with histories of geometric lengths, over a
// bimodal base. The table with the longest history whose tag matches gives the prediction.
#include <strata/cpu/branch/counter_table.hpp>
#include <strata/cpu/branch/predictor.hpp>

#include <algorithm>
#include <bit>
#include <cmath>

namespace strata::predictors {
namespace {

constexpr unsigned most_tables = 8;
constexpr unsigned longest_history = 1023;
constexpr unsigned shortest_history = 4;
constexpr unsigned tag_bits = 11;
constexpr std::uint32_t ageing_period = 1U << 18;

struct Settings {
    CounterConfig base;
    unsigned tables = 6;
    unsigned index_bits = 10;
    unsigned history = 128;
};

/// One value for each table, in one vector register.
using Lanes [[gnu::vector_size(2 * most_tables)]] = std::uint16_t;
using Indices [[gnu::vector_size(4 * most_tables)]] = std::uint32_t;

/// The lanes `value(0)`, `value(1)` and so on.
template <class Value>
Lanes gather(Value value) {
    Lanes lanes{};
#pragma GCC unroll 8
    for (unsigned table = 0; table < most_tables; ++table) {
        lanes[table] = value(table);
    }
    return lanes;
}

/// Each table's history, XOR-folded to `bits` bits and kept up to date in one step a branch.
class FoldedHistories {
public:
    FoldedHistories(Lanes lengths, unsigned bits)
        : mask_(Lanes{} + static_cast<std::uint16_t>((1U << bits) - 1)),
          oldest_bit_((Lanes{} + 1) << lengths % static_cast<std::uint16_t>(bits)) {}

    Lanes values() const { return values_; }
    Lanes mask() const { return mask_; }

    /// `leaving` is all ones where the outcome that drops out of a history was taken. The caller
    /// passes `bits` again, since a shift by a constant is cheaper.
    void shift(unsigned bits, Lanes entering, Lanes leaving) {
        const Lanes rotated = values_ << 1 | values_ >> (bits - 1);
        values_ = (rotated ^ entering ^ (leaving & oldest_bit_)) & mask_;
    }

private:
    Lanes mask_;
    Lanes oldest_bit_;
    Lanes values_{};
};

/// The global history, with one element for each outcome (all ones for taken), so that an outcome
/// of any age is at a fixed offset.
class GlobalHistory {
public:
    explicit GlobalHistory(unsigned longest) : longest_(longest), values_(room + longest) {}

    /// Adds an outcome, and returns the history with the newest outcome first.
    const std::uint16_t* add(bool taken) {
        if (newest_ == 0) [[unlikely]] {
            std::copy_n(values_.begin(), longest_, values_.begin() + room);
            newest_ = room;
        }
        values_[--newest_] = static_cast<std::uint16_t>(-int{taken});
        return &values_[newest_];
    }

private:
    static constexpr std::size_t room = longest_history + 1;

    unsigned longest_;
    std::vector<std::uint16_t> values_;
    std::size_t newest_ = room;
};

Lanes history_lengths(const Settings& settings) {
    Lanes lengths{};
    const double growth = static_cast<double>(settings.history) / shortest_history;
    for (unsigned table = 0; table < settings.tables; ++table) {
        const double position = static_cast<double>(table) / (settings.tables - 1);
        lengths[table] =
            static_cast<std::uint16_t>(std::lround(shortest_history * std::pow(growth, position)));
    }
    return lengths;
}

class Tage {
public:
    explicit Tage(const Settings& settings)
        : settings_(settings), base_(settings.base), lengths_(history_lengths(settings)),
          entries_(std::size_t{settings.tables} << settings.index_bits),
          index_history_(lengths_, settings.index_bits), tag_history_(lengths_, tag_bits),
          second_tag_history_(lengths_, tag_bits - 2), history_(settings.history) {
        for (unsigned table = 0; table < settings.tables; ++table) {
            starts_[table] = table << settings.index_bits;
            in_use_ = in_use_ << 8 | 1;
        }
    }

    bool predict(const Branch& branch) {
        const Address word = branch.pc >> settings_.base.pc_shift;
        hash(word);
        const std::uint64_t matches = matching_tables();
        base_index_ = word;
        provider_ = longest_of(matches);
        provider_prediction_ = alt_prediction_ = base_.predicts_taken(word);
        if (provider_ == 0) {
            return predicted_ = provider_prediction_;
        }
        const Entry& provider = entry(provider_ - 1);
        if (const std::uint64_t shorter = matches ^ std::bit_floor(matches); shorter != 0) {
            alt_prediction_ = entry(longest_of(shorter) - 1).counter >= 0;
        }
        provider_prediction_ = provider.counter >= 0;
        return predicted_ = provider.is_new() && use_alt_on_new_ >= 0 ? alt_prediction_
                                                                      : provider_prediction_;
    }

    void train(const Branch& /*branch*/, bool taken) {
        if (predicted_ != taken && provider_prediction_ != taken) {
            allocate(taken);
        }
        if (provider_ == 0) {
            base_.train(base_index_, taken);
        } else {
            train_provider(entry(provider_ - 1), taken);
        }
        update_history(taken);
    }

    std::uint64_t storage_bits() const {
        constexpr unsigned entry_bits = tag_bits + 3 + 2;
        return base_.storage_bits() + entries_.size() * entry_bits + settings_.history + 4;
    }

    std::vector<PredictorTable> tables() const {
        std::vector all{base_.table("base")};
        for (std::size_t i = 0; i < entries_.size(); ++i) {
            if (i % (std::size_t{1} << settings_.index_bits) == 0) {
                all.push_back({"tagged" + std::to_string(all.size())});
            }
            all.back().values.push_back(entries_[i].counter);
        }
        return all;
    }

private:
    struct Entry {
        std::uint16_t tag = 1U << tag_bits; // matches nothing
        std::int8_t counter = 0;
        std::int8_t useful = 0;

        bool is_new() const { return useful == 0 && (counter == 0 || counter == -1); }
    };

    static void step(std::int8_t& value, bool up, int least, int most) {
        value = static_cast<std::int8_t>(std::clamp(value + 2 * int{up} - 1, least, most));
    }

    Entry& entry(unsigned table) { return entries_[indices_[table]]; }

    void hash(Address word) {
        const auto low = static_cast<std::uint16_t>(word);
        const auto mixed = static_cast<std::uint16_t>(word ^ word >> settings_.index_bits);
        const Lanes indices = (mixed ^ index_history_.values()) & index_history_.mask();
        indices_ = starts_ | __builtin_convertvector(indices, Indices);
        tags_ =
            (low ^ tag_history_.values() ^ second_tag_history_.values() << 1) & tag_history_.mask();
    }

    /// Returns a byte for each table, the first table lowest, which is 1 if the table's entry has
    /// the branch's tag.
    std::uint64_t matching_tables() {
        static_assert(std::endian::native == std::endian::little);
        using Flags [[gnu::vector_size(most_tables)]] = std::int8_t;
        const Lanes found = gather([this](unsigned table) { return entry(table).tag; });
        return std::bit_cast<std::uint64_t>(__builtin_convertvector(found == tags_, Flags)) &
               in_use_;
    }

    /// Returns the number of the matching table with the longest history plus one, or 0 if none
    /// matches.
    static unsigned longest_of(std::uint64_t matches) {
        return (static_cast<unsigned>(std::bit_width(matches)) + 7) / 8;
    }

    void train_provider(Entry& provider, bool taken) {
        if (provider_prediction_ != alt_prediction_) {
            if (provider.is_new()) {
                step(use_alt_on_new_, alt_prediction_ == taken, -8, 7);
            }
            step(provider.useful, provider_prediction_ == taken, 0, 3);
        }
        step(provider.counter, taken, -4, 3);
    }

    /// Allocates an entry whose useful counter is 0, in a table with a longer history than the
    /// provider's. If there is none, the useful counters of all the candidates are decremented.
    void allocate(bool taken) {
        // Every other search starts one table later, so that two branches do not evict each
        // other for ever.
        const unsigned skip = provider_ + 1 < settings_.tables ? ++allocations_ % 2 : 0;
        for (unsigned table = provider_ + skip; table < settings_.tables; ++table) {
            if (entry(table).useful == 0) {
                entry(table) = {tags_[table], static_cast<std::int8_t>(taken ? 0 : -1), 0};
                return;
            }
        }
        for (unsigned table = provider_; table < settings_.tables; ++table) {
            step(entry(table).useful, false, 0, 3);
        }
    }

    void update_history(bool taken) {
        const std::uint16_t* const by_age = history_.add(taken);
        const Lanes entering = Lanes{} + std::uint16_t{taken};
        const Lanes leaving = gather([&](unsigned table) { return by_age[lengths_[table]]; });
        index_history_.shift(settings_.index_bits, entering, leaving);
        tag_history_.shift(tag_bits, entering, leaving);
        second_tag_history_.shift(tag_bits - 2, entering, leaving);
        if (++branches_ % ageing_period == 0) {
            for (Entry& each : entries_) {
                each.useful = static_cast<std::int8_t>(each.useful / 2);
            }
        }
    }

    Settings settings_;
    CounterTable base_;
    Lanes lengths_;
    std::vector<Entry> entries_;
    FoldedHistories index_history_;
    FoldedHistories tag_history_;
    FoldedHistories second_tag_history_;
    GlobalHistory history_;
    Indices starts_{};         // where each table starts in `entries_`
    std::uint64_t in_use_ = 0; // a byte of 1 for each table that exists
    std::uint32_t branches_ = 0;
    std::uint32_t allocations_ = 0;
    std::int8_t use_alt_on_new_ = 0; // whether the alternate prediction beats new entries

    // `predict` leaves these for `train`.
    Indices indices_{};
    Lanes tags_{};
    std::uint64_t base_index_ = 0;
    unsigned provider_ = 0; // a table's number plus one; 0 for the base
    bool provider_prediction_ = false;
    bool alt_prediction_ = false;
    bool predicted_ = false;
};

MakePredictor configure_tage(Parameters& parameters, const std::string& section) {
    Settings settings{CounterConfig::read(parameters, section)};
    settings.tables = parameters.count(section + ".tage_tables", settings.tables, {2, most_tables},
                                       "tage: number of tagged tables");
    settings.index_bits =
        parameters.count(section + ".tage_index_bits", settings.index_bits, {1, 16},
                         "tage: log2 of the entries in each tagged table");
    settings.history = parameters.count(section + ".tage_history", settings.history,
                                        {shortest_history, longest_history},
                                        "tage: length of the longest history");
    return predictor_maker<Tage>(settings);
}

} // namespace

PredictorPolicy tage_policy() {
    return {"tage", "tagged tables with geometric history lengths, over a bimodal base",
            configure_tage};
}

} // namespace strata::predictors
