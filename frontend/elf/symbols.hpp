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
    /// Adds the symbols of a file that is loaded `bias` bytes above its link addresses. An
    /// unreadable file adds nothing, and separate debug files are not read.
    void add(const std::string& path, Address bias);

    /// Returns the function and source line of an address, but no disassembly. Code outside any
    /// function takes the name of its file.
    CodeNote locate(Address address) const;

    /// The entry addresses of all functions with this name, including overloads and the compiler's
    /// clones.
    std::set<Address> entries_of(std::string_view name) const;

    /// The error message for a name that matches no function.
    std::string explain_missing(const std::string& name) const;
    /// The error message for a function that was never called.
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
        std::multimap<Address, Function> functions; // of an address's aliases, the plainest is last
    };

    std::map<Address, Module> modules_;
    std::set<std::string> ifunc_names_;
};

} // namespace strata
