/// The part of RRIP (re-reference interval prediction; Jaleel and others, 2010) that SRRIP, DRRIP
/// and SHiP share. Each adds its own insertion rule.
#pragma once

#include <strata/memory/replacement/replacement.hpp>
#include <strata/memory/replacement/way_ranking.hpp>

namespace strata {

/// A hit sets a line's RRPV (re-reference prediction value) to 0. The victim is the first line at
/// the distant interval, after all lines have aged until one is there. Each line stores the age of
/// its set at which it becomes distant, so ageing a set updates no line.
class Rrip : public Replacement {
public:
    explicit Rrip(const Geometry& geometry) : distant_at_(geometry), ages_(geometry.sets) {}

    void on_hit(const LineEvent& hit) override { predict(hit, 0); }

    Way victim(SetIndex set) override {
        const Way way = distant_at_.least(set);
        ages_[set] = distant_at_.key(set, way);
        return way;
    }

    std::vector<Way> order(SetIndex set) const override { return distant_at_.from_least(set); }
    std::string state(SetIndex set, Way way) const override {
        return "interval " +
               std::to_string(ages_[set] + distant_interval - distant_at_.key(set, way));
    }

protected:
    static constexpr unsigned long_interval = 2;
    static constexpr unsigned distant_interval = 3;

    void predict(const LineEvent& line, unsigned interval) {
        distant_at_.set(line.set, line.way, ages_[line.set] + distant_interval - interval);
    }

private:
    WayRanking<std::uint64_t> distant_at_;
    std::vector<std::uint64_t> ages_;
};

} // namespace strata
