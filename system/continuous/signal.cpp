#include <strata/kernel/error.hpp>
#include <strata/kernel/formula.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/kernel/variates/call.hpp>
#include <strata/system/continuous/signal.hpp>

#include <fmt/core.h>

#include <charconv>
#include <numbers>

namespace strata::continuous {
namespace {

class WaveformReader {
public:
    WaveformReader(std::string_view text, const Constants& constants, const ColumnReader& columns)
        : call_(text), constants_(constants), read_column_(columns) {}

    Waveform read() {
        if (call_.name() == "sine") {
            sine();
        } else if (call_.name() == "table") {
            table();
        } else if (call_.name() == "noise") {
            wave_.noise = Distribution::parse(call_.text("values"), read_column_);
            wave_.period = positive("every");
            wave_.pieces = {{}};
        } else if (call_.name() == "pulse") {
            pulse();
        } else {
            const Time at = number("at", 0);
            wave_.pieces = {call_.name() == "step" ? Waveform::Piece{at, number("size", 1)}
                                                   : Waveform::Piece{at, 0, number("slope", 1)}};
        }
        call_.finish();
        return std::move(wave_);
    }

private:
    bool given(std::string_view key) const { return call_.has(key) || call_.has_unnamed(); }

    double number(std::string_view key, double fallback) {
        return given(key) ? constant_value(call_.text(key), constants_) : fallback;
    }

    double positive(std::string_view key) {
        const double value = constant_value(call_.text(key), constants_);
        if (value <= 0) {
            throw Error(fmt::format("{} = {} must be above 0", key, value));
        }
        return value;
    }

    void sine() {
        constexpr double turn = 2 * std::numbers::pi;
        wave_.amplitude = number("amplitude", 1);
        wave_.omega = call_.has("omega")       ? positive("omega")
                      : call_.has("frequency") ? turn * positive("frequency")
                                               : turn / positive("period");
        wave_.phase = number("phase", 0);
        wave_.before = number("offset", 0);
    }

    void pulse() {
        const Time at = number("at", 0);
        const Time width = positive("width");
        wave_.pieces = {{at, number("size", 1)}, {at + width, 0}};
        wave_.period = given("period") ? positive("period") : 0;
        if (wave_.period > 0 && (width > wave_.period || at < -wave_.period)) {
            throw Error("a pulse that repeats is no wider than its period, and begins no more "
                        "than a period before time 0");
        }
    }

    void table() {
        const std::string file = call_.has("file") ? call_.text("file") : "";
        const auto column = [&](std::string_view key, const std::string& fallback) {
            return file.empty() ? call_.numbers(key)
                                : read_column_(file, call_.has(key) ? call_.text(key) : fallback);
        };
        const std::vector<double> times = column("times", "1");
        const std::vector<double> values = column("values", "2");
        const std::string between = given("between") ? lower_case(call_.text("between")) : "linear";
        if (between != "linear" && between != "hold") {
            throw Error("between is linear or hold, and not " + quote(between));
        }
        if (times.size() != values.size() || times.empty()) {
            throw Error(fmt::format("the table has {} times and {} values; give a value for each "
                                    "time",
                                    times.size(), values.size()));
        }
        wave_.before = values[0];
        for (std::size_t i = 0; i < times.size(); ++i) {
            const Time span = i + 1 < times.size() ? times[i + 1] - times[i] : 0;
            if (span < 0) {
                throw Error(fmt::format("the table's times must not fall, and {} follows {}",
                                        times[i + 1], times[i]));
            }
            const bool slopes = span > 0 && between == "linear";
            wave_.pieces.push_back(
                {times[i], values[i], slopes ? (values[i + 1] - values[i]) / span : 0});
        }
    }

    Call call_;
    const Constants& constants_;
    const ColumnReader& read_column_;
    Waveform wave_;
};

} // namespace

double constant_value(std::string_view text, const Constants& constants) {
    const std::optional<double> plain = parse_real(text);
    const double value = plain ? *plain : Formula::value(text, constants);
    if (!std::isfinite(value)) {
        throw Error(quote(text) + (std::isnan(value) ? " is not a number" : " is infinite"));
    }
    return value;
}

Time round_time(Time time) {
    std::array<char, 32> digits{};
    const char* const end =
        std::to_chars(digits.begin(), digits.end(), time, std::chars_format::scientific, 14).ptr;
    std::from_chars(digits.data(), end, time);
    return time;
}

std::optional<Waveform> Waveform::parse(std::string_view text, const Constants& constants,
                                        const ColumnReader& read_column) {
    const std::vector<std::string> kinds{"step", "ramp", "pulse", "sine", "table", "noise"};
    const std::string kind = lower_case(trim(text.substr(0, text.find('('))));
    if (std::ranges::count(kinds, kind) > 0 && !constants.contains(std::string(text))) {
        return WaveformReader(text, constants, read_column).read();
    }
    if (text.find('(') != std::string_view::npos && Formula::is_name(kind) &&
        std::ranges::count(Formula::functions(), kind) == 0) {
        throw Error(fmt::format("unknown input {}; an input is a formula, or {}{}", quote(kind),
                                alternatives(kinds), suggestion(kind, kinds)));
    }
    return std::nullopt;
}

bool Waveform::moves() const {
    return amplitude != 0 ||
           std::ranges::any_of(pieces, [](const Piece& piece) { return piece.slope != 0; });
}

Signal::Signal(const Waveform& waveform, Stream stream)
    : waveform_(waveform), piece_{0, waveform.before}, draws_{std::move(stream)} {}

Time Signal::next_breakpoint() const {
    const std::size_t count = waveform_.pieces.size();
    if (waveform_.period == 0 && breakpoints_passed_ == count) {
        return forever;
    }
    const std::uint64_t rounds = breakpoints_passed_ / count;
    return round_time(waveform_.pieces[breakpoints_passed_ % count].from +
                      static_cast<double>(rounds) * waveform_.period);
}

void Signal::move_to(Time time) {
    while (next_breakpoint() <= time) {
        piece_ = waveform_.pieces[breakpoints_passed_++ % waveform_.pieces.size()];
        piece_.value = waveform_.noise ? waveform_.noise->sample(draws_) : piece_.value;
    }
}

} // namespace strata::continuous
