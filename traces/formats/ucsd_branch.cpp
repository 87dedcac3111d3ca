// UC San Diego's CSE 240A branch traces.
#include <strata/traces/parsers/line_format.hpp>

namespace strata::formats {
namespace {

struct UcsdBranchLine : AddressThenLetter<UcsdBranchLine, StreamKind::branches> {
    static constexpr std::string_view form = "a hexadecimal address, and 1 or 0";
    static constexpr Letters letters{"01"};
};

} // namespace

TraceFormat ucsd_branch_format() {
    return line_format<UcsdBranchLine>("ucsd-branch", "conditional branches: ADDRESS 1|0");
}

} // namespace strata::formats
