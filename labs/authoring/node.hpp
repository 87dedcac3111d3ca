/// A TOML file as a tree that keeps the order of its keys and the line of each.
#pragma once

#include <strata/kernel/error.hpp>

#include <span>

namespace strata::labs {

/// An error that names its file and line already.
class PlacedError : public Error {
public:
    using Error::Error;
};

/// Whatever refuses throws `PlacedError`.
struct Node {
    enum class Type { text, number, flag, list, table };

    Type type = Type::text;
    std::string name; ///< its key, or that of the list that it is in
    std::string text; ///< a number's and a flag's too
    double number = 0;
    std::vector<Node> items;
    std::string file;
    std::size_t line = 1;

    const Node* find(std::string_view key) const;
    /// Refuses if there is none.
    const Node& at(std::string_view key) const;
    /// The items of the list or table under `key`; none if it is not there.
    std::span<const Node> each(std::string_view key) const;

    const std::string& words() const;
    std::string words(std::string_view key, const std::string& fallback) const;
    double amount(std::string_view key, double fallback, double least, double most) const;
    bool flag(std::string_view key) const;

    /// Refuses all but a table with no other keys than these.
    void allow(const std::vector<std::string>& keys) const;
    [[noreturn]] void refuse(std::string_view problem) const;
};

/// Refuses a `version` above `latest`, and names the kind of file by `noun` then.
Node parse_toml(std::string_view text, const std::string& file, std::string_view noun, int latest);

} // namespace strata::labs
