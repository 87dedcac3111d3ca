#include <strata/traces/parsers/number_list.hpp>

namespace strata::formats {

TraceFormat decimal_format() {
    return number_list_format(NumberList::decimal, "decimal", "a list of decimal addresses");
}

} // namespace strata::formats
