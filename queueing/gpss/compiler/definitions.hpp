/// Reads the statements that define entities and give them their first values.
#pragma once

#include <strata/queueing/gpss/compiler/parser.hpp>
#include <strata/queueing/gpss/compiler/statements.hpp>

namespace strata::gpss {

/// Turns a model's named values into keys that the user can set. Only a name's first value is a
/// key, and only if it is a plain number, so that values computed from it follow the setting.
class NamedValues {
public:
    explicit NamedValues(Parameters& parameters) : parameters_(parameters) {}

    /// Returns `written`, or what the user has set in its place. `kind` is "equ", "ampervariable",
    /// "storage" or "savevalue". A `derived` value was written as another's name. Throws
    /// `BadSetting`.
    Expression offer(const std::string& kind, const std::string& name, Expression written,
                     bool whole, bool derived = false);

    /// Says that setting an offered value changes nothing, because nothing reads it.
    void note_unused(const std::string& kind, const std::string& name);

    /// An error whose message already names its place.
    struct BadSetting : Error {
        using Error::Error;
    };

private:
    Parameters& parameters_;
    std::set<std::string> offered_;
    std::set<std::string> keys_{"model"};
    std::map<std::string, std::string> key_of_; // by kind and name
};

/// Compiles INITIAL, CLEAR, or any definition but EQU. In each instruction `a` is the entity.
/// Throws `Error` with the cause.
std::vector<Instruction> compile_definition(const Statement& statement, const Parser& parser,
                                            NamedValues& named);

/// The family of the entity that a statement defines; `none` for EQU.
Family family_defined_by(Verb verb);

} // namespace strata::gpss
