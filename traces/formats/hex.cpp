#include <strata/traces/parsers/number_list.hpp>

namespace strata::formats {

TraceFormat hex_format() {
    return number_list_format(NumberList::hex, "hex", "a list of hexadecimal addresses");
}

} // namespace strata::formats
