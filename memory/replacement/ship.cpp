// SHiP-PC, after Wu and others (2011).
#include <strata/memory/replacement/rrip.hpp>
#include <strata/memory/tags/block_index.hpp>

namespace strata::replacement {
namespace {

/// Learns, for each PC signature, whether the lines that it brings in are ever hit. If they are
/// not, that signature's lines are inserted at the distant interval.
class Ship final : public Rrip {
public:
    explicit Ship(const Geometry& geometry)
        : Rrip(geometry), geometry_(geometry), lines_(geometry.lines()) {}

    void on_hit(const LineEvent& hit) override {
        Rrip::on_hit(hit);
        if (!is_victim(hit.kind)) {
            Line& line = lines_[geometry_.index(hit.set, hit.way)];
            line.reused = true;
            confidence_[line.signature] += confidence_[line.signature] < most_confidence ? 1 : 0;
        }
    }

    Way victim(SetIndex set) override {
        const Way way = Rrip::victim(set);
        const Line& line = lines_[geometry_.index(set, way)];
        confidence_[line.signature] -= !line.reused && confidence_[line.signature] > 0 ? 1 : 0;
        return way;
    }

    void on_fill(const LineEvent& fill) override {
        const auto signature =
            static_cast<std::uint16_t>(scatter(Block{fill.pc()}) >> (64 - signature_bits));
        lines_[geometry_.index(fill.set, fill.way)] = {signature, false};
        predict(fill, confidence_[signature] == 0 ? distant_interval : long_interval);
    }

private:
    static constexpr unsigned signature_bits = 14;
    static constexpr int most_confidence = 7;

    struct Line {
        std::uint16_t signature;
        bool reused;
    };

    Geometry geometry_;
    std::vector<Line> lines_;
    std::vector<int> confidence_ = std::vector<int>(std::size_t{1} << signature_bits, 1);
};

} // namespace

ReplacementPolicy ship_policy() {
    return {"ship", "SHiP: RRIP that predicts a line's reuse from the PC that brought it in",
            without_keys<Ship>};
}

} // namespace strata::replacement
