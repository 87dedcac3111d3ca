#include <strata/system/continuous/structure.hpp>

#include <fmt/core.h>

#include <charconv>

namespace strata::continuous {
namespace {

using Role = Variable::Role;
constexpr std::size_t no_equation = ~std::size_t{0};

/// All the ways in which the equations use a name.
struct NameUsage {
    std::size_t order = 0;
    bool indexed = false;
    int oldest = 0;
    int newest = 0;
    bool on_the_left = false;     // alone on a left side, in any form
    bool at_each_instant = false; // alone on a left side, with no index
    const Expression* first = nullptr;
};

class EquationSorter {
public:
    EquationSorter(Spec& spec, Parameters& parameters)
        : spec_(spec), parameters_(parameters), equations_(spec.equations) {}

    void arrange() {
        collect_usage();
        add_discrete_variables();
        match();
        add_variables();
        bind_events();
        sort();
        check_initial_keys();
    }

private:
    void collect_usage() {
        for (const Equation& equation : equations_) {
            references_.push_back(equation.references());
            lone_.push_back(equation.left.lone());
            for (const Reference& reference : references_.back()) {
                note(reference, equation.right);
            }
            if (const std::optional<Reference>& left = lone_.back()) {
                const bool recurs = std::ranges::any_of(references_.back(), [&](auto& each) {
                    return each.stem == left->stem && each.shift;
                });
                uses_[left->stem].on_the_left = true;
                uses_[left->stem].at_each_instant |= !recurs;
            }
        }
        const auto note_earlier_values = [&](const Expression& expression) {
            for (const Reference& reference : expression.references()) {
                if (reference.shift.value_or(0) < 0) {
                    note(reference, expression);
                }
            }
        };
        for (const EventSpec& event : spec_.events) {
            if (!event.when.text.empty()) {
                note_earlier_values(event.when);
            }
            for (const EventSpec::Assignment& assignment : event.assignments) {
                note_earlier_values(assignment.value);
            }
        }
        const bool periods =
            std::ranges::any_of(uses_, [](auto& use) { return use.second.indexed; });
        if (periods && !spec_.slots.contains("n") &&
            !(uses_.contains("n") && uses_["n"].on_the_left)) {
            spec_.period_count = spec_.add({"n"});
        }
    }

    void note(const Reference& reference, const Expression& user) {
        NameUsage& use = uses_[reference.stem];
        if (use.first == nullptr) {
            use.first = &user;
            stems_.push_back(reference.stem);
        }
        if (spec_.slots.contains(reference.stem) && reference.primes > 0) {
            user.refuse(fmt::format("{0} is given, and has no derivative; for a state, put {0} "
                                    "under [initial]",
                                    reference.stem));
        }
        use.order = std::max(use.order, reference.primes);
        use.indexed |= reference.shift.has_value();
        use.oldest = std::min(use.oldest, reference.shift.value_or(0));
        use.newest = std::max(use.newest, reference.shift.value_or(0));
    }

    /// Adds the discrete variables, which events set and no equation defines.
    void add_discrete_variables() {
        for (const EventSpec& event : spec_.events) {
            for (const EventSpec::Assignment& assignment : event.assignments) {
                const std::string name = assignment.target.lone()->name();
                const NameUsage use = uses_.contains(name) ? uses_[name] : NameUsage{};
                const bool defined = use.on_the_left && (use.indexed || !is_implicit(name));
                if (parameters_.has("initial." + name) && !spec_.slots.contains(name) &&
                    name.find_first_of("'[") == std::string::npos && use.order == 0 && !defined) {
                    spec_.shown.push_back(spec_.add({name, Role::held, initial(name, "0")}));
                }
            }
        }
    }

    /// Whether every equation with `name` on its left is really solved for something else, as `F =
    /// M*x''` may be.
    bool is_implicit(const std::string& name) const {
        for (std::size_t i = 0; i < equations_.size(); ++i) {
            if (lone_[i] && lone_[i]->name() == name &&
                std::ranges::none_of(references_[i], [&](const Reference& each) {
                    return each.primes > 0 && each.primes == uses_.at(each.stem).order;
                })) {
                return false;
            }
        }
        return true;
    }

    /// The unknown that a name stands for: its highest derivative, its newest value, or the name
    /// itself.
    std::string unknown_of(const std::string& stem) const {
        const NameUsage& use = uses_.at(stem);
        const bool constant = (stem == "pi" || stem == "e") && !use.on_the_left && !use.indexed;
        if (use.order > 0) {
            return stem + std::string(use.order, '\'');
        }
        return spec_.slots.contains(stem) || constant ? ""
               : use.at_each_instant                  ? stem
                                                      : shifted(stem, use.newest);
    }

    /// Matches equations to unknowns. Each equation takes its left side if it can, and otherwise an
    /// unknown that the others leave free. A name that is left over is reported as undefined, so
    /// plain names are matched last.
    void match() {
        candidates_.resize(equations_.size());
        for (std::size_t i = 0; i < equations_.size(); ++i) {
            std::vector<Reference> all = references_[i];
            std::ranges::stable_partition(all,
                                          [](auto& each) { return each.primes || each.shift; });
            for (const Reference& reference : all) {
                if (reference.name() == unknown_of(reference.stem)) {
                    candidates_[i].push_back(reference.stem);
                }
            }
        }
        std::vector<std::size_t> rest;
        for (std::size_t i = 0; i < equations_.size(); ++i) {
            if (!lone_[i] || lone_[i]->name() != unknown_of(lone_[i]->stem) ||
                !owners_.emplace(lone_[i]->stem, i).second) {
                rest.push_back(i);
            }
        }
        for (const std::size_t equation : rest) {
            if (std::set<std::string> tried; !find_augmenting_path(equation, tried)) {
                refuse_surplus(equation);
            }
        }
    }

    bool find_augmenting_path(std::size_t equation, std::set<std::string>& tried) {
        for (const std::string& stem : candidates_[equation]) {
            if (owners_.emplace(stem, equation).second) {
                return true;
            }
        }
        for (const std::string& stem : candidates_[equation]) {
            if (tried.insert(stem).second && find_augmenting_path(owners_[stem], tried)) {
                owners_[stem] = equation;
                return true;
            }
        }
        return false;
    }

    [[noreturn]] void refuse_surplus(std::size_t equation) const {
        const Expression& here = equations_[equation].left;
        const std::optional<Reference>& left = lone_[equation];
        const std::string stem = left                            ? left->stem
                                 : candidates_[equation].empty() ? ""
                                                                 : candidates_[equation][0];
        if (owners_.contains(stem)) {
            here.refuse(fmt::format("{} has two equations; the other is at {}", stem,
                                    equations_[owners_.at(stem)].left.place));
        }
        here.refuse("this equation has nothing to define: each of its variables is a parameter, an "
                    "input or a state");
    }

    double initial(const std::string& name, const std::string& fallback) {
        return spec_.read_constant(parameters_, "initial." + name, fallback, "its value at time 0");
    }

    void add_variables() {
        std::vector<const std::string*> defined(equations_.size());
        for (const auto& [stem, equation] : owners_) {
            defined[equation] = &stem;
        }
        std::vector<Slot> shown;
        for (std::size_t i = 0; i < equations_.size(); ++i) {
            const std::string& stem = *defined[i];
            const NameUsage& use = uses_[stem];
            const std::string unknown = unknown_of(stem);
            const bool sequence = use.indexed && use.order == 0 && !use.at_each_instant;
            for (std::string name = stem; use.order > 0 && name != unknown; name += '\'') {
                const double start = initial(name, name == stem ? equations_[i].initial : "0");
                const Slot slot = spec_.add({name, Role::state, start, true});
                spec_.states.push_back({slot, slot + 1});
            }
            equations_[i].unknown = spec_.add({unknown, sequence ? Role::sequence : Role::defined});
            equations_[i].direct =
                lone_[i] && lone_[i]->name() == unknown &&
                std::ranges::count(references_[i], unknown, &Reference::name) == 1;
            if (sequence) {
                add_history(stem, use, true);
            }
            for (std::size_t primes = 0; primes < std::max<std::size_t>(use.order, 1); ++primes) {
                shown.push_back(spec_.slots[stem + std::string(primes, '\'')]);
            }
        }
        std::ranges::stable_partition(
            shown, [&](Slot slot) { return spec_.variables[slot].role != Role::defined; });
        spec_.shown.insert(spec_.shown.begin(), shown.begin(), shown.end());
        for (const std::string& stem : stems_) {
            const NameUsage& use = uses_[stem];
            if (use.order > 0 && !owners_.contains(stem)) {
                use.first->refuse(fmt::format("no equation is left to give {}; each variable "
                                              "needs one of its own",
                                              unknown_of(stem)));
            }
            if (!use.indexed ||
                spec_.variables[spec_.slot_of(stem, *use.first)].role == Role::sequence) {
                continue;
            }
            if (use.newest > 0) {
                use.first->refuse(fmt::format("{} lies ahead, and {} has no difference equation",
                                              shifted(stem, use.newest), stem));
            }
            add_history(stem, use, false);
        }
    }

    /// A variable without a difference equation of its `own` is sampled each period, and only its
    /// past values can be given.
    void add_history(const std::string& stem, const NameUsage& use, bool own) {
        History history{.lead = use.newest};
        for (const std::string& member : parameters_.members("initial")) {
            std::int64_t period = 0;
            const char* const last = member.data() + member.size() - 1;
            const bool indexed = member.starts_with(stem + "[") && *last == ']' &&
                                 std::from_chars(&member[stem.size() + 1], last, period) ==
                                     std::from_chars_result{last, {}};
            if ((indexed || member == stem) && period >= use.oldest && (own || period < 0) &&
                !history.given.emplace(period, initial(member, "0")).second) {
                parameters_.refuse("initial." + member, "gives that value a second time");
            }
        }
        for (int shift = use.oldest; shift < use.newest; ++shift) {
            spec_.add({shifted(stem, shift), Role::sequence,
                       history.given.contains(shift) ? history.given[shift] : 0});
            history.slots.push_back(spec_.variables.size() - 1);
        }
        history.slots.push_back(spec_.slots[shifted(stem, use.newest)]);
        spec_.histories.push_back(std::move(history));
    }

    void bind_events() {
        for (EventSpec& event : spec_.events) {
            for (EventSpec::Assignment& assignment : event.assignments) {
                const std::string name = assignment.target.lone()->name();
                const auto found = spec_.slots.find(name);
                const Role role =
                    found == spec_.slots.end() ? Role::given : spec_.variables[found->second].role;
                if (role == Role::state || role == Role::held) {
                    assignment.slot = found->second;
                    continue;
                }
                assignment.target.refuse(
                    found == spec_.slots.end()
                        ? fmt::format("undefined variable {}; what an event sets needs a value "
                                      "under [initial]",
                                      quote(name))
                    : spec_.constants.contains(name)
                        ? name + " is a parameter, which stays fixed; move it to [initial]"
                        : fmt::format("an event cannot set {}; it sets states, and variables that "
                                      "have only a value under [initial]",
                                      name));
            }
        }
    }

    void sort() {
        std::vector<std::size_t> defining_equation(spec_.variables.size(), no_equation);
        for (std::size_t i = 0; i < equations_.size(); ++i) {
            defining_equation[equations_[i].unknown] = i;
        }
        std::vector<std::vector<Slot>> reads(equations_.size());
        std::vector<std::vector<std::size_t>> needs(equations_.size());
        for (std::size_t i = 0; i < equations_.size(); ++i) {
            for (const Reference& reference : references_[i]) {
                const std::string name = reference.name();
                if ((name == "pi" || name == "e") && !spec_.slots.contains(name)) {
                    continue;
                }
                const Slot slot = reads[i].emplace_back(spec_.slot_of(name, equations_[i].right));
                if (defining_equation[slot] != no_equation && defining_equation[slot] != i) {
                    needs[i].push_back(defining_equation[slot]);
                }
            }
            if (const std::string& name = spec_.variables[equations_[i].unknown].name;
                lone_[i] && lone_[i]->name() == name && !equations_[i].direct) {
                needs[i].push_back(i);
            }
        }
        std::vector<Equation> sorted;
        for (const std::size_t i :
             topological_order(needs, [&](auto& loop) { refuse_loop(loop); })) {
            Variable& unknown = spec_.variables[equations_[i].unknown];
            unknown.moves =
                unknown.role == Role::defined &&
                std::ranges::any_of(reads[i], [&](Slot s) { return spec_.variables[s].moves; });
            sorted.push_back(equations_[i]);
        }
        equations_ = std::move(sorted);
    }

    [[noreturn]] void refuse_loop(const std::vector<std::size_t>& loop) const {
        const auto name = [&](std::size_t at) {
            return spec_.variables[equations_[loop[at % loop.size()]].unknown].name;
        };
        std::string chain = name(0) + " needs " + name(1);
        for (std::size_t at = 2; at <= loop.size(); ++at) {
            chain += at < 8 || at == loop.size() ? ", which needs " + name(at)
                     : at == 8                   ? ", ..."
                                                 : "";
        }
        equations_[loop[0]].left.refuse(
            fmt::format("algebraic loop: {}; solve for one of them, or put an integrator or an "
                        "earlier value in the loop",
                        chain));
    }

    void check_initial_keys() const {
        for (const std::string& name : parameters_.members("initial")) {
            const std::string key = "initial." + name;
            if (!parameters_.was_read(key) && spec_.slots.contains(name)) {
                throw Error(fmt::format("{}{} takes no initial value, since it is {}; leave out {}",
                                        parameters_.place_of(key), name,
                                        spec_.variables[spec_.slots[name]].role == Role::given
                                            ? "a parameter or an input"
                                            : "worked out by its equation",
                                        key));
            }
        }
    }

    Spec& spec_;
    Parameters& parameters_;
    std::vector<Equation>& equations_;
    // The next three lists have an item for each equation.
    std::vector<std::vector<Reference>> references_;
    std::vector<std::optional<Reference>> lone_;       // the left side, if it is one name
    std::vector<std::vector<std::string>> candidates_; // the stems that it could define
    std::vector<std::string> stems_;
    std::map<std::string, NameUsage> uses_;
    std::map<std::string, std::size_t> owners_;
};

} // namespace

std::vector<std::size_t>
topological_order(const std::vector<std::vector<std::size_t>>& needs,
                  const std::function<void(const std::vector<std::size_t>&)>& on_loop) {
    std::vector<std::size_t> order;
    std::vector<std::size_t> path;
    std::vector<bool> placed(needs.size());
    const std::function<void(std::size_t)> place = [&](std::size_t item) {
        if (placed[item]) {
            return;
        }
        if (const auto again = std::ranges::find(path, item); again != path.end()) {
            on_loop({again, path.end()});
        }
        path.push_back(item);
        for (const std::size_t need : needs[item]) {
            place(need);
        }
        path.pop_back();
        placed[item] = true;
        order.push_back(item);
    };
    for (std::size_t item = 0; item < needs.size(); ++item) {
        place(item);
    }
    return order;
}

void arrange(Spec& spec, Parameters& parameters) {
    EquationSorter(spec, parameters).arrange();
}

} // namespace strata::continuous
