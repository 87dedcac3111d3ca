#include <strata/queueing/gpss/compiler/lexer.hpp>
#include <strata/queueing/gpss/compiler/symbols.hpp>

#include <fmt/core.h>

namespace strata::gpss {

/// GPSS World gives a name one number for all its uses. GPSS/H numbers each family from 1.
Symbols::Key Symbols::key_of(const std::string& name, Family family) const {
    return {dialect == Dialect::world ? Family::none : family, name};
}

void Symbols::assign_numbers() {
    std::map<Family, double> last{{Family::none, 9999}};
    for (const Key& key : order_) {
        double& number = last[key.first];
        do {
            ++number;
        } while (reserved_.contains({key.first, number}) ||
                 reserved_.contains({Family::none, number}));
        numbers_[key] = number;
    }
    numbered_ = true;
}

void Symbols::give_number(const std::string& name) {
    if (dialect == Dialect::world && !numbered_) {
        resolve(name, Family::facility);
    }
}

Expression Symbols::resolve(const std::string& name, Family family) {
    const auto label = labels.find(name);
    if (label != labels.end() && family == Family::block) {
        return constant(label->second);
    }
    if (const auto value = values.find(name); value != values.end()) {
        used_values.insert(name);
        return value->second;
    }
    const bool entity = family != Family::none && family != Family::block && name[0] != '&';
    if (!numbered_) {
        if (entity && numbers_.emplace(key_of(name, family), 0).second) {
            order_.push_back(key_of(name, family));
        }
        return {.op = Op::named};
    }
    if (!entity) {
        if (family == Family::block) {
            refuse_undefined(name, family);
        }
        return as_value(name);
    }
    const bool needs_definition = family == Family::table || family == Family::matrix ||
                                  (family >= Family::function && family <= Family::boolean) ||
                                  (family == Family::storage && dialect == Dialect::world);
    if (needs_definition && !defined_[family].contains(name)) {
        refuse_undefined(name, family);
    }
    return constant(dialect == Dialect::world && label != labels.end()
                        ? label->second
                        : numbers_.at(key_of(name, family)));
}

Expression Symbols::as_value(const std::string& name) const {
    if (const auto label = labels.find(name); label != labels.end()) {
        return constant(label->second);
    }
    for (int family = 0; family <= static_cast<int>(Family::none); ++family) {
        if (const auto found = numbers_.find({static_cast<Family>(family), name});
            found != numbers_.end()) {
            return constant(found->second);
        }
    }
    refuse_undefined(name, Family::none);
}

void Symbols::refuse_undefined(const std::string& name, Family family) const {
    std::vector<std::string> known;
    std::string what = "the " + std::string(name_of(family));
    std::string remedy = "; define it with " + upper_case(name_of(family));
    if (family == Family::block) {
        for (const auto& [label, number] : labels) {
            known.push_back(label);
        }
        what = "the label";
        remedy = "; put it before the block that is meant";
    } else if (family == Family::none) {
        for (const auto& [value, expression] : values) {
            known.push_back(value);
        }
        what = name[0] == '&' ? what : "the name";
        remedy =
            name[0] == '&' ? "; declare it with INTEGER or REAL" : "; give it a value with EQU";
    } else if (const auto defined = defined_.find(family); defined != defined_.end()) {
        known.assign(defined->second.begin(), defined->second.end());
    }
    const std::string hint = suggestion(name, known);
    throw Error(fmt::format("{} {} is not defined{}", what, quote(name),
                            !hint.empty()               ? hint
                            : family == Family::boolean ? "; define it with BVARIABLE"
                                                        : remedy));
}

void Symbols::mention(const std::string& text, const Expression& number, Family family,
                      Width width) {
    const bool by_name = is_name(text) && number.operands.empty() && number.op <= Op::named;
    if (!numbered_ && number.op == Op::number) {
        reserved_.insert({family, number.number});
    }
    if (numbered_ && family <= Family::logic_switch && (by_name || number.op == Op::number) &&
        mentioned_.insert({family, width, text}).second) {
        mentions.push_back({family, width, by_name ? text : "", number});
    }
}

void Symbols::check_attribute(const std::string& word, Family family) {
    const bool is_place = family <= Family::chain;
    if (numbered_ && is_place && numbers_.contains(key_of(word, family)) &&
        doubted_.insert(word).second) {
        const std::size_t digits = word.find_first_of("0123456789");
        doubts.push_back(
            fmt::format("{0} is read as an attribute of {1} number {2}, and not of the "
                        "one named {0}; for that one, write {3}${0}",
                        word, name_of(family), word.substr(digits), word.substr(0, digits)));
    }
}

bool Symbols::is_defined(const std::string& name, Family family) const {
    const auto defined = defined_.find(family);
    return values.contains(name) || (family == Family::block && labels.contains(name)) ||
           (defined != defined_.end() && defined->second.contains(name));
}

} // namespace strata::gpss
