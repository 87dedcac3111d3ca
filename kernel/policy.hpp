/// How an exchangeable policy declares itself, and how a configuration chooses one.
#pragma once

#include <strata/kernel/parameters.hpp>

#include <functional>
#include <string>
#include <utility>
#include <vector>

namespace strata {

/// Each file in a policy folder defines a `Policy` under its own name, and the build gathers them
/// in a table (see `cmake/policy_table.cmake`).
template <class Factory>
struct Policy {
    std::string name;
    std::string description;
    /// Reads the policy's own keys under `section`, and returns what makes an instance.
    std::function<Factory(Parameters& parameters, const std::string& section)> configure;
};

template <class Factory>
std::vector<std::string> names_of(const std::vector<Policy<Factory>>& policies) {
    std::vector<std::string> names;
    names.reserve(policies.size());
    for (const auto& policy : policies) {
        names.push_back(policy.name);
    }
    return names;
}

/// For a policy that reads `endings` with the keys that it shares, and has no use for them. It does
/// nothing unless `section.key` has chosen the policy `name`.
inline void ignore_keys(Parameters& parameters, const std::string& section, const std::string& key,
                        const std::string& name, std::initializer_list<const char*> endings) {
    if (parameters.chose(section + "." + key, name)) {
        const std::string reason = section + "." + key + " = " + name + " ignores it";
        const std::string prefix = section + ".";
        for (const char* ending : endings) {
            parameters.note_unused(prefix + ending, reason);
        }
    }
}

/// The policy that `section.key` names. Every policy reads its keys, chosen or not, so that one
/// machine file can hold the settings of several. Those that the chosen one does not read are
/// noted as unused.
template <class Factory>
Factory choose_policy(const std::vector<Policy<Factory>>& policies, Parameters& parameters,
                      const std::string& section, const std::string& key,
                      const std::string& fallback, const std::string& description) {
    const std::string name =
        parameters.choice(section + "." + key, fallback, names_of(policies), description);
    const std::size_t first_key = parameters.resolved().size();
    Factory chosen;
    Parameters of_chosen; // learns which keys the chosen policy reads
    for (const auto& policy : policies) {
        Factory factory = policy.configure(parameters, section);
        if (policy.name == name) {
            chosen = std::move(factory);
            policy.configure(of_chosen, section);
        }
    }
    const std::string reason = section + "." + key + " = " + name + " ignores it";
    for (std::size_t i = first_key; i < parameters.resolved().size(); ++i) {
        const std::string& read = parameters.resolved()[i].key;
        if (read.starts_with(section + ".") && !of_chosen.was_read(read)) {
            parameters.note_unused(read, reason);
        }
    }
    return chosen;
}

} // namespace strata
