#include <strata/queueing/gpss/language/keywords.hpp>

#include <algorithm>
#include <array>

namespace strata::gpss {
namespace {

constexpr std::size_t any = 10'000;

constexpr Keyword refused(std::string_view name, std::string_view advice) {
    return {name, Verb::unsupported, 0, any, advice};
}

constexpr std::string_view plus =
    "it belongs to GPSS World's PLUS procedures; write the formula as a VARIABLE";
constexpr std::string_view groups = "there are no groups; keep the transactions on a user chain";
constexpr std::string_view input = "there are no data streams; give the value with EQU, and "
                                   "change it with --set";
constexpr std::string_view files = "there are no data streams; use --json or --csv for results";
constexpr std::string_view no_text = "values are numbers; put the words in a PUTPIC's picture";
constexpr std::string_view session = "there is no interactive session; --events shows each step";
constexpr std::string_view continuous = "write differential equations as a continuous model";

constexpr auto keywords = std::to_array<Keyword>({
    {"ADOPT", Verb::adopt, 1, 1},
    {"ADVANCE", Verb::advance, 0, 2},
    {"ASSEMBLE", Verb::assemble, 1, 1},
    {"ASSIGN", Verb::assign, 2, 4},
    {"BCLOSE", Verb::bclose, 1, any},
    {"BGETLIST", Verb::bgetlist, 1, any},
    {"BLET", Verb::blet, 1, 1},
    {"BPUTPIC", Verb::bputpic, 0, any},
    {"BPUTSTRING", Verb::bputpic, 1, 2},
    {"BUFFER", Verb::buffer},
    {"COUNT", Verb::count, 3, 5},
    {"DEPART", Verb::depart, 1, 2},
    {"ENTER", Verb::enter, 1, 2},
    {"FAVAIL", Verb::favail, 1, 1},
    {"FUNAVAIL", Verb::funavail, 1, 8},
    {"GATE", Verb::gate, 1, 2},
    {"GATHER", Verb::gather, 1, 1},
    {"GENERATE", Verb::generate, 0, 9},
    {"INDEX", Verb::index, 2, 2},
    {"LEAVE", Verb::leave, 1, 2},
    {"LINK", Verb::link, 2, 3},
    {"LOGIC", Verb::logic, 1, 1},
    {"LOOP", Verb::loop, 2, 2},
    {"MARK", Verb::mark, 0, 1},
    {"MATCH", Verb::match, 1, 1},
    {"MSAVEVALUE", Verb::msavevalue, 4, 5},
    {"PREEMPT", Verb::preempt, 1, 5},
    {"PRIORITY", Verb::priority, 1, 2},
    {"QUEUE", Verb::queue, 1, 2},
    {"RELEASE", Verb::release, 1, 1},
    {"RETURN", Verb::release, 1, 1},
    {"SAVAIL", Verb::savail, 1, 1},
    {"SAVEVALUE", Verb::savevalue, 2, 3},
    {"SEIZE", Verb::seize, 1, 1},
    {"SELECT", Verb::select, 3, 6},
    {"SPLIT", Verb::split, 1, 7},
    {"SUNAVAIL", Verb::sunavail, 1, 1},
    {"TABULATE", Verb::tabulate, 1, 2},
    {"TERMINATE", Verb::terminate, 0, 1},
    {"TEST", Verb::test, 2, 3},
    {"TRACE", Verb::pass},
    {"TRANSFER", Verb::transfer, 1, 4},
    {"UNLINK", Verb::unlink, 2, 6},
    {"UNTRACE", Verb::pass},
    {"BVARIABLE", Verb::bvariable, 1, 1},
    {"EQU", Verb::equ, 1, any},
    {"SYN", Verb::equ, 1, 1},
    {"FUNCTION", Verb::function, 2, any},
    {"FVARIABLE", Verb::fvariable, 1, 1},
    {"MATRIX", Verb::matrix, 3, 3},
    {"QTABLE", Verb::qtable, 4, 4},
    {"STORAGE", Verb::storage, 1, any},
    {"TABLE", Verb::table, 4, 5},
    {"VARIABLE", Verb::variable, 1, 1},
    {"CLEAR", Verb::clear, 0, any},
    {"CLOSE", Verb::close, 1, any},
    {"DO", Verb::do_, 2, 3},
    {"ELSE", Verb::else_},
    {"ELSEIF", Verb::elseif, 1, 1},
    {"END", Verb::end},
    {"ENDDO", Verb::enddo},
    {"ENDIF", Verb::endif},
    {"FILEDEF", Verb::filedef, 0, 1},
    {"GETLIST", Verb::getlist, 1, any},
    {"GOTO", Verb::goto_, 1, 1},
    {"HERE", Verb::here},
    {"IF", Verb::if_, 1, 1},
    {"INITIAL", Verb::initial, 1, any},
    {"INTEGER", Verb::integer, 1, any},
    {"LET", Verb::let, 1, 1},
    {"PUTPIC", Verb::putpic, 0, any},
    {"PUTSTRING", Verb::putpic, 1, 2},
    {"REAL", Verb::real, 1, any},
    {"RESET", Verb::reset, 0, any},
    {"RMULT", Verb::rmult, 1, any},
    {"START", Verb::start, 1, 4},
    {"STARTMACRO", Verb::startmacro},
    {"MACRO", Verb::macro, 0, 10},
    {"SIMULATE", Verb::ignored},
    {"REALLOCATE", Verb::ignored},
    {"LIST", Verb::ignored},
    {"UNLIST", Verb::ignored},
    {"NOXREF", Verb::ignored},
    {"OPERCOL", Verb::ignored},
    {"PAGE", Verb::ignored},
    {"REPORT", Verb::ignored},
    {"EXIT", Verb::end},
    refused("PROCEDURE", plus),
    refused("EXPERIMENT", plus),
    refused("CONDUCT", plus),
    refused("PLUS", plus),
    refused("ALTER", groups),
    refused("EXAMINE", groups),
    refused("JOIN", groups),
    refused("REMOVE", groups),
    refused("SCAN", groups),
    refused("GETSTRING", no_text),
    refused("BGETSTRING", no_text),
    refused("READ", input),
    refused("OPEN", files),
    refused("BFILEDEF", "name the file with FILEDEF"),
    refused("SEEK", files),
    refused("WRITE", files),
    refused("PRINT", files),
    refused("CHAR", no_text),
    refused("VCHAR", no_text),
    refused("SHOW", session),
    refused("STEP", session),
    refused("STOP", session),
    refused("HALT", session),
    refused("CONTINUE", session),
    refused("INTEGRATE", continuous),
    refused("INTEGRATION", continuous),
    refused("INCLUDE", "put that file's text in its place"),
    refused("DISPLACE", "PREEMPT can send a facility's holder elsewhere"),
    refused("EXECUTE", "repeat the block in its place"),
    refused("BSTORAGE", "a capacity changes only between STARTs"),
    refused("BRMULT", "use RMULT between STARTs"),
    refused("BRESET", "use RESET between STARTs"),
    refused("BCLEAR", "use CLEAR between STARTs"),
    refused("EXTERNAL", "a model calls no outside code"),
    refused("CALL", "a model calls no outside code"),
    refused("BCALL", "a model calls no outside code"),
    refused("HELP", "a model calls no outside code"),
});

} // namespace

const Keyword* find_keyword(std::string_view word) {
    // Course handouts spell REALLOCATE with a Cyrillic C, and GPSS/H accepts that because it reads
    // only the first letters.
    const std::string_view name = word.starts_with("REALLO") ? "REALLOCATE"
                                  : word.starts_with("CHAR*") || word.starts_with("VCHAR*")
                                      ? word.substr(0, word.find('*'))
                                      : word;
    const auto* found = std::ranges::find(keywords, name, &Keyword::name);
    return found == keywords.end() ? nullptr : found;
}

const Keyword* find_abbreviation(std::string_view word) {
    const auto* found = std::ranges::find_if(keywords, [&](const Keyword& keyword) {
        return keyword.name.size() >= 6 && keyword.name.substr(0, 4) == word &&
               keyword.verb < Verb::startmacro;
    });
    return found == keywords.end() ? nullptr : found;
}

std::vector<std::string> keyword_names() {
    std::vector<std::string> names;
    for (const Keyword& keyword : keywords) {
        if (keyword.verb != Verb::unsupported) {
            names.emplace_back(keyword.name);
        }
    }
    return names;
}

} // namespace strata::gpss
