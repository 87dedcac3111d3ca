#include <strata/kernel/error.hpp>
#include <strata/kernel/statistics/merge.hpp>

#include <algorithm>
#include <cmath>

namespace strata {
namespace {

using Rule = Merging::Rule;
using Number = StatisticValue::Number;
using Parts = std::span<const std::vector<Statistic>>;

void require_alike(const std::vector<Statistic>& first, const std::vector<Statistic>& other) {
    const auto alike = [](const Statistic& a, const Statistic& b) {
        return a.name == b.name && a.value.index() == b.value.index() &&
               a.value.merging() == b.value.merging();
    };
    if (const auto [left, right] = std::ranges::mismatch(first, other, alike);
        left != first.end() || right != other.end()) {
        throw Error("statistics cannot be merged, because the parts differ in " +
                    quote((left != first.end() ? left : right)->name) +
                    "; register the same statistics for each part");
    }
}

/// Integers are added as integers, since a double would round counts above 2^53.
Number sum_of(const Number& a, const Number& b) {
    return std::visit([&b](auto own) { return Number(own + std::get<decltype(own)>(b)); }, a);
}

/// Merges one `side` of the ratio that every part has at `index`.
Ratio::Total concurrent_total(Parts parts, std::size_t index, Ratio::Total Ratio::*side) {
    Ratio::Total merged;
    double elapsed_sum = 0;
    for (const std::vector<Statistic>& part : parts) {
        const Ratio::Total& total = part[index].value.ratio()->*side;
        merged.amount += total.amount;
        merged.elapsed = std::max(merged.elapsed, total.elapsed);
        elapsed_sum += total.elapsed;
    }
    if (elapsed_sum > 0) {
        merged.amount = merged.amount * merged.elapsed / elapsed_sum;
    }
    return merged;
}

StatisticValue concurrent_value(Parts parts, std::size_t index) {
    const StatisticValue& first = parts[0][index].value;
    if (const Ratio* ratio = first.ratio()) {
        return Ratio{concurrent_total(parts, index, &Ratio::numerator),
                     concurrent_total(parts, index, &Ratio::denominator), ratio->offset};
    }
    Number merged = first;
    for (const std::vector<Statistic>& part : parts.subspan(1)) {
        if (first.merging().concurrent == Rule::sum) {
            merged = sum_of(merged, part[index].value);
        } else if (first.merging().concurrent == Rule::maximum) {
            merged = std::max<Number>(merged, part[index].value);
        }
    }
    return {merged, first.merging()};
}

void add_weighted(Ratio::Total& sum, const Ratio::Total& total, double weight) {
    sum.amount += weight * total.amount;
    sum.elapsed += weight * total.elapsed;
}

} // namespace

std::vector<Statistic> merge_concurrent(Parts parts) {
    for (const std::vector<Statistic>& part : parts) {
        require_alike(parts[0], part);
    }
    std::vector<Statistic> merged;
    for (std::size_t i = 0; !parts.empty() && i < parts[0].size(); ++i) {
        if (parts[0][i].value.merging().concurrent != Rule::none) {
            merged.emplace_back(parts[0][i]).value = concurrent_value(parts, i);
        }
    }
    return merged;
}

void SequentialMerge::add(const std::vector<Statistic>& stretch, double weight) {
    if (first_.empty()) {
        first_ = stretch;
        for (const Statistic& statistic : stretch) {
            accumulators_.push_back({.maximum = statistic.value});
        }
    }
    require_alike(first_, stretch);
    for (std::size_t i = 0; i < stretch.size(); ++i) {
        const StatisticValue& value = stretch[i].value;
        Accumulator& accumulator = accumulators_[i];
        if (const Ratio* ratio = value.ratio()) {
            add_weighted(accumulator.ratio.numerator, ratio->numerator, weight);
            add_weighted(accumulator.ratio.denominator, ratio->denominator, weight);
            accumulator.ratio.offset = ratio->offset;
        } else {
            accumulator.sum += weight * value.number();
            accumulator.maximum = std::max<Number>(accumulator.maximum, value);
        }
    }
}

void SequentialMerge::add_merged(const SequentialMerge& other, double weight) {
    require_alike(first_, other.first_);
    for (std::size_t i = 0; i < accumulators_.size(); ++i) {
        Accumulator& own = accumulators_[i];
        const Accumulator& added = other.accumulators_[i];
        own.sum += weight * added.sum;
        add_weighted(own.ratio.numerator, added.ratio.numerator, weight);
        add_weighted(own.ratio.denominator, added.ratio.denominator, weight);
    }
}

std::vector<Statistic> SequentialMerge::scaled_to(std::string_view basis, Counter total) const {
    if (first_.empty()) {
        return {};
    }
    const auto found = std::ranges::find(first_, basis, &Statistic::name);
    if (found == first_.end() || found->value.merging().sequential != Rule::sum) {
        throw Error("there is no count " + quote(basis) + " to scale the statistics by");
    }
    const double basis_sum = accumulators_[found - first_.begin()].sum;
    std::vector<Statistic> merged;
    for (std::size_t i = 0; i < first_.size(); ++i) {
        const Merging merging = first_[i].value.merging();
        if (merging.sequential == Rule::none) {
            continue;
        }
        Accumulator accumulator = accumulators_[i];
        for (double* sum : {&accumulator.sum, &accumulator.ratio.numerator.amount,
                            &accumulator.ratio.denominator.amount}) {
            *sum = std::max(*sum, 0.0);
        }
        StatisticValue& value = merged.emplace_back(first_[i]).value; // a constant stays as it is
        if (merging.sequential == Rule::ratio) {
            value = accumulator.ratio;
        } else if (merging.sequential == Rule::maximum) {
            value = {accumulator.maximum, merging};
        } else if (merging.sequential == Rule::sum) {
            const double scaled =
                basis_sum > 0 ? accumulator.sum / basis_sum * static_cast<double>(total) : 0;
            value = {std::holds_alternative<double>(value)
                         ? Number(scaled)
                         : Number(static_cast<Counter>(std::llround(scaled))),
                     merging};
        }
    }
    return merged;
}

} // namespace strata
