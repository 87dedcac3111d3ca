#include <strata/labs/authoring/node.hpp>

#include <fmt/core.h>
#include <toml++/toml.h>

#include <algorithm>

namespace strata::labs {
namespace {

/// Limits the dots in a key, since toml++ recurses for each part of a dotted key with no limit of
/// its own.
void check_key_depth(std::string_view text, const std::string& file) {
    constexpr int most_dots = 1000;
    int line = 1;
    int dots = 0;
    for (const char c : text) {
        line += c == '\n' ? 1 : 0;
        dots = c == '\n' || c == ',' ? 0 : dots + (c == '.' ? 1 : 0);
        if (dots > most_dots) {
            throw LocatedError(fmt::format("{}:{}: keys are nested too deeply", file, line));
        }
    }
}

Node convert(const toml::node& from, std::string_view name, const std::string& file) {
    Node node{.name = std::string(name), .file = file};
    node.line = std::max<std::size_t>(1, from.source().begin.line);
    if (const toml::table* table = from.as_table()) {
        node.type = Node::Type::table;
        std::vector<std::pair<std::string_view, const toml::node*>> entries;
        for (const auto& [key, value] : *table) {
            entries.emplace_back(key.str(), &value);
        }
        std::stable_sort(entries.begin(), entries.end(), [](const auto& a, const auto& b) {
            return a.second->source().begin < b.second->source().begin;
        });
        for (const auto& [key, value] : entries) {
            node.items.push_back(convert(*value, key, file));
        }
    } else if (const toml::array* array = from.as_array()) {
        node.type = Node::Type::list;
        for (const toml::node& item : *array) {
            node.items.push_back(convert(item, name, file));
        }
    } else if (from.is_number()) {
        node.type = Node::Type::number;
        node.number = from.is_integer() ? static_cast<double>(from.as_integer()->get())
                                        : from.as_floating_point()->get();
        node.text = fmt::format("{}", node.number);
    } else if (from.is_boolean()) {
        node.type = Node::Type::flag;
        node.text = from.as_boolean()->get() ? "true" : "false";
    } else if (from.is_string()) {
        node.text = from.as_string()->get();
    } else {
        node.refuse("is a date or a time; put it in quotes");
    }
    return node;
}

} // namespace

const Node* Node::find(std::string_view key) const {
    const auto found = std::ranges::find(items, key, &Node::name);
    return type != Type::table || found == items.end() ? nullptr : &*found;
}

const Node& Node::at(std::string_view key) const {
    const Node* found = find(key);
    if (found == nullptr) {
        refuse(fmt::format("needs the key {}", quote(key)));
    }
    return *found;
}

std::span<const Node> Node::each(std::string_view key) const {
    const Node* found = find(key);
    if (found == nullptr) {
        return {};
    }
    if (found->type != Type::list && found->type != Type::table) {
        found->refuse("must be a list or a table");
    }
    return found->items;
}

const std::string& Node::words() const {
    if (type == Type::list || type == Type::table) {
        refuse("must be text in quotes");
    }
    return text;
}

std::string Node::words(std::string_view key, const std::string& fallback) const {
    const Node* found = find(key);
    return found == nullptr ? fallback : found->words();
}

double Node::amount(std::string_view key, double fallback, double least, double most) const {
    const Node* found = find(key);
    if (found == nullptr) {
        return fallback;
    }
    const bool within = found->number >= least && found->number <= most;
    if (found->type != Type::number || !within) {
        found->refuse(fmt::format("must be a number from {:g} to {:g}", least, most));
    }
    return found->number;
}

bool Node::flag(std::string_view key) const {
    const Node* found = find(key);
    if (found != nullptr && found->type != Type::flag) {
        found->refuse("must be true or false");
    }
    return found != nullptr && found->text == "true";
}

void Node::allow(const std::vector<std::string>& keys) const {
    if (type != Type::table) {
        refuse("must be a table, with keys from " + alternatives(keys));
    }
    for (const Node& item : items) {
        if (std::ranges::find(keys, item.name) == keys.end()) {
            const std::string guess = suggestion(item.name, keys);
            throw LocatedError(fmt::format("{}:{}: unknown key {}{}", file, item.line,
                                           quote(item.name),
                                           guess.empty() ? "; use " + alternatives(keys) : guess));
        }
    }
}

void Node::refuse(std::string_view problem) const {
    throw LocatedError(
        fmt::format("{}:{}: {}{}", file, line, name.empty() ? "" : name + " ", problem));
}

Node parse_toml(std::string_view text, const std::string& file, std::string_view noun, int latest) {
    check_key_depth(text, file);
    Node root;
    try {
        root = convert(toml::parse(text), "", file);
    } catch (const toml::parse_error& error) {
        throw LocatedError(fmt::format("{}:{}: {}; a {} is TOML in UTF-8, in which text and "
                                       "formulas go in quotes",
                                       file, error.source().begin.line, error.description(), noun));
    }
    if (root.amount("version", 1, 1, 1e9) > latest) {
        root.at("version").refuse(
            fmt::format("is {}, and this Strata reads a {} up to version {}; upgrade Strata",
                        root.at("version").text, noun, latest));
    }
    return root;
}

} // namespace strata::labs
