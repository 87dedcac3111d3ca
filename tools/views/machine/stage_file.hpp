/// Writes every stage time of every instruction.
#pragma once

#include <strata/cpu/core_config.hpp>
#include <strata/cpu/observer.hpp>
#include <strata/experiments/results/output_file.hpp>

namespace strata {

class StageFile final : public PipelineObserver {
public:
    enum class Layout { csv, ncsu };

    /// Throws `Error` if the layout names stages that `core` does not have.
    StageFile(OutputFile& file, Layout layout, const CoreConfig& core);

    void on_graduate(const CommitRecord& commit) override;

private:
    OutputFile& file_;
    Layout layout_;
};

} // namespace strata
