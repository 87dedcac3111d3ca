#include <strata/experiments/observers/stalls.hpp>

#include <fmt/core.h>

namespace strata {
namespace {

void append(std::string& text, std::string_view separator, const std::string& part) {
    text += text.empty() || part.empty() ? part : std::string(separator) + part;
}

} // namespace

std::string Stalls::renaming(const CommitRecord& commit) const {
    std::string text;
    for (const Renaming& each : commit.renamings) {
        append(text, ", ",
               fmt::format("{}: {} -> p{}", code_.register_name(each.name),
                           each.before ? fmt::format("p{}", *each.before) : "none", each.after));
    }
    return text;
}

Cause Stalls::held_by(const CommitRecord& commit) const {
    const Cause own = commit.front_cause;
    const bool behind = last_dispatch_ >= commit.times.fetch + config_.core.depth &&
                        commit.times.dispatch <= last_dispatch_ + 1;
    return own != Cause::window && own != Cause::store_queue && behind ? last_held_by_ : own;
}

std::string Stalls::before_decode(const CommitRecord& commit) const {
    const Cause cause = held_by(commit);
    const Tick extra = commit.times.dispatch - commit.times.fetch - config_.core.depth;
    std::string text = commit.front_cause == Cause::branches ? "fetched after a misprediction" : "";
    if (extra > 0) {
        append(text, "; ",
               fmt::format("{} for {}", extra,
                           cause == Cause::window        ? "room in the window"
                           : cause == Cause::store_queue ? "the store queue"
                                                         : "the front end"));
    }
    return text;
}

std::string Stalls::before_issue(const CommitRecord& commit) const {
    const StageTimes& times = commit.times;
    Tick ready = times.dispatch + 1;
    std::string text;
    for (const Register source : commit.instruction.sources) {
        if (const Writer& writer = writers_[source]; writer.finish > ready) {
            ready = writer.finish;
            text = fmt::format("{} for {} from #{}", ready - times.dispatch - 1,
                               code_.register_name(source), writer.number);
        }
    }
    if (times.issue > ready) {
        const bool behind = config_.core.in_order && last_issue_ >= ready;
        const bool forwarded =
            commit.instruction.loads > 0 && commit.last_cause == Cause::dependences;
        append(text, "; ",
               fmt::format("{} for {}", times.issue - ready,
                           behind      ? "an earlier instruction to issue"
                           : forwarded ? "an earlier store"
                                       : "an issue slot or a unit"));
    }
    return text;
}

std::string Stalls::reasons(const CommitRecord& commit) const {
    std::string text = before_decode(commit);
    append(text, "; ", before_issue(commit));
    const auto level =
        static_cast<std::size_t>(commit.last_cause) - static_cast<std::size_t>(Cause::first_level);
    const HierarchyConfig& memory = config_.memory;
    if (commit.last_cause >= Cause::first_level && !memory.data_path.empty() &&
        level != memory.data_path[0]) {
        append(text, "; ",
               fmt::format("{} for data from {}", commit.times.finish - commit.times.issue,
                           level < memory.caches.size() ? memory.caches[level].name : "memory"));
    }
    return text;
}

void Stalls::remember(const CommitRecord& commit) {
    for (const Renaming& each : commit.renamings) {
        writers_[each.name] = {commit.number, commit.times.finish};
    }
    last_held_by_ = held_by(commit);
    last_dispatch_ = commit.times.dispatch;
    last_issue_ = commit.times.issue;
}

} // namespace strata
