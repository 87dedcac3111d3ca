/// The inputs of a model: steps, ramps, pulses, sines, tables and noise.
#pragma once

#include <strata/kernel/simulation.hpp>
#include <strata/kernel/variates/distribution.hpp>

#include <map>

namespace strata::continuous {

using Constants = std::map<std::string, double>;

/// The finite value of a formula of the constants. Throws `Error`.
double constant_value(std::string_view text, const Constants& constants);

/// Rounds a time to 15 digits, so that three times 0.1 is the same instant as 0.3.
Time round_time(Time time);

/// A waveform is piecewise linear, plus a sine. Each breakpoint between pieces is an event, so no
/// integration step spans one.
struct Waveform {
    struct Piece {
        Time from = 0;
        double value = 0;
        double slope = 0;
    };

    /// Returns nothing if `text` is meant as a formula. Throws `Error`.
    static std::optional<Waveform> parse(std::string_view text, const Constants& constants,
                                         const ColumnReader& read_column);

    /// Whether the waveform changes between its breakpoints.
    bool moves() const;

    double before = 0; ///< the value before the first piece
    std::vector<Piece> pieces;
    Time period = 0;                   ///< after which the pieces come again; 0 for never
    std::optional<Distribution> noise; ///< gives each piece its value
    double amplitude = 0;
    double omega = 0;
    double phase = 0;
};

/// A waveform as a run goes through it.
class Signal {
public:
    Signal(const Waveform& waveform, Stream stream);

    /// The value at `time`, on the present piece.
    double operator()(Time time) const {
        const double line = piece_.value + piece_.slope * (time - piece_.from);
        return waveform_.amplitude == 0
                   ? line
                   : line +
                         waveform_.amplitude * std::sin(waveform_.omega * time + waveform_.phase);
    }

    Time next_breakpoint() const;
    /// Passes the breakpoints up to and including `time`.
    void move_to(Time time);

private:
    const Waveform& waveform_;
    Waveform::Piece piece_;
    std::uint64_t breakpoints_passed_ = 0;
    Draws draws_;
};

} // namespace strata::continuous
