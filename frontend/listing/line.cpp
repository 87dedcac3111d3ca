#include <strata/frontend/listing/line.hpp>
#include <strata/frontend/listing/mnemonics.hpp>
#include <strata/kernel/quantity.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <sstream>
#include <utility>

namespace strata::listing {
namespace {

/// Takes the text before any comment off `rest`, and reduces runs of spaces to one, except in
/// quotes. A `#` right before a number marks an immediate, as it does in DLX.
std::string take_code(std::string_view& rest) {
    std::string out;
    while (!rest.empty()) {
        if (const char* const start = rest.data(); take_quoted(rest)) {
            out.append(start, rest.data());
            continue;
        }
        const bool immediate =
            (out.ends_with(',') || out.ends_with(", ")) && rest.find_first_of("-0123456789") == 1;
        if ((rest[0] == '#' && !immediate) || rest[0] == ';' || rest.starts_with("//")) {
            break;
        }
        // Text copied from slides and PDF files has Unicode dashes and no-break spaces.
        const bool minus = rest.starts_with("\xe2\x88\x92") || rest.starts_with("\xe2\x80\x93");
        const bool hard_space = rest.starts_with("\xc2\xa0");
        const char letter = minus ? '-' : hard_space || rest[0] == '\t' ? ' ' : rest[0];
        out.append(letter == ' ' && out.ends_with(' ') ? 0 : 1, letter);
        rest.remove_prefix(minus ? 3 : hard_space ? 2 : 1);
    }
    return out;
}

/// Leaves spaces only between operands, and replaces each character literal such as 'a' by its
/// number.
std::string normalise_operands(std::string_view rest) {
    std::string out;
    bool joined = false;
    for (char before = ','; !rest.empty();) {
        if (const auto quoted = take_quoted(rest)) {
            out += quoted->size() == 1 ? std::to_string(static_cast<std::uint8_t>(quoted->front()))
                                       : "\"\"";
            before = '"';
            continue;
        }
        const char letter = rest[0];
        rest.remove_prefix(1);
        const bool is_operator =
            (letter == '+' || letter == '-' || letter == ':') && rest.starts_with(' ');
        if (before != ',' && out.ends_with(' ') &&
            (letter == '(' || letter == ')' || is_operator)) {
            out.pop_back();
        }
        out.append(letter == ' ' && joined ? 0 : 1, letter == ',' ? ' ' : letter);
        joined = letter == '(' || is_operator;
        before = letter == ' ' ? before : letter;
    }
    return lower_case(out);
}

} // namespace

void Line::refuse(const std::string& problem) const {
    throw Error(fmt::format("line {}: {} {}", number, quote(text), problem));
}

std::optional<std::string> take_quoted(std::string_view& rest) {
    if (!rest.starts_with('"') && !rest.starts_with('\'')) {
        return std::nullopt;
    }
    std::string bytes;
    for (std::size_t at = 1; at < rest.size(); ++at) {
        if (rest[at] == rest[0]) {
            rest.remove_prefix(at + 1);
            return bytes;
        }
        const bool escaped = rest[at] == '\\' && at + 1 < rest.size();
        const char letter = rest[at += escaped ? 1 : 0];
        const std::size_t special =
            escaped ? std::string_view("ntr0").find(letter) : std::string_view::npos;
        bytes += special == std::string_view::npos ? letter : "\n\t\r"[special];
    }
    return std::nullopt;
}

Line split(const TextReader& reader) {
    Line line{static_cast<std::uint32_t>(reader.line_number())};
    std::string_view comment = reader.line();
    const std::string whole = take_code(comment);
    std::string first;
    std::string second;
    std::istringstream(
        normalise_operands(comment.substr(comment.starts_with(';') ? 1 : comment.size()))) >>
        first >> second;
    line.comment_hides_statement = mnemonic_named(first) && register_numbered(second) &&
                                   comment.find(',') != std::string_view::npos;
    std::string_view rest = trim(whole);
    for (std::size_t colon = 0; (colon = rest.find(':')) != std::string_view::npos &&
                                trim(rest.substr(0, colon)).find(' ') == std::string_view::npos;
         rest = trim(rest.substr(colon + 1))) {
        line.labels.push_back(lower_case(trim(rest.substr(0, colon))));
    }
    line.text = rest;
    std::istringstream list(normalise_operands(rest));
    list >> line.mnemonic;
    line.operands.assign(std::istream_iterator<std::string>(list), {});
    if (line.operands.size() == 2 && line.operands[0] == "=") {
        line.operands[0] = std::exchange(line.mnemonic, ".equ");
    }
    return line;
}

std::optional<Register> register_numbered(std::string_view name) {
    constexpr std::string_view mips = " zero at v0 v1 a0 a1 a2 a3 t0 t1 t2 t3 t4 t5 t6 t7 s0 s1 s2 "
                                      "s3 s4 s5 s6 s7 t8 t9 k0 k1 gp sp fp ra ";
    const bool dollar = name.starts_with('$');
    name.remove_prefix(dollar ? 1 : 0);
    const bool lettered = name.starts_with('r') || name.starts_with('x') || name.starts_with('f');
    if (const auto number = parse_decimal(name.substr(lettered ? 1 : 0));
        number && (dollar || lettered) && *number < first_float) {
        return static_cast<Register>(*number + (name[0] == 'f' ? first_float : 0));
    }
    if (const std::size_t at = mips.find(" " + std::string(name) + " ");
        dollar && at != std::string_view::npos) {
        return static_cast<Register>(std::count(mips.begin(), mips.begin() + at, ' '));
    }
    static const std::vector<std::string> names = riscv::register_names();
    const auto index =
        std::find(names.begin(), names.end(), name == "fp" ? "s0" : name) - names.begin();
    if (dollar || index == std::ssize(names)) {
        return std::nullopt;
    }
    return static_cast<Register>(
        index < riscv::first_float ? index : index - riscv::first_float + first_float);
}

} // namespace strata::listing
