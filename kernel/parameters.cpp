#include <strata/kernel/error.hpp>
#include <strata/kernel/parameters.hpp>
#include <strata/kernel/quantity.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cassert>
#include <sstream>
#include <utility>

namespace strata {
namespace {

bool says_unlimited(std::string_view text) {
    const std::string word = lower_case(trim(text));
    return word == "unlimited" || word == "full" || word == "inf";
}

bool is_identifier(std::string_view name) {
    return !name.empty() && name.size() <= 32 && name[0] >= 'a' && name[0] <= 'z' &&
           name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") == std::string::npos;
}

std::string show(std::uint64_t value, bool binary) {
    return binary ? format_size(value) : std::to_string(value);
}

std::string describe(Range range, bool binary) {
    std::string text = binary ? "a size" : "a whole number";
    if (range.power_of_two) {
        text = "a power of two";
    }
    text += " from " + show(range.least, binary);
    text += range.most == Range{}.most ? " up" : " to " + show(range.most, binary);
    return range.or_unlimited ? text + ", or unlimited" : text;
}

} // namespace

void Parameters::set(const std::string& key, std::string text, std::string origin) {
    set(key, std::move(text), std::move(origin), Source::user);
}

void Parameters::set(const std::string& key, std::string text, std::string origin, Source source) {
    const std::size_t order = has(key) ? given(key)->order : keys_set_++;
    settings_[key] = {std::move(text), std::move(origin), layer_, order, "", source};
}

void Parameters::rederive_defaults() {
    const auto is_users = [](const auto& each) { return each.second.source == Source::user; };
    if (std::ranges::any_of(settings_, is_users)) {
        std::erase_if(settings_, [](const auto& each) {
            return each.second.source == Source::result_default;
        });
    }
}

void Parameters::note_unused(const std::string& key, std::string reason) {
    unused_.emplace(key, std::move(reason));
}

int Parameters::user_layer_of(const std::string& key) const {
    const Given* setting = given(key);
    return setting != nullptr && setting->source == Source::user && !setting->inherited
               ? setting->layer
               : -1;
}

std::vector<std::string> Parameters::unused_warnings(int first_layer) const {
    std::vector<std::string> warnings;
    for (const auto& [key, reason] : unused_) {
        if (user_layer_of(key) >= std::max(first_layer, 0)) {
            const Given* setting = given(key);
            warnings.push_back(fmt::format("{}: {} has no effect, since {}", setting->origin,
                                           setting->alias.empty() ? key : setting->alias, reason));
        }
    }
    return warnings;
}

std::vector<std::string> Parameters::given_keys() const {
    std::vector<std::string> keys;
    for (const Parameter& parameter : resolved_) {
        const Given* setting = given(parameter.key);
        if (setting != nullptr && setting->source != Source::result_default) {
            keys.push_back(parameter.key);
        }
    }
    return keys;
}

void Parameters::rename(const std::string& alias, const std::string& key) {
    auto moved = settings_.extract(alias);
    if (moved.empty()) {
        return;
    }
    Given& setting = moved.mapped();
    setting.alias = alias;
    const Given* own = given(key);
    if (own != nullptr && own->layer == setting.layer && own->text != setting.text) {
        throw Error(
            fmt::format("{}: {} is another name for {}, which {} sets too; keep one of them",
                        setting.origin, alias, own->alias.empty() ? key : own->alias, own->origin));
    }
    if (own == nullptr || own->layer < setting.layer) {
        settings_[key] = std::move(setting);
    }
}

std::vector<std::string> Parameters::keys() const {
    std::vector<std::string> all;
    all.reserve(settings_.size());
    for (const auto& [key, setting] : settings_) {
        all.push_back(key);
    }
    return all;
}

std::map<std::size_t, std::string> Parameters::keys_in(const std::string& section) const {
    std::map<std::size_t, std::string> keys;
    for (auto at = settings_.lower_bound(section + ".");
         at != settings_.end() && at->first.starts_with(section + "."); ++at) {
        keys[at->second.order] = at->first;
    }
    return keys;
}

std::vector<std::string> Parameters::members(const std::string& section) const {
    std::vector<std::string> names;
    std::set<std::string> seen;
    const std::size_t start = section.size() + 1;
    for (const auto& [order, key] : keys_in(section)) {
        std::string name = key.substr(start, key.find('.', start) - start);
        if (seen.insert(name).second) {
            names.push_back(std::move(name));
        }
    }
    return names;
}

std::string Parameters::place_of(const std::string& section) const {
    const auto keys = keys_in(section);
    const Given* setting = keys.empty() ? given(section) : given(keys.begin()->second);
    return setting == nullptr ? "" : setting->origin + ": ";
}

void Parameters::inherit(const std::string& member, const std::string& group) {
    const Given* own = given(member);
    const Given* shared = given(group);
    if (shared != nullptr &&
        (own == nullptr || (own->layer < shared->layer && !says_unlimited(own->text)))) {
        (settings_[member] = *shared).inherited = true;
    }
}

std::uint64_t Parameters::number(const std::string& key, std::uint64_t fallback, Range range,
                                 bool binary, std::string description) {
    const std::string accepts = describe(range, binary);
    const Given* setting = given(key);
    if (range.or_unlimited &&
        (setting == nullptr ? fallback == unlimited : says_unlimited(setting->text))) {
        record({key, std::string("unlimited"), "unlimited", accepts, std::move(description)});
        return unlimited;
    }
    std::uint64_t value = fallback;
    if (setting != nullptr) {
        const auto parsed = binary ? parse_size(setting->text) : parse_count(setting->text);
        if (!parsed || *parsed < range.least || *parsed > range.most ||
            (range.power_of_two && !std::has_single_bit(*parsed))) {
            reject(key, accepts);
        }
        value = *parsed;
    }
    record({key, value, show(value, binary), accepts, std::move(description)});
    return value;
}

std::uint64_t Parameters::count64(const std::string& key, std::uint64_t fallback, Range range,
                                  std::string description) {
    return number(key, fallback, range, false, std::move(description));
}

std::uint32_t Parameters::count(const std::string& key, std::uint32_t fallback, Range range,
                                std::string description) {
    assert(range.most <= unlimited);
    return static_cast<std::uint32_t>(count64(key, fallback, range, std::move(description)));
}

std::uint64_t Parameters::size(const std::string& key, std::uint64_t fallback, Range range,
                               std::string description) {
    return number(key, fallback, range, true, std::move(description));
}

double Parameters::real(const std::string& key, double fallback, double least, double most,
                        std::string description) {
    const std::string accepts =
        fmt::format("a number from {} to {}, or a percentage such as 25%", least, most);
    const Given* setting = given(key);
    const std::optional<double> value = setting == nullptr ? fallback : parse_real(setting->text);
    if (!value || *value < least || *value > most) {
        reject(key, accepts);
    }
    record({key, *value, fmt::format("{}", *value), accepts, std::move(description)});
    return *value;
}

double Parameters::duration(const std::string& key, double fallback, std::string description) {
    const std::string accepts = "a time of 0 or more, such as 10, 2.5ms or 8h";
    const std::optional<std::uint64_t> count = parse_count(peek(key));
    const std::optional<double> value = !has(key) ? fallback
                                        : count   ? static_cast<double>(*count)
                                                  : parse_duration(peek(key));
    if (!value || *value < 0 || *value > 1e100) {
        reject(key, accepts);
    }
    record({key, *value, fmt::format("{}", *value), accepts, std::move(description)});
    return *value;
}

std::string Parameters::text(const std::string& key, const std::string& fallback,
                             std::string description) {
    std::string value = given(key) == nullptr ? fallback : given(key)->text;
    record({key, value, quote(value), "text", std::move(description)});
    return value;
}

bool Parameters::flag(const std::string& key, bool fallback, std::string description) {
    const std::string accepts = "true or false";
    bool value = fallback;
    if (const Given* setting = given(key)) {
        const std::string word = lower_case(trim(setting->text));
        value = word == "true" || word == "yes" || word == "on" || word == "1";
        if (!value && word != "false" && word != "no" && word != "off" && word != "0") {
            reject(key, accepts);
        }
    }
    record({key, value, value ? "true" : "false", accepts, std::move(description)});
    return value;
}

std::string Parameters::choice(const std::string& key, const std::string& fallback,
                               const std::vector<std::string>& choices, std::string description) {
    const Given* setting = given(key);
    std::string value = setting == nullptr ? fallback : lower_case(trim(setting->text));
    if (std::find(choices.begin(), choices.end(), value) == choices.end()) {
        reject(key, alternatives(choices), suggestion(value, choices));
    }
    record({key, value, value, alternatives(choices), std::move(description)});
    return value;
}

std::vector<std::string> Parameters::names(const std::string& key,
                                           const std::vector<std::string>& fallback,
                                           std::string description) {
    const std::string accepts = "lower-case names between commas";
    std::vector<std::string> value = fallback;
    if (const Given* setting = given(key)) {
        value.clear();
        std::string text = setting->text;
        std::erase_if(text, [](char c) { return c == '[' || c == ']' || c == '"'; });
        std::istringstream list{std::string(trim(text))};
        for (std::string name; std::getline(list, name, ',');) {
            value.emplace_back(trim(name));
            if (!is_identifier(value.back())) {
                reject(key, accepts);
            }
        }
    }
    std::string shown;
    for (const std::string& name : value) {
        shown += shown.empty() ? name : "," + name;
    }
    record({key, value, "[" + shown + "]", accepts, std::move(description)});
    return value;
}

bool Parameters::chose(const std::string& key, std::string_view word) const {
    const Parameter* parameter = find_resolved(key);
    return parameter != nullptr && parameter->shown == word;
}

void Parameters::refuse(const std::string& key, std::string_view problem,
                        const std::vector<std::string>& related) const {
    const Given* place = given(key);
    for (const std::string& other : related) {
        const Given* setting = given(other);
        if (setting != nullptr && (place == nullptr || setting->layer > place->layer)) {
            place = setting;
        }
    }
    const Parameter* parameter = find_resolved(key);
    assert(parameter != nullptr);
    throw Error(fmt::format("{}{} = {} {}", place == nullptr ? "" : place->origin + ": ", key,
                            parameter->shown, problem));
}

void Parameters::refuse_unread(std::string_view prefix, int first_layer,
                               std::string_view advice) const {
    for (const auto& [key, setting] : settings_) {
        if (setting.layer < first_layer || !key.starts_with(prefix) ||
            find_resolved(key) != nullptr || (setting.layer < layer_ && passed_.contains(key))) {
            continue;
        }
        const std::string& name = setting.alias.empty() ? key : setting.alias;
        if (advice.empty() && passed_.contains(key)) {
            throw Error(fmt::format("{}: {} means nothing to this command; leave it out",
                                    setting.origin, name));
        }
        std::vector<std::string> known;
        known.reserve(resolved_.size());
        for (const Parameter& parameter : resolved_) {
            known.push_back(parameter.key);
        }
        const std::string hint =
            advice.empty() ? suggestion(key, known) : fmt::format("; {}", advice);
        throw Error(fmt::format("{}: unknown key {}{}", setting.origin, quote(name),
                                hint.empty() ? "; " + advice_ : hint));
    }
}

void Parameters::reject(const std::string& key, const std::string& accepts,
                        const std::string& hint) const {
    const Given& setting = settings_.at(key);
    throw Error(fmt::format("{}: {} = {} is not allowed; it takes {}{}", setting.origin,
                            setting.alias.empty() ? key : setting.alias, quote(setting.text),
                            accepts, hint));
}

const Parameters::Given* Parameters::given(const std::string& key) const {
    const auto found = settings_.find(key);
    return found == settings_.end() ? nullptr : &found->second;
}

const Parameter* Parameters::find_resolved(const std::string& key) const {
    const auto found = positions_.find(key);
    return found == positions_.end() ? nullptr : &resolved_[found->second];
}

void Parameters::record(Parameter parameter) {
    if (positions_.emplace(parameter.key, resolved_.size()).second) {
        resolved_.push_back(std::move(parameter));
    }
}

} // namespace strata
