// The traces of operating-system courses.
#include <strata/traces/parsers/line_format.hpp>

namespace strata::formats {
namespace {

struct PagingLine : AddressThenLetter<PagingLine, StreamKind::references> {
    static constexpr std::string_view form = "a hexadecimal address, and R or W";
    static constexpr Letters letters{"rw"};
};

} // namespace

TraceFormat paging_format() {
    return line_format<PagingLine>("paging", "paging traces: ADDRESS R|W");
}

} // namespace strata::formats
