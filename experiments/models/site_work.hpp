/// Computing that is given as a trace or a program on a machine, and measured by a cycle-level run.
#pragma once

#include <strata/kernel/analysis/model.hpp>
#include <strata/system/config/model_source.hpp>

namespace strata::site {

class Work {
public:
    struct Measured {
        Distribution time;
        std::vector<Statistic> statistics; ///< `work.NAME.*`
        std::string words;
        std::vector<std::string> warnings;
    };

    /// The keys `work.NAME.*`. Any of them with a further dot is a key of the machine. Throws
    /// `Error`.
    Work(ModelSource& source, const std::string& name);

    /// Runs the machine, unless the user's cache has the result of this very run. Returns nothing
    /// if the run is interrupted. Throws `Error`.
    std::optional<Measured> measure(const Control& control) const;

    const std::string& name() const { return name_; }

private:
    struct Setup;
    struct Count {
        std::uint64_t instructions = 0;
        std::uint64_t cycles = 0;
    };

    std::string fingerprint() const;
    std::optional<Count> run(const Control& control, std::vector<std::string>& warnings) const;

    std::string name_;
    std::shared_ptr<const Setup> setup_;
};

} // namespace strata::site
