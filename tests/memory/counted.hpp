/// A cache study that has been run over references held in memory.
#pragma once

#include "settings.hpp"

#include <utility>

namespace strata::test {

using References = std::vector<Reference>;

/// One read of each of these 64-byte lines.
inline References reads_of(const std::vector<std::uint64_t>& lines) {
    References references(lines.size());
    std::transform(lines.begin(), lines.end(), references.begin(), [](std::uint64_t line) {
        return Reference{64 * line, 1, ReferenceKind::read};
    });
    return references;
}

class Counted : private FrontEnd {
public:
    /// Only `l1d` is there, unless `settings` list other caches.
    Counted(const std::string& settings, const References& references,
            const std::vector<Address>& origins = {})
        : study(config_for<CacheRunConfig>(
              "default", "memory.instruction_caches= memory.data_caches=l1d " + settings)),
          records_{{}, references, origins} {
        study.run(*this);
        study.finish();
    }

    double operator[](std::string_view name) const { return study.statistics().value(name); }

    CacheRun study;

private:
    StreamTraits traits() const override { return {StreamKind::references}; }
    Records next() override { return records_.take(1000); }

    Records records_;
};

} // namespace strata::test
