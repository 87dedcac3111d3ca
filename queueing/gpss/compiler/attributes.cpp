#include <strata/queueing/gpss/compiler/attributes.hpp>
#include <strata/queueing/gpss/compiler/lexer.hpp>

#include <algorithm>
#include <array>

namespace strata::gpss {
namespace {

struct Attribute {
    std::string_view name;
    Op op;
    Family family = Family::none;
    bool whole = true;
    Width width = Width::real;
};

constexpr auto attributes = std::to_array<Attribute>({
    {"AC1", Op::clock, Family::none, false},
    {"C1", Op::relative_clock, Family::none, false},
    {"M1", Op::transit_time, Family::none, false},
    {"TG1", Op::count_left},
    {"PR", Op::priority},
    {"XN1", Op::transaction},
    {"XID1", Op::transaction},
    {"A1", Op::assembly_set},
    {"P", Op::parameter, Family::parameter, true, Width::halfword},
    {"PH", Op::parameter, Family::parameter, true, Width::halfword},
    {"PF", Op::parameter, Family::parameter, true, Width::fullword},
    {"PB", Op::parameter, Family::parameter, true, Width::byte},
    {"PL", Op::parameter, Family::parameter, false},
    {"MP", Op::since_mark, Family::parameter, false, Width::halfword},
    {"X", Op::savevalue, Family::savevalue, true, Width::fullword},
    {"XF", Op::savevalue, Family::savevalue, true, Width::fullword},
    {"XH", Op::savevalue, Family::savevalue, true, Width::halfword},
    {"XB", Op::savevalue, Family::savevalue, true, Width::byte},
    {"XL", Op::savevalue, Family::savevalue, false},
    {"MX", Op::matrix, Family::matrix, true, Width::fullword},
    {"MH", Op::matrix, Family::matrix, true, Width::halfword},
    {"MB", Op::matrix, Family::matrix, true, Width::byte},
    {"ML", Op::matrix, Family::matrix, false},
    {"V", Op::variable, Family::variable, false},
    {"BV", Op::variable, Family::boolean},
    {"FN", Op::function, Family::function, false},
    {"RN", Op::random, Family::stream},
    {"FRN", Op::random_fraction, Family::stream, false},
    {"N", Op::block_total, Family::block},
    {"W", Op::block_current, Family::block},
    {"LS", Op::is_set, Family::logic_switch},
    {"LR", Op::is_reset, Family::logic_switch},
    {"LC", Op::is_reset, Family::logic_switch},
    {"F", Op::contents, Family::facility},
    {"FC", Op::entries, Family::facility},
    {"FR", Op::per_mille, Family::facility, false},
    {"FT", Op::average_time, Family::facility, false},
    {"FU", Op::is_used, Family::facility},
    {"FNU", Op::is_empty, Family::facility},
    {"FI", Op::is_preempted, Family::facility},
    {"FNI", Op::is_not_preempted, Family::facility},
    {"FV", Op::is_available, Family::facility},
    {"FNV", Op::is_unavailable, Family::facility},
    {"FS", Op::is_seizable, Family::facility},
    {"FNS", Op::is_not_seizable, Family::facility},
    {"S", Op::contents, Family::storage},
    {"R", Op::room, Family::storage},
    {"SA", Op::average, Family::storage, false},
    {"SC", Op::entries, Family::storage},
    {"SM", Op::most, Family::storage},
    {"SR", Op::per_mille, Family::storage, false},
    {"ST", Op::average_time, Family::storage, false},
    {"SE", Op::is_empty, Family::storage},
    {"SNE", Op::is_used, Family::storage},
    {"SF", Op::is_full, Family::storage},
    {"SNF", Op::has_room, Family::storage},
    {"SV", Op::is_available, Family::storage},
    {"SNV", Op::is_unavailable, Family::storage},
    {"Q", Op::contents, Family::queue},
    {"QA", Op::average, Family::queue, false},
    {"QC", Op::entries, Family::queue},
    {"QM", Op::most, Family::queue},
    {"QT", Op::average_time, Family::queue, false},
    {"QX", Op::average_wait, Family::queue, false},
    {"QZ", Op::zero_entries, Family::queue},
    {"CH", Op::contents, Family::chain},
    {"CA", Op::average, Family::chain, false},
    {"CC", Op::entries, Family::chain},
    {"CM", Op::most, Family::chain},
    {"CT", Op::average_time, Family::chain, false},
    {"TB", Op::table_mean, Family::table, false},
    {"TC", Op::table_count, Family::table},
    {"TD", Op::table_deviation, Family::table, false},
});

} // namespace

std::optional<Expression> find_attribute(std::string_view name, Dialect dialect) {
    const bool world = dialect == Dialect::world;
    if (world && name == "MB") {
        return Expression{.op = Op::matching, .family = Family::block};
    }
    const auto* found = std::ranges::find(attributes, name, &Attribute::name);
    if (found == attributes.end()) {
        return std::nullopt;
    }
    return Expression{found->op, found->family, world ? Width::real : found->width, found->whole};
}

std::optional<Expression> find_condition(std::string_view name) {
    if (name == "M" || name == "NM") {
        return find_attribute("MB", Dialect::world);
    }
    const bool short_form = name == "U" || name == "NU" || name == "I" || name == "NI";
    auto found = find_attribute((short_form ? "F" : "") + std::string(name), Dialect::h);
    const bool logical = found && (found->family == Family::logic_switch ||
                                   (found->op >= Op::is_empty && found->op <= Op::is_not_seizable));
    return logical ? found : std::nullopt;
}

std::optional<Op> find_relation(std::string_view name) {
    constexpr std::array<std::array<std::string_view, 2>, 6> names{
        {{"L", "<"}, {"LE", "<="}, {"E", "="}, {"NE", "!="}, {"GE", ">="}, {"G", ">"}}};
    for (std::size_t i = 0; i < names.size(); ++i) {
        if (name == names[i][0] || name == names[i][1]) {
            return static_cast<Op>(static_cast<std::size_t>(Op::less) + i);
        }
    }
    return std::nullopt;
}

bool is_numbered_attribute(std::string_view word) {
    const std::size_t digits = std::min(word.find_first_of("0123456789"), word.size());
    return is_whole_number(word.substr(digits)) &&
           (find_attribute(word, Dialect::h) || find_attribute(word.substr(0, digits), Dialect::h));
}

std::optional<Width> find_width(std::string_view name, char initial) {
    if (name.empty() || name.size() > 2 || (name.size() == 2 && name[0] != initial)) {
        return std::nullopt;
    }
    const std::size_t found = std::string_view("FHBL").find(name.back() == 'X' ? 'F' : name.back());
    return found == std::string_view::npos ? std::nullopt
                                           : std::optional(static_cast<Width>(found));
}

} // namespace strata::gpss
