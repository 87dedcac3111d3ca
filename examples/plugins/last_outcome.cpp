// A predictor: strata branch TRACE --plugin last_outcome.cpp --set branch.predictor=last_outcome
#include <strata/plugin.hpp>

#include <bitset>

using namespace strata::plugin;

/// Says that a branch will do what it did last time.
class LastOutcome : public Predictor {
public:
    explicit LastOutcome(const Setup& /*setup*/) {}

    bool predict(std::uint64_t address) override { return taken_[address % taken_.size()]; }
    void train(std::uint64_t address, bool taken) override {
        taken_[address % taken_.size()] = taken;
    }
    std::uint64_t storage_bits() const override { return taken_.size(); }

private:
    std::bitset<4096> taken_;
};

STRATA_PLUGIN(LastOutcome, "last_outcome", "one bit for each branch")
