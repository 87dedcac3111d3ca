#include <strata/kernel/quantity.hpp>
#include <strata/kernel/variates/call.hpp>
#include <strata/system/os/deadlock_spec.hpp>
#include <strata/system/os/deadlock_tables.hpp>

#include <fmt/core.h>

#include <numeric>

namespace strata::os {
namespace {

void read_resources(Parameters& parameters, DeadlockSpec& spec) {
    const std::string section = "deadlock.resources";
    spec.resources = parameters.members(section);
    if (parameters.has(section) || spec.resources.size() > DeadlockSpec::most_resources) {
        throw Error(fmt::format("{}{} takes up to {} names, each with its instances: resources = "
                                "{{ disk = 1, tape = 3 }}",
                                parameters.place_of(section), section,
                                DeadlockSpec::most_resources));
    }
    std::set<std::string> seen;
    for (const std::string& name : spec.resources) {
        const std::string key = fmt::format("{}.{}", section, name);
        const auto is_plain = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; };
        if (name.empty() || std::isalpha(static_cast<unsigned char>(name[0])) == 0 ||
            !std::all_of(name.begin(), name.end(), is_plain) ||
            !seen.insert(lower_case(name)).second) {
            throw Error(
                fmt::format("{}{} cannot name a resource; start with a letter, use letters, "
                            "digits and _, and differ from the others by more than case",
                            parameters.place_of(key), quote(name)));
        }
        spec.instances.push_back(parameters.count(key, 1, {1, DeadlockSpec::most_instances},
                                                  "the number of instances of this resource"));
    }
}

Units units_from(const std::string& text) {
    Units units;
    for (const std::string& item : list_items(text)) {
        const std::optional<std::uint64_t> count = parse_count(item);
        if (!count || *count > DeadlockSpec::most_instances ||
            units.size() == DeadlockSpec::most_resources) {
            throw Error("it takes up to 32 whole numbers from 0 to a million, such as [3, 3, 2]");
        }
        units.push_back(static_cast<std::int64_t>(*count));
    }
    return units;
}

/// Textbooks give either the instances or what is available, and each follows from the other.
void settle_instances(const Parameters& parameters, const Units& available, DeadlockSpec& spec) {
    Units held(spec.resources.size());
    for (const Units& units : spec.start.held) {
        add(held, units);
    }
    if (spec.instances.empty()) {
        spec.instances = available;
        add(spec.instances, held);
    }
    spec.start.available = spec.instances;
    add(spec.start.available, held, -1);
    for (std::size_t i = 0; i < held.size(); ++i) {
        const std::string words = fmt::format("the processes hold {} of {}, which has {} instances",
                                              held[i], spec.resources[i], spec.instances[i]);
        if (held[i] > spec.instances[i]) {
            throw Error(fmt::format("{}{}; correct the state or deadlock.resources",
                                    parameters.place_of("deadlock.state"), words));
        }
        if (!available.empty() && available[i] != spec.start.available[i]) {
            parameters.refuse(
                "deadlock.available",
                fmt::format("does not add up: {}; correct it, or leave it out", words));
        }
    }
}

void derive_maxima(DeadlockSpec& spec) {
    std::vector<Units> held = spec.start.maximum = spec.start.held;
    for (const Step& step : spec.steps) {
        Units& own = held[step.process];
        add(own, step.units, step.action == Step::Action::request ? 1 : -1);
        for (std::size_t i = 0; i < own.size(); ++i) {
            std::int64_t& most = spec.start.maximum[step.process][i];
            most = std::min(std::max(most, own[i]), spec.instances[i]);
        }
    }
}

RandomRequests read_random_requests(ModelSource& source, const Units& instances) {
    const auto all = static_cast<double>(std::reduce(instances.begin(), instances.end()));
    return {RandomLoad(source, "deadlock", 200'000),
            source.parameters.count(
                "deadlock.processes", 10, {1, DeadlockSpec::most_processes},
                "the most jobs that may be active at once; the others wait to begin"),
            read_distribution(source, "deadlock.requests", all > 1 ? "2" : "1",
                              "the number of instances that a job asks for, one at a time", 1,
                              std::min(all, RandomRequests::most)),
            read_distribution(source, "deadlock.work", "",
                              "the time that a job works after each grant", shortest_time,
                              longest_time)};
}

} // namespace

DeadlockSpec::DeadlockSpec(ModelSource& source) {
    Parameters& parameters = source.parameters;
    read_resources(parameters, *this);
    const Units available = parameters.parsed(
        "deadlock.available", "",
        "the number of free instances of each resource in the first state", units_from);
    const std::string state = parameters.text(
        "deadlock.state", "", "the table of what each process holds at first, or its CSV file");
    const std::string script = parameters.text(
        "deadlock.steps", "", "the table of requests and releases, or its CSV file");
    const std::string place = parameters.place_of("deadlock");
    const bool listed = !state.empty() || !script.empty();
    if (listed == RandomLoad::is_given(parameters, "deadlock")) {
        parameters.refuse_unread("deadlock.st", 0);
        throw Error(place + "a deadlock model needs either tables in deadlock.steps or "
                            "deadlock.state, or deadlock.arrivals (or an arrival_rate) with "
                            "deadlock.work; and not both");
    }
    for (std::size_t i = 0; instances.empty() && i < available.size(); ++i) {
        resources.push_back(available.size() <= 26 ? std::string(1, static_cast<char>('A' + i))
                                                   : fmt::format("R{}", i + 1));
    }
    if (resources.empty()) {
        parameters.refuse_unread("deadlock.res", 0, "write deadlock.resources");
        throw Error(place + "there are no resources; write resources = { A = 1, B = 3 } with the "
                            "instances of each, or available = [3, 3, 2]");
    }
    if (!available.empty() && available.size() != resources.size()) {
        parameters.refuse(
            "deadlock.available",
            fmt::format("needs a number for each of the {} resources", resources.size()));
    }
    if (!state.empty()) {
        read_state_table(source, state, *this);
    }
    settle_instances(parameters, available, *this);
    if (!script.empty()) {
        read_step_table(source, script, *this);
    }
    const std::vector<std::string> policies{"detection", "ordering", "banker"};
    const std::string name = parameters.choice(
        "deadlock.policy", has_maxima ? "banker" : "detection", policies,
        "whether deadlocks are detected, prevented by the resources' order, or avoided");
    policy = static_cast<DeadlockPolicy>(std::find(policies.begin(), policies.end(), name) -
                                         policies.begin());
    if (!listed) {
        random = read_random_requests(source, instances);
        aborts = true;
        return;
    }
    aborts = parameters.choice(
                 "deadlock.recovery", "none", {"none", "abort"},
                 "what is done about a deadlock; abort ends the process whose request closes it") ==
             "abort";
    if (!has_maxima) {
        if (policy == DeadlockPolicy::banker && steps.empty()) {
            parameters.refuse("deadlock.policy", "needs a column \"maximum\" in deadlock.state");
        }
        derive_maxima(*this);
    }
    if (steps.empty()) {
        parameters.note_unused("deadlock.recovery", "the model has no requests");
    } else if (policy == DeadlockPolicy::ordering ||
               (policy == DeadlockPolicy::banker && check_safety(start).stuck.empty())) {
        parameters.note_unused("deadlock.recovery",
                               "the policy " + name + " lets no deadlock arise");
    }
    parameters.refuse_unread("run.", 0, "tables are replayed once and whole, so leave it out");
}

} // namespace strata::os
