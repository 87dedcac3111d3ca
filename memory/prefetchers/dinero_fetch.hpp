/// Dinero IV's five fetch policies, which differ only in when they fetch and how far.
#pragma once

#include <strata/kernel/random.hpp>
#include <strata/memory/prefetchers/prefetcher.hpp>

#include <array>

namespace strata {

/// Only reads and instruction fetches trigger a prefetch, which brings in one sub-block.
class DineroFetch final : public Prefetcher {
public:
    enum class Rule { always, miss, tagged, load_forward, sub_block };

    struct Settings {
        Rule rule;
        std::uint32_t distance;
        std::uint32_t percent_dropped;
        Random random;
    };

    DineroFetch(const PrefetchShape& shape, const Settings& settings)
        : shape_(shape), settings_(settings) {}

    template <Rule Chosen>
    static MakePrefetcher configure(Parameters& parameters, const std::string& section) {
        const Settings settings{
            Chosen, PrefetchReach::read(parameters, section).distance,
            parameters.count(section + ".prefetch_drop", 0, {0, 100},
                             "Dinero's policies: percentage of prefetches dropped at random"),
            Random(read_seed(parameters), section + ".prefetch_drop")};
        constexpr std::array names{"always", "miss", "tagged", "load_forward", "sub_block"};
        ignore_keys(parameters, section, "prefetcher", names[static_cast<std::size_t>(Chosen)],
                    {"prefetch_degree"});
        return [=](const PrefetchShape& shape) {
            return std::make_unique<DineroFetch>(shape, settings);
        };
    }

private:
    void on_access(const PrefetchTrigger& access) override {
        const Rule rule = settings_.rule;
        const Address target = access.address + settings_.distance * shape_.sub_block;
        const bool leaves_line =
            shape_.geometry.block_of(target) != shape_.geometry.block_of(access.address);
        const bool declined = is_write(access.kind) || (rule == Rule::miss && access.hit) ||
                              (rule == Rule::tagged && access.hit && !access.first_use) ||
                              (rule == Rule::load_forward && leaves_line);
        if (!declined && settings_.random.below(100) >= settings_.percent_dropped) {
            fetch(rule == Rule::sub_block && leaves_line ? target - shape_.geometry.line_bytes()
                                                         : target);
        }
    }

    PrefetchShape shape_;
    Settings settings_;
};

} // namespace strata
