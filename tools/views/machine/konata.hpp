/// Writes the log that the Konata pipeline viewer reads.
#pragma once

#include <strata/cpu/observer.hpp>
#include <strata/experiments/results/output_file.hpp>
#include <strata/traces/code_map.hpp>

#include <map>
#include <optional>

namespace strata {

class Konata final : public PipelineObserver {
public:
    Konata(OutputFile& file, const CodeMap& code);

    void on_graduate(const CommitRecord& commit) override;
    void finish() { write_before(never); }

private:
    void write_before(Tick end);

    OutputFile& file_;
    const CodeMap& code_;
    /// The log goes by cycles, so an instruction's commands wait until no other can come earlier.
    std::map<Tick, std::string> waiting_;
    std::optional<Tick> now_;
    std::array<std::optional<std::uint64_t>, no_register + 1> writers_;
    std::array<Tick, no_register + 1> written_at_{};
};

} // namespace strata
