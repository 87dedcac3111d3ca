#include <strata/traces/parsers/number_list.hpp>

namespace strata::formats {

TraceFormat binary_format() {
    return number_list_format(NumberList::binary, "binary", "a list of addresses in binary digits");
}

} // namespace strata::formats
