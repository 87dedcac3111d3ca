#include <strata/tools/dinero/report.hpp>

#include <fmt/core.h>

namespace strata::dinero {
namespace {

/// Total, instruction, data, read, write, misc.
using Columns = std::array<Counter, 6>;

Columns operator+(Columns a, const Columns& b) {
    std::transform(a.begin(), a.end(), b.begin(), a.begin(), std::plus());
    return a;
}

/// The labels of the rows about one sort of miss.
struct MissLabels {
    std::string_view count;
    std::string_view rate;
    std::string_view prefix; ///< of the rows by class
    std::array<std::string_view, 3> classes;
    std::string_view fraction;
};

constexpr std::array<std::string_view, 3> capitalised{"Compulsory", "Capacity", "Conflict"};
constexpr std::array<std::string_view, 3> shortened{"comp", "cap", "conf"};

/// One cache, or the two of a level summed.
class Section {
public:
    void add(const CacheOptions& options, const CacheCounts& counts) {
        parts_.push_back(&counts);
        prefetches_ |= options.prefetches();
        sub_blocks_ |= options.has_sub_blocks();
        classifies_ |= options.classifies();
    }

    std::string write(const std::string& title) {
        text_ = title + "\n Metrics\t\t      Total\t      Instrn\t       Data\t       Read\t      "
                        "Write\t       Misc\n"
                        " -----------------\t      ------\t      ------\t      ------\t      "
                        "------\t      ------\t      ------\n";
        demand_ = sum([](const CacheCounts& each) { return each.demand.accesses; });
        prefetch_ = sum([](const CacheCounts& each) { return each.prefetch.accesses; });
        fetches(" Demand Fetches", "  Fraction of total", demand_);
        if (prefetches_) {
            fetches(" Prefetch Fetches", "  Fraction", prefetch_);
            fetches(" Total Fetches", "  Fraction", demand_ + prefetch_);
        }
        text_ += "\n";
        misses(&AccessCounts::misses,
               {" Demand Misses", "  Demand miss rate", "", capitalised, "fraction"},
               {" Prefetch Misses", "  PF miss rate", "PF ", miss_class_names, "fract"},
               {" Total Misses", "  Total miss rate"});
        if (sub_blocks_) {
            misses(&AccessCounts::line_misses,
                   {" Demand Block Misses", "  DB miss rate", "DB ", miss_class_names, "fract"},
                   {" Prefetch Block Misses", "  PFB miss rate", "PFB ", shortened, "fract"},
                   {" Total Block Misses", "  Tot blk miss rate"});
        }
        traffic();
        return text_;
    }

private:
    template <class Select>
    Columns sum(Select select) const {
        using enum ReferenceKind;
        Columns total{};
        for (const CacheCounts* part : parts_) {
            const ByKind counts = select(*part);
            total = total + Columns{counts.total(), counts[fetch], counts.total() - counts[fetch],
                                    counts[read],   counts[write], counts[misc]};
        }
        return total;
    }

    Counter total(Counter CacheCounts::*counter) const {
        Counter all = 0;
        for (const CacheCounts* part : parts_) {
            all += part->*counter;
        }
        return all;
    }

    void label(std::string_view text) {
        text_ += fmt::format("{}{}", text, text.size() < 16 ? "\t" : "");
    }

    void counts(std::string_view text, const Columns& values) {
        label(text);
        for (const Counter value : values) {
            text_ += fmt::format("\t{:12}", value);
        }
        text_ += "\n";
    }

    void shares(std::string_view text, const Columns& values, const Columns& wholes) {
        label(text);
        for (std::size_t column = 0; column < values.size(); ++column) {
            text_ += fmt::format("\t{:12.4f}", ratio(values[column], wholes[column]));
        }
        text_ += "\n";
    }

    void fetches(std::string_view count, std::string_view fraction, const Columns& values) {
        Columns totals{};
        totals.fill(values[0]);
        counts(count, values);
        shares(fraction, values, totals);
    }

    void misses(MissCounts AccessCounts::*which, const MissLabels& demand,
                const MissLabels& prefetch, const MissLabels& both) {
        Columns all = misses_of(&CacheCounts::demand, which, demand, demand_);
        if (prefetches_) {
            all = all + misses_of(&CacheCounts::prefetch, which, prefetch, prefetch_);
            counts(both.count, all);
            shares(both.rate, all, demand_ + prefetch_);
        }
        text_ += "\n";
    }

    Columns misses_of(AccessCounts CacheCounts::*cause, MissCounts AccessCounts::*which,
                      const MissLabels& labels, const Columns& accesses) {
        const Columns all = sum([&](const CacheCounts& each) { return (each.*cause.*which).all; });
        counts(labels.count, all);
        shares(labels.rate, all, accesses);
        for (const bool as_share : {false, true}) {
            for (std::size_t index = 0; classifies_ && index < labels.classes.size(); ++index) {
                const Columns values = sum(
                    [&](const CacheCounts& each) { return (each.*cause.*which).by_class[index]; });
                const std::string text =
                    fmt::format("   {}{} {}", labels.prefix, labels.classes[index],
                                as_share ? labels.fraction : "misses");
                as_share ? shares(text, values, all) : counts(text, values);
            }
        }
        return all;
    }

    void traffic() {
        constexpr std::size_t write_column = 4;
        const Counter read = total(&CacheCounts::bytes_read);
        const Counter written = total(&CacheCounts::bytes_written);
        text_ += fmt::format(" Multi-block refs      {:12}\n"
                             " Bytes From Memory\t{:12}\n ( / Demand Fetches)\t{:12.4f}\n"
                             " Bytes To Memory\t{:12}\n ( / Demand Writes)\t{:12.4f}\n"
                             " Total Bytes r/w Mem\t{:12}\n ( / Demand Fetches)\t{:12.4f}\n\n",
                             total(&CacheCounts::straddles), read, ratio(read, demand_[0]), written,
                             ratio(written, demand_[write_column]), read + written,
                             ratio(read + written, demand_[0]));
    }

    std::vector<const CacheCounts*> parts_;
    bool prefetches_ = false;
    bool sub_blocks_ = false;
    bool classifies_ = false;
    Columns demand_{};
    Columns prefetch_{};
    std::string text_;
};

} // namespace

std::string report(const Options& options, const CountingHierarchy& hierarchy) {
    std::string text;
    for (std::size_t index = 0; index < options.caches.size(); ++index) {
        const CacheOptions& cache = options.caches[index];
        Section section;
        section.add(cache, hierarchy.caches()[index]->counts());
        const bool combined = options.combine && index + 1 < options.caches.size() &&
                              options.caches[index + 1].level == cache.level;
        if (combined) {
            ++index;
            section.add(options.caches[index], hierarchy.caches()[index]->counts());
        }
        text += section.write(combined ? fmt::format("l{}-I/Dcaches", cache.level)
                                       : fmt::format("l{}-{}cache", cache.level, cache.type));
    }
    return text;
}

} // namespace strata::dinero
