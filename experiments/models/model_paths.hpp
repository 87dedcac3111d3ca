/// What a page draws of a model besides its estimates: its layout, and the start of a sample path.
#pragma once

#include <strata/experiments/results/result.hpp>
#include <strata/queueing/network/network.hpp>

namespace strata {

/// Of the table `path`.
inline constexpr std::size_t most_path_rows = 1000;

/// The tables `stations` and `routes`, unless the network is too large to draw. In `routes`, an
/// empty name is the world outside.
void add_layout(const NetworkSpec& spec, Result& result);

/// The table `path`: the first changes in the number at each station.
class PathStart final : public NetworkObserver {
public:
    void on_start(const Network& network) override;
    void on_change(const Network& network, std::uint32_t station) override;

    ResultTable table{"path", {"time", "station", "in_system"}};
};

/// Runs a fresh `model` until `end`. The table `path` has the mean number at each of `stations` in
/// each of a few hundred equal steps.
ResultTable path_in_steps(Model& model, const std::vector<std::string>& stations, Time end);

} // namespace strata
