/// What the names in a GPSS model stand for.
#pragma once

#include <strata/queueing/gpss/language/program.hpp>

#include <map>
#include <set>

namespace strata::gpss {

/// A model is compiled twice. The first time only gathers its names, since a name's number depends
/// on all the others; `assign_numbers` then numbers them. Methods throw `Error` with the cause
/// alone.
class Symbols {
public:
    explicit Symbols(Dialect its_dialect) : dialect(its_dialect) {}

    void assign_numbers();
    bool numbered() const { return numbered_; }

    /// Resolves `name` where an entity of `family` is expected, or, with `none`, where any value
    /// is.
    Expression resolve(const std::string& name, Family family);

    /// Notes an entity for the report, unless the run computes its number. `text` is as written.
    void mention(const std::string& text, const Expression& number, Family family, Width width);

    /// Records that a statement defines an entity of this name.
    void define(const std::string& name, Family family) { defined_[family].insert(name); }

    /// Lets a name that nothing defines stand for a number of its own, as GPSS World does.
    void give_number(const std::string& name);

    /// Keeps this number from being given to any name.
    void reserve(double number) { reserved_.insert({Family::none, number}); }

    /// Whether the name is a label, a value or a defined entity, and so not an attribute such as
    /// S1.
    bool is_defined(const std::string& name, Family family) const;

    /// Notes a doubt if `word`, which was read as an attribute such as Q1, also names an entity.
    void check_attribute(const std::string& word, Family family);

    const Dialect dialect;
    Width usual_parameter = Width::real; ///< the type of P1
    std::map<std::string, std::uint32_t> labels;
    /// These are the names that EQU defines, and the ampervariables with their &.
    std::map<std::string, Expression> values;
    std::vector<EntityReference> mentions;
    std::set<std::string> used_values;
    std::vector<std::string> doubts; ///< warnings that do not yet name their line

private:
    using Key = std::pair<Family, std::string>;

    Key key_of(const std::string& name, Family family) const;
    Expression as_value(const std::string& name) const;
    [[noreturn]] void refuse_undefined(const std::string& name, Family family) const;

    bool numbered_ = false;
    std::vector<Key> order_; // names in the order of first use
    std::map<Key, double> numbers_;
    std::set<std::pair<Family, double>> reserved_;
    std::map<Family, std::set<std::string>> defined_;
    std::set<std::tuple<Family, Width, std::string>> mentioned_;
    std::set<std::string> doubted_;
};

} // namespace strata::gpss
