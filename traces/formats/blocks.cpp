#include <strata/traces/parsers/number_list.hpp>

namespace strata::formats {

TraceFormat blocks_format() {
    return number_list_format(NumberList::blocks, "blocks",
                              "one decimal block or page number a line, as in the LIRS traces");
}

} // namespace strata::formats
