// UC San Diego's CSE 240A cache traces, which do not tell loads from stores.
#include <strata/traces/parsers/line_format.hpp>

namespace strata::formats {
namespace {

struct UcsdIdLine : AddressThenLetter<UcsdIdLine, StreamKind::references> {
    static constexpr std::string_view form = "a hexadecimal address, and I or D";
    static constexpr Letters letters{"d i"};
};

} // namespace

TraceFormat ucsd_id_format() {
    return line_format<UcsdIdLine>("ucsd-id", "UC San Diego's CSE 240A cache traces: ADDRESS I|D");
}

} // namespace strata::formats
