// The branch traces of NC State's and UCF's courses.
#include <strata/traces/parsers/line_format.hpp>

namespace strata::formats {
namespace {

struct BranchLine : AddressThenLetter<BranchLine, StreamKind::branches> {
    static constexpr std::string_view form = "a hexadecimal address, and t or n";
    static constexpr Letters letters{"nt"};
};

} // namespace

TraceFormat branch_format() {
    return line_format<BranchLine>("branch", "conditional branches: ADDRESS t|n");
}

} // namespace strata::formats
