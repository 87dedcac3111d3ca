#include <strata/traces/parsers/number_list.hpp>

namespace strata::formats {

TraceFormat blocks_format() {
    return number_list_format(NumberList::blocks, "blocks",
                              "a list of decimal block or page numbers, as in the LIRS traces");
}

} // namespace strata::formats
