#include <strata/kernel/error.hpp>
#include <strata/kernel/statistics/statistic.hpp>

namespace strata {

std::optional<double> Ratio::value() const {
    if (denominator.amount > 0) {
        return offset + numerator.amount / denominator.amount;
    }
    return std::nullopt;
}

StatisticValue::StatisticValue(Number number, Merging merging) : Number(number), merging_(merging) {
    if (merging.concurrent == Merging::Rule::ratio || merging.sequential == Merging::Rule::ratio) {
        throw Error("a bare number cannot merge as a ratio; declare it as a Ratio of two totals");
    }
}

StatisticValue::StatisticValue(const Ratio& ratio)
    : Number(ratio.value().value_or(ratio.offset)),
      merging_{Merging::Rule::ratio, Merging::Rule::ratio}, ratio_(ratio) {}

double StatisticValue::number() const {
    return std::visit([](auto held) { return static_cast<double>(held); }, *this);
}

double ratio(std::uint64_t part, std::uint64_t whole) {
    return Ratio::of(part, whole).value().value_or(0);
}

} // namespace strata
