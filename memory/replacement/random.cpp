#include <strata/kernel/random.hpp>
#include <strata/memory/replacement/replacement.hpp>

namespace strata::replacement {
namespace {

/// Evicts any line, each as likely as another.
class AtRandom final : public Replacement {
public:
    AtRandom(const Geometry& geometry, Random random) : ways_(geometry.ways), random_(random) {}

    void on_fill(const LineEvent& /*fill*/) override {}
    Way victim(SetIndex /*set*/) override { return static_cast<Way>(random_.below(ways_)); }
    bool is_plain() const override { return true; }

private:
    Way ways_;
    Random random_;
};

MakeReplacement configure(Parameters& parameters, const std::string& section) {
    return replacement_maker<AtRandom>(Random(read_seed(parameters), section));
}

} // namespace

ReplacementPolicy random_policy() {
    return {"random", "evicts a line chosen at random, from the run's seed", configure};
}

} // namespace strata::replacement
