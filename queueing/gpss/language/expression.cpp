#include <strata/queueing/gpss/language/expression.hpp>

#include <array>

namespace strata::gpss {

std::string_view name_of(Family family) {
    constexpr std::array names{"facility",  "storage",   "queue",        "chain",
                               "table",     "savevalue", "matrix",       "switch",
                               "stream",    "function",  "variable",     "Boolean variable",
                               "parameter", "block",     "ampervariable"};
    return names.at(static_cast<std::size_t>(family));
}

} // namespace strata::gpss
