/// Requests drawn from distributions, from an open source or a closed population.
#pragma once

#include <strata/system/config/model_source.hpp>
#include <strata/system/disk/load_driver.hpp>

namespace strata::disk {

struct SyntheticSpec {
    /// Reads the keys `load.*`. Throws `Error`.
    static SyntheticSpec read(ModelSource& source);

    std::uint32_t population = 0; ///< 0 for an open source
    Distribution gap;             ///< the time between arrivals, or the think time
    Distribution sectors;
    std::optional<Distribution> block; ///< if empty, blocks are uniform over `span`
    double span = 1;
    double reads = 1;
    double sequential = 0;
};

class SyntheticLoad final : public LoadDriver {
public:
    SyntheticLoad(const SyntheticSpec& spec, const StorageConfig& storage,
                  std::uint64_t most_present, const Streams& streams, RequestObserver observer,
                  const Control& control);

    std::string overload() const override;

private:
    void schedule_arrival();
    void arrive();
    void completed(const IssuedRequest& request, Time response) override;

    const SyntheticSpec& spec_;
    Variate gap_;
    Variate sectors_;
    std::optional<Variate> block_;
    Stream places_;
    Stream kinds_;
    std::uint64_t next_block_ = 0;
};

} // namespace strata::disk
