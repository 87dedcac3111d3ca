#include <strata/memory/counting/staged_pass.hpp>

#include <algorithm>

namespace strata {

bool StagedPass::suits(const CountingCache* for_fetches, const CountingCache* for_data) {
    if (for_fetches != nullptr && for_data != nullptr && for_fetches->below_ != for_data->below_) {
        return false;
    }
    for (const CountingCache* cache : {for_fetches, for_data}) {
        for (; cache != nullptr; cache = cache->below_) {
            if (!cache->fast_path_ || cache->config_.geometry.line_bytes() < types ||
                (cache->below_ != nullptr &&
                 cache->below_->config_.geometry.line_bits < cache->config_.geometry.line_bits)) {
                return false;
            }
        }
    }
    return for_fetches != nullptr || for_data != nullptr;
}

void StagedPass::activate(CountingCache* for_fetches, CountingCache* for_data) {
    active_ = true;
    requests_[0].resize(longest_list);
    results_.resize(longest_list);
    const auto add = [this](CountingCache& cache) {
        const std::uint64_t line = cache.config_.geometry.line_bytes();
        const bool fills =
            cache.below_ != nullptr && cache.below_->config_.geometry.line_bytes() == line;
        stages_.push_back(
            {{BranchlessTags(cache.tags_), cache.dirty_.data(), cache.config_.geometry.line_bits},
             cache.mru_blocks_.empty() ? nullptr : cache.mru_blocks_.data(),
             cache,
             line,
             Type(ReferenceKind::write) | background | (fills ? whole : 0)});
    };
    if (for_fetches != nullptr && for_data != nullptr && for_fetches != for_data) {
        add(*for_fetches);
        data_stage_ = 1;
    }
    for (CountingCache* cache = for_data != nullptr ? for_data : for_fetches; cache != nullptr;
         cache = cache->below_) {
        add(*cache);
    }
}

void StagedPass::access(ReferenceKind kind, Address address, std::uint32_t size) {
    Stage& stage = first_stage(kind);
    for (std::uint64_t rest = size;; ++stage.cache.counts_.straddles) {
        const std::uint64_t piece = std::min(rest, stage.line - (address & (stage.line - 1)));
        const bool fills = kind == ReferenceKind::write && piece == stage.line;
        enter(stage, address, static_cast<Type>(kind) | (fills ? whole : 0));
        address += piece;
        rest -= piece;
        if (rest == 0) {
            return;
        }
    }
}

/// The results are turned into the next level's requests in a separate loop. In the look-up loop,
/// stores whose addresses depend on a result would stall the next look-up.
void StagedPass::run_lower_levels() {
    std::span<const Request> requests(requests_[0].data(), std::exchange(waiting_, 0));
    for (std::size_t level = data_stage_, turn = 1; level < stages_.size(); ++level, turn ^= 1) {
        results_.resize(std::max(results_.size(), requests.size()));
        requests_[turn].resize(std::max(requests_[turn].size(), 2 * requests.size()));
        if (level > data_stage_) {
            run_level(stages_[level], requests, results_.data());
        }
        Stage* const for_data = &stages_[level];
        Stage* const for_fetches = level == data_stage_ ? stages_.data() : for_data;
        Request* out = requests_[turn].data();
        const Result* result = results_.data();
        for (const Request request : requests) {
            const Type type = request % types;
            const Result outcome = *result % types;
            Stage& stage = type == Type(ReferenceKind::fetch) ? *for_fetches : *for_data;
            ++stage.outcomes[type][outcome];
            *out = request - is_write(request);
            out += outcome != hit && type < whole ? 1 : 0;
            *out = *result++ - outcome + stage.write_back;
            out += outcome == written_back ? 1 : 0;
        }
        requests = {requests_[turn].data(), out};
    }
}

[[gnu::noinline]] void StagedPass::run_level(Stage& stage, std::span<const Request> requests,
                                             Result* results) {
    constexpr std::size_t group = 8;
    const bool large = stage.is_large();
    const LevelView view = stage.view;
    while (!requests.empty()) {
        const auto now = requests.first(large ? std::min(group, requests.size()) : requests.size());
        requests = requests.subspan(now.size());
        for (const Request next : requests.first(std::min(group, requests.size()))) {
            view.preload_set(next);
        }
        for (const Request request : now) {
            std::uint64_t dirty = is_write(request);
            *results++ = step(view, request, dirty);
        }
    }
}

Counter StagedPass::settle() {
    run_lower_levels();
    Penalties penalties{};
    for (std::size_t level = stages_.size(); level-- > data_stage_ + 1;) {
        penalties = settle(stages_[level], penalties);
    }
    Counter total = 0;
    for (std::size_t level = 0; level <= data_stage_; ++level) {
        const bool split = data_stage_ == 1;
        const Penalties own = settle(stages_[level], {split && level == 0 ? 0 : penalties[0],
                                                      split && level == 1 ? 0 : penalties[1]});
        total += own[0] + own[1];
    }
    return total;
}

/// Updates one level's counts, and returns its miss penalties. `below` holds the penalties of the
/// next level.
StagedPass::Penalties StagedPass::settle(Stage& stage, Penalties below) {
    const CountingCache* next = stage.cache.below_;
    const Counter latency = next == nullptr ? context_.memory_latency : next->config_.latency;
    CacheCounts& counts = stage.cache.counts_;
    Counter reads = 0;
    Counter writes = 0;
    for (Type type = 0; type < types; ++type) {
        const auto kind = static_cast<ReferenceKind>(type & kind_bits);
        const std::array<Counter, 4> seen = std::exchange(stage.outcomes[type], {});
        const Counter misses = seen[filled] + seen[evicted] + seen[written_back];
        counts.demand.accesses[kind] += seen[hit] + misses;
        counts.demand.misses.all[kind] += misses;
        counts.evictions += misses - seen[filled];
        reads += (type & whole) == 0 ? misses : 0;
        writes += seen[written_back];
        below[kind == ReferenceKind::fetch ? 1 : 0] += type <= kind_bits ? misses * latency : 0;
    }
    counts.writebacks += writes;
    counts.bytes_read += reads * stage.line;
    counts.bytes_written += writes * stage.line;
    counts.penalty += below[0] + below[1];
    if (next == nullptr) {
        context_.memory.reads += reads;
        context_.memory.writes += writes;
        context_.memory.bytes_read += reads * stage.line;
        context_.memory.bytes_written += writes * stage.line;
    }
    return below;
}

} // namespace strata
