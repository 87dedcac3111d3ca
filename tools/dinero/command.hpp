/// `strata dinero`: the counted hierarchy behind Dinero IV's options and report.
#pragma once

#include <strata/tools/commands/options.hpp>

namespace strata::dinero {

/// Reads the trace from standard input.
ExitStatus command(const std::vector<std::string>& words);

} // namespace strata::dinero
