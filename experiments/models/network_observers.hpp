/// Observers that follow a network's run: the tables that students make by hand, and the sample
/// path.
#pragma once

#include <strata/experiments/experiment.hpp>
#include <strata/experiments/results/table.hpp>
#include <strata/queueing/network/network.hpp>

namespace strata {

/// The clock, the state and the event list after each event; and a row for each customer's sojourn.
class HandTables final : public NetworkObserver {
public:
    explicit HandTables(const NetworkSpec& spec);

    void on_start(const Network& network) override;
    void on_event(const Network& network, const NetworkEvent& event) override;
    void on_sojourn(const Sojourn& sojourn) override;

    /// Moves the tables to `result`.
    void finish(Result& result);

    /// How many events came after the table was full.
    std::uint64_t left_out() const { return steps_ - std::min<std::uint64_t>(steps_, most_rows); }

private:
    static constexpr std::size_t most_rows = 1000;

    std::string in_words(const NetworkEvent& event, bool brief) const;
    void add_row(const Network& network, const std::string& event);

    const NetworkSpec& spec_;
    std::uint64_t steps_ = 0;
    ResultTable events_;
    std::vector<Sojourn> sojourns_;
};

/// A line of CSV for each change in the numbers at a station.
class SamplePath final : public NetworkObserver {
public:
    explicit SamplePath(const experiments::TextSink& path) : path_(path) {}

    void on_start(const Network& network) override;
    void on_change(const Network& network, std::uint32_t station) override;

private:
    const experiments::TextSink& path_;
};

} // namespace strata
