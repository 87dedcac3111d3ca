/// What each kind of job provides behind `Experiment`.
#pragma once

#include <strata/experiments/experiment.hpp>

namespace strata::experiments {

/// Its constructor reads and checks the job. After the run, it keeps what a view needs beyond the
/// result.
class PreparedJob {
public:
    PreparedJob() = default;
    PreparedJob(const PreparedJob&) = delete;
    PreparedJob& operator=(const PreparedJob&) = delete;
    virtual ~PreparedJob() = default;

    virtual const std::vector<std::string>& files() const = 0;
    virtual std::string_view progress_unit() const { return "records"; }
    virtual Result run(const Control& control, const Observers& observers) = 0;

    CodeMap code;
};

/// `control` for the run of number `index` among `count`, whose progress is that of them all.
Control control_of_part(const Control& control, std::size_t index, std::size_t count);

} // namespace strata::experiments
