/// The functions and source lines of a program and its libraries.
#pragma once

#include <strata/traces/code_map.hpp>

#include <map>
#include <set>

struct Dwfl;
struct Dwfl_Module;

namespace strata {

class Symbols {
public:
    /// Of a file whose own addresses are loaded `bias` higher. One that cannot be read adds
    /// nothing. Only that file is read, and no separate one with debugging information.
    void add(const std::string& path, Address bias);

    /// With no `text`. Code outside any function takes the name of its file.
    CodeNote locate(Address address) const;

    /// Where the functions of this name start: its overloads, and the compiler's clones of them.
    std::set<Address> entries_of(std::string_view name) const;

    /// The message for a name that has none.
    std::string explain_missing(const std::string& name) const;
    /// And for a function that was never entered.
    static std::string explain_uncalled(const std::string& name);

private:
    struct Function {
        std::string name;
        Address end;
    };
    struct Module {
        std::shared_ptr<Dwfl> session;
        Dwfl_Module* module;
        std::string name;
        Address end;
        std::multimap<Address, Function> functions; // the best name of each last
    };

    std::map<Address, Module> modules_;
    std::set<std::string> indirect_;
};

} // namespace strata
