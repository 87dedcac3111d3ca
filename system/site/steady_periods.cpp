#include <strata/system/site/steady_periods.hpp>

#include <cmath>
#include <queue>

namespace strata::site {
namespace {

/// The log-likelihood of Poisson arrivals at the period's own rate, without the terms that are the
/// same for every division into periods.
double log_likelihood(const Period& period) {
    return period.count == 0 ? 0 : static_cast<double>(period.count) * std::log(period.rate());
}

Period joined(const Period& first, const Period& second) {
    return {first.start, second.end, first.count + second.count};
}

/// Bottom-up segmentation: joins the two neighbours that are most alike, again and again, until
/// every further join would lose more log-likelihood than `most_loss`.
void join_alike(std::vector<Period>& periods, double most_loss,
                const std::atomic<bool>* interrupt) {
    struct Join {
        double loss;
        std::size_t first;
        std::int64_t end; // tells whether either period has changed since the join was offered

        bool operator<(const Join& other) const {
            return loss != other.loss ? loss > other.loss : first > other.first;
        }
    };
    const std::size_t none = periods.size();
    std::vector<std::size_t> next(none);
    std::vector<std::size_t> previous(none);
    std::priority_queue<Join> joins;
    const auto offer = [&](std::size_t first) {
        if (first == none || next[first] == none) {
            return;
        }
        const Period both = joined(periods[first], periods[next[first]]);
        const double loss = log_likelihood(periods[first]) + log_likelihood(periods[next[first]]) -
                            log_likelihood(both);
        if (loss <= most_loss) {
            joins.push({loss, first, both.end});
        }
    };
    for (std::size_t i = 0; i < none; ++i) {
        next[i] = i + 1;
        previous[i] = i == 0 ? none : i - 1;
        offer(i);
    }
    while (!joins.empty() && (interrupt == nullptr || !*interrupt)) {
        const Join join = joins.top();
        joins.pop();
        const std::size_t second = next[join.first];
        if (second == none || periods[second].end != join.end) {
            continue;
        }
        periods[join.first] = joined(periods[join.first], periods[second]);
        next[join.first] = next[second];
        if (next[second] != none) {
            previous[next[second]] = join.first;
        }
        next[second] = none;
        periods[second] = {};
        offer(previous[join.first]);
        offer(join.first);
    }
    std::erase_if(periods, [](const Period& period) { return period.length() == 0; });
}

} // namespace

std::vector<Period> steady_periods(std::span<const std::int64_t> seconds, std::int64_t end,
                                   const std::atomic<bool>* interrupt) {
    // Chance alone gives a loss above L at about one place in exp(L), and there is a place at each
    // second. This limit thus leaves about one steady log in twenty with a false period.
    const double most_loss = std::log(static_cast<double>(end)) + 3;
    // A long log is taken in pieces first, which bounds the memory.
    constexpr std::size_t longest_piece = 1 << 15;
    std::vector<Period> periods;
    std::vector<Period> piece;
    std::int64_t covered = 0;
    for (std::size_t i = 0; covered < end && (interrupt == nullptr || !*interrupt);) {
        Period period{covered, i < seconds.size() ? seconds[i] : end};
        for (; i < seconds.size() && seconds[i] == covered; ++i) {
            period = {covered, covered + 1, period.count + 1};
        }
        piece.push_back(period);
        covered = period.end;
        if (piece.size() == longest_piece || covered == end) {
            join_alike(piece, most_loss, interrupt);
            periods.insert(periods.end(), piece.begin(), piece.end());
            piece.clear();
        }
    }
    join_alike(periods, most_loss, interrupt);
    return periods;
}

} // namespace strata::site
