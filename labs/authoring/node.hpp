/// A TOML file as a tree that keeps the order of its keys and the line of each.
#pragma once

#include <strata/kernel/error.hpp>

#include <span>

namespace strata::labs {

/// An error that names its file and line already.
class LocatedError : public Error {
public:
    using Error::Error;
};

/// A member function that refuses a node throws `LocatedError`.
struct Node {
    enum class Type { text, number, flag, list, table };

    Type type = Type::text;
    std::string name; ///< the node's key, or the key of the list that holds it
    std::string text; ///< also set for a number or a flag
    double number = 0;
    std::vector<Node> items;
    std::string file;
    std::size_t line = 1;

    const Node* find(std::string_view key) const;
    /// Like `find`, but refuses this node if it lacks the key.
    const Node& at(std::string_view key) const;
    /// The items of the list or table under `key`; none if it is not there.
    std::span<const Node> each(std::string_view key) const;

    const std::string& words() const;
    std::string words(std::string_view key, const std::string& fallback) const;
    double amount(std::string_view key, double fallback, double least, double most) const;
    bool flag(std::string_view key) const;

    /// Refuses this node unless it is a table whose keys are all among `keys`.
    void allow(const std::vector<std::string>& keys) const;
    [[noreturn]] void refuse(std::string_view problem) const;
};

/// Parses a file, and refuses a `version` above `latest`. Messages call this kind of file by
/// `noun`.
Node parse_toml(std::string_view text, const std::string& file, std::string_view noun, int latest);

} // namespace strata::labs
