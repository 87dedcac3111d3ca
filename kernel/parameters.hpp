/// Layered settings, and the typed, checked and documented reading of them.
#pragma once

#include <strata/kernel/error.hpp>

#include <cstdint>
#include <limits>
#include <map>
#include <set>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace strata {

/// The value of a count that was given as "unlimited". Sums of a few of these do not overflow.
inline constexpr std::uint32_t unlimited = std::uint32_t{1} << 30;

/// The values that a whole-number key accepts.
struct Range {
    std::uint64_t least = 0;
    std::uint64_t most = std::numeric_limits<std::uint64_t>::max();
    bool or_unlimited = false;
    bool power_of_two = false;
};

/// A key as the command line gave it.
struct Setting {
    std::string key;
    std::string value;
    std::string origin = "--set";
};

/// A key as a model read it.
struct Parameter {
    std::string key;
    std::variant<bool, std::uint64_t, double, std::string, std::vector<std::string>> value;
    std::string shown; ///< the value as a person would write it
    std::string accepts;
    std::string description;
};

/// A model declares a key by reading it, so a key's name, default, limits and description stand in
/// one place, and whatever was set but never read is an unknown key. Every reader throws `Error`,
/// naming the place where the bad value was given.
class Parameters {
public:
    /// What is set from now on outranks all that was set before.
    void next_layer() { ++layer_; }

    /// A result stores every key, but only some were given; the rest took their defaults.
    enum class Source : std::uint8_t { user, result, result_default };

    /// `origin` names the place in messages: "big.toml:12" or "--set".
    void set(const std::string& key, std::string text, std::string origin);
    void set(const std::string& key, std::string text, std::string origin, Source source);

    /// If anything was set on top of a result, forgets the defaults that the result stored. A
    /// default that follows from other keys is then derived again. Call it before reading.
    void rederive_defaults();

    /// What was set as `alias` counts as set for `key`, unless a later layer sets `key` itself.
    /// Throws `Error` if one layer gives the two different values.
    void rename(const std::string& alias, const std::string& key);

    /// Lets `group` stand for `member` too, unless the member is unlimited or was itself set in the
    /// same layer or a later one. Call it before reading the member.
    void inherit(const std::string& member, const std::string& group);

    std::uint64_t count64(const std::string& key, std::uint64_t fallback, Range range,
                          std::string description);
    /// For ranges that end at or below `unlimited`.
    std::uint32_t count(const std::string& key, std::uint32_t fallback, Range range,
                        std::string description);
    std::uint64_t size(const std::string& key, std::uint64_t fallback, Range range,
                       std::string description);
    double real(const std::string& key, double fallback, double least, double most,
                std::string description);
    /// A time of 0 or more, with a unit or in the model's own.
    double duration(const std::string& key, double fallback, std::string description);
    /// What `parse` makes of the text. The place is added to any `Error` that it throws.
    template <class Parse>
    auto parsed(const std::string& key, const std::string& fallback, std::string description,
                Parse parse) {
        const std::string value = text(key, fallback, std::move(description));
        try {
            return parse(value);
        } catch (const Error& error) {
            refuse(key, std::string("is not allowed: ") + error.what());
        }
    }
    /// For the model to parse, and `refuse` if it must.
    std::string text(const std::string& key, const std::string& fallback, std::string description);
    bool flag(const std::string& key, bool fallback, std::string description);
    /// Returns one of `choices`, whatever letter case it was given in.
    std::string choice(const std::string& key, const std::string& fallback,
                       const std::vector<std::string>& choices, std::string description);
    /// A list of lower-case identifiers, given as "a,b,c".
    std::vector<std::string> names(const std::string& key, const std::vector<std::string>& fallback,
                                   std::string description);

    /// Refuses a value, already read, that does not fit with others: "PLACE: KEY = VALUE PROBLEM".
    /// The place is that of the last given among `key` and `related`.
    [[noreturn]] void refuse(const std::string& key, std::string_view problem,
                             const std::vector<std::string>& related = {}) const;

    /// Refuses a key under `prefix` that was set and not read. With no `advice`, suggests a key.
    /// Keys of the layers below `first_layer` are let pass.
    void refuse_unread(std::string_view prefix, int first_layer,
                       std::string_view advice = {}) const;

    /// Lets `refuse_unread` pass `key`, unless it was set in the present layer.
    void let_pass(const std::string& key) { passed_.insert(key); }

    bool has(const std::string& key) const { return given(key) != nullptr; }
    /// What was set, or nothing. The key is not read by this.
    std::string peek(const std::string& key) const { return has(key) ? given(key)->text : ""; }

    /// Every key that was set.
    std::vector<std::string> keys() const;
    /// Each X for which a key `section.X` or `section.X.Y` was set, in the order of setting.
    std::vector<std::string> members(const std::string& section) const;
    /// "big.toml:12: ", for the first key that was set in `section`; or nothing.
    std::string place_of(const std::string& section) const;

    /// What is said of an unknown key that is like no other.
    void advise(std::string advice) { advice_ = std::move(advice); }

    bool was_read(const std::string& key) const { return find_resolved(key) != nullptr; }

    /// Whether a choice, already read, came out as `word`.
    bool chose(const std::string& key, std::string_view word) const;

    int layer() const { return layer_; }

    /// Says that `key` has no effect here, though it was read. `reason` ends the sentence "KEY has
    /// no effect, since ...".
    void note_unused(const std::string& key, std::string reason);
    const std::map<std::string, std::string>& unused() const { return unused_; }
    /// A warning for each of those keys that a user set, in `first_layer` or a later one.
    std::vector<std::string> unused_warnings(int first_layer = 0) const;

    /// The layer in which the user set `key`, or -1 if a preset, a result or nobody did.
    int user_layer_of(const std::string& key) const;

    /// The keys that were read and did not take their defaults.
    std::vector<std::string> given_keys() const;

    /// Every key that was read, in that order: the fully resolved configuration.
    const std::vector<Parameter>& resolved() const { return resolved_; }

private:
    struct Given {
        std::string text;
        std::string origin;
        int layer = 0;
        std::size_t order = 0; // of first being set
        std::string alias;     // the name under which it was given, if not the key
        Source source = Source::user;
        bool inherited = false;
    };

    const Given* given(const std::string& key) const;
    std::map<std::size_t, std::string> keys_in(const std::string& section) const;
    const Parameter* find_resolved(const std::string& key) const;
    std::uint64_t number(const std::string& key, std::uint64_t fallback, Range range, bool binary,
                         std::string description);
    [[noreturn]] void reject(const std::string& key, const std::string& accepts,
                             const std::string& hint = {}) const;
    void record(Parameter parameter);

    std::map<std::string, Given> settings_;
    std::vector<Parameter> resolved_;
    std::map<std::string, std::size_t> positions_; // in `resolved_`
    std::set<std::string> passed_;
    std::map<std::string, std::string> unused_;
    std::string advice_ = "`strata list keys` shows them all";
    int layer_ = 0;
    std::size_t keys_set_ = 0;
};

} // namespace strata
