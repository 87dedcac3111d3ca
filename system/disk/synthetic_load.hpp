/// Requests drawn from distributions, from an open source or a closed population.
#pragma once

#include <strata/system/config/model_source.hpp>
#include <strata/system/disk/bench.hpp>

namespace strata::disk {

struct SyntheticSpec {
    /// The keys `load.*`. Throws `Error`.
    static SyntheticSpec read(ModelSource& source);

    std::uint32_t population = 0; ///< 0 for an open source
    Distribution gap;             ///< between arrivals, or else the think time
    Distribution sectors;
    std::optional<Distribution> block; ///< without it, uniform over `span`
    double span = 1;
    double reads = 1;
    double sequential = 0;
};

class SyntheticLoad final : public Bench {
public:
    SyntheticLoad(const SyntheticSpec& spec, const StorageConfig& storage,
                  std::uint64_t most_present, const Streams& streams, RequestObserver observer);

    std::string overload() const override;

private:
    void plan_arrival();
    void arrive();
    void completed(const Issued& request, Time response) override;

    const SyntheticSpec& spec_;
    Variate gap_;
    Variate sectors_;
    std::optional<Variate> block_;
    Stream places_;
    Stream kinds_;
    std::uint64_t next_block_ = 0;
};

} // namespace strata::disk
