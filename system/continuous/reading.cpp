// Reads a model's keys into a `Spec`.
#include <strata/kernel/quantity.hpp>
#include <strata/kernel/variates/call.hpp>
#include <strata/system/continuous/equilibrium.hpp>
#include <strata/system/continuous/evaluator.hpp>
#include <strata/system/continuous/structure.hpp>
#include <strata/traces/input/byte_source.hpp>

#include <fmt/core.h>

#include <numbers>

namespace strata::continuous {
namespace {

constexpr std::size_t most_in_a_table = 1000;

class SpecReader {
public:
    SpecReader(Spec& spec, ModelSource& source)
        : spec_(spec), source_(source), parameters_(source.parameters) {}

    void read() {
        spec_.add({.name = "t", .moves = true});
        read_parameters();
        read_equations();
        read_inputs();
        if (spec_.equations.empty()) {
            throw Error(spec_.file + ": a continuous model needs [equations] or [blocks]");
        }
        read_method();
        if (spec_.equilibrium) {
            arrange_equilibrium(spec_, parameters_);
            read_shown();
        } else {
            read_run_in_time();
        }
        refuse_idle_settings();
    }

private:
    void read_run_in_time() {
        for (const std::string& name : names("server")) {
            read_server(name);
        }
        for (const std::string& name : names("event")) {
            read_event(name);
        }
        arrange(spec_, parameters_);
        add_server_states();
        Evaluator(spec_).check_form();
        std::ranges::for_each(spec_.events, [&](const EventSpec& event) { check_event(event); });
        read_shown();
        read_plan();
        read_stepping();
    }

    /// Any name can be a parameter, so a misspelt name on the command line would be accepted. This
    /// refuses such a parameter if nothing uses it.
    void refuse_idle_settings() const {
        std::vector<std::string> words;
        for (const Parameter& parameter : parameters_.resolved()) {
            std::string text = parameters_.peek(parameter.key);
            text += parameter.key.starts_with("equations.") ? " " + parameter.key : "";
            std::ranges::replace_if(
                text, [](unsigned char c) { return std::isalnum(c) == 0 && c != '_'; }, ' ');
            std::ranges::move(list_items(text), std::back_inserter(words));
        }
        std::erase_if(words, [&](auto& word) { return !spec_.constants.contains(word); });
        for (const auto& [name, value] : spec_.constants) {
            const std::string key = "parameters." + name;
            if (parameters_.place_of(key).starts_with("--") &&
                std::ranges::count(words, name) == 0) {
                expression(key, "").refuse("nothing in the model uses " + name +
                                           suggestion(name, words));
            }
        }
    }

    Expression expression(const std::string& key, std::string_view text) const {
        return {plain_formula(text), parameters_.place_of(key) + key};
    }

    std::vector<std::string> members(const std::string& section) const {
        std::vector<std::string> all = parameters_.members(section);
        if (all.size() > most_in_a_table) {
            throw Error(fmt::format("{}[{}] has {} entries, and may have {}",
                                    parameters_.place_of(section), section,
                                    format_count(all.size()), format_count(most_in_a_table)));
        }
        return all;
    }

    /// The keys of a table whose keys are names.
    std::vector<std::string> names(const std::string& section) const {
        std::vector<std::string> all = members(section);
        const bool variables = section != "event" && section != "server";
        for (const std::string& name : all) {
            const std::string key = fmt::format("{}.{}", section, name);
            if (!Formula::is_name(name) || name.ends_with('\'') ||
                variables != parameters_.has(key)) {
                throw Error(fmt::format(
                    "{}{} cannot be a name here; write {}, with letters, digits and _ in the name",
                    parameters_.place_of(key), quote(name),
                    variables ? "NAME = ..." : "[" + section + ".NAME]"));
            }
            if (variables && spec_.slots.contains(name)) {
                expression(key, "").refuse(name == "t" ? "t is the time; choose another name"
                                                       : name + " is defined twice");
            }
        }
        return all;
    }

    void read_parameters() {
        const std::vector<std::string> all = names("parameters");
        const auto key = [&](std::size_t i) { return "parameters." + all[i]; };
        std::vector<std::vector<std::size_t>> needs(all.size());
        for (std::size_t i = 0; i < all.size(); ++i) {
            if (parameters_.has(all[i]) && all[i] != "model") {
                throw Error(fmt::format("{}unknown key {}; did you mean \"{}\"?",
                                        parameters_.place_of(all[i]), quote(all[i]), key(i)));
            }
            if (const std::string text = parameters_.peek(key(i)); !parse_real(text)) {
                for (const Reference& used : expression(key(i), text).references()) {
                    if (const auto found = std::ranges::find(all, used.stem); found != all.end()) {
                        needs[i].push_back(found - all.begin());
                    }
                }
            }
        }
        const auto refuse_loop = [&](const std::vector<std::size_t>& loop) {
            expression(key(loop[0]), "")
                .refuse(fmt::format("{} depends on itself{}; give it a number", all[loop[0]],
                                    loop.size() > 1 ? ", through " + all[loop[1]] : ""));
        };
        for (const std::size_t i : topological_order(needs, refuse_loop)) {
            const double value = spec_.read_constant(parameters_, key(i), "0",
                                                     "a number, or a formula of other parameters");
            spec_.constants[all[i]] = value;
            spec_.add({.name = all[i], .initial = value});
        }
    }

    void add_equation(const std::string& key, std::string_view left, std::string_view right) {
        spec_.equations.push_back({expression(key, left), expression(key, right)});
        if (spec_.equations.size() > most_in_a_table) {
            spec_.equations.back().left.refuse("a model has at most 1,000 equations and blocks");
        }
        for (const Reference& reference : spec_.equations.back().references()) {
            dynamic_ |= reference.primes > 0 || reference.shift;
            if (reference.stem == "time" || reference.stem == "event") {
                spec_.equations.back().left.refuse(reference.stem +
                                                   " names a column of the results, "
                                                   "and no variable; the time is t");
            }
        }
    }

    void read_equations() {
        for (const std::string& name : members("equations")) {
            const std::string key = "equations." + name;
            if (!parameters_.has(key)) {
                throw Error(parameters_.place_of(key) + "a key under [equations] has no dot; write "
                                                        "label = \"left side = right side\"");
            }
            const std::string text =
                parameters_.text(key, "", "an equation, or the formula for what the key names");
            const std::vector<Sides> whole = statements(text);
            for (const Sides& sides : whole.empty() ? std::vector<Sides>{{name, text}} : whole) {
                add_equation(key, sides.left, sides.right);
            }
        }
        for (const std::string& name : names("blocks")) {
            const std::string key = "blocks." + name;
            const Block block = parameters_.parsed(
                key, "", "an adder, integrator, sign_changer, coefficient or multiplier",
                [](const std::string& text) { return Block(text); });
            add_equation(key, block.integrates ? name + "'" : name, block.formula);
            spec_.equations.back().initial = block.initial;
            try {
                constant_value(block.initial, spec_.constants);
            } catch (const Error& error) {
                spec_.equations.back().left.refuse(error.what());
            }
        }
    }

    void read_inputs() {
        for (const std::string& name : names("inputs")) {
            const std::string key = "inputs." + name;
            std::optional<Waveform> waveform = parameters_.parsed(
                key, "", "a step, ramp, pulse, sine, table or noise, or a formula of t",
                [&](const std::string& text) {
                    return Waveform::parse(text, spec_.constants, source_.column_reader());
                });
            if (!waveform) {
                add_equation(key, name, parameters_.peek(key));
                continue;
            }
            spec_.shown.push_back(spec_.add({.name = name, .moves = waveform->moves()}));
            spec_.inputs.push_back({spec_.shown.back(), std::move(*waveform)});
        }
    }

    void read_method() {
        const bool hybrid = !members("event").empty() || !members("server").empty();
        const std::vector<std::string> methods{"euler", "rk4", "adaptive", "stiff", "equilibrium"};
        const bool in_time = dynamic_ || hybrid || parameters_.has("run.until");
        const std::string method =
            parameters_.choice("solver.method", in_time ? "adaptive" : "equilibrium", methods,
                               "how to step through time; equilibrium finds where nothing changes");
        spec_.equilibrium = method == "equilibrium";
        if (!spec_.equilibrium) {
            spec_.stepping.method = Method(std::ranges::find(methods, method) - methods.begin());
        } else if (hybrid) {
            parameters_.refuse("solver.method", "cannot follow events or servers; run it in time");
        }
    }

    void read_server(const std::string& name) {
        constexpr std::uint64_t most = 1'000'000;
        const std::string key = "server." + name + ".";
        const auto times = [&](const std::string& text) {
            return Distribution::parse_time(text, source_.column_reader());
        };
        const bool by_rate = parameters_.has(key + "arrival_rate");
        if (by_rate == parameters_.has(key + "arrivals") || !parameters_.has(key + "service")) {
            throw Error(fmt::format("{}server {} needs service, and one of arrivals and "
                                    "arrival_rate",
                                    parameters_.place_of("server." + name), name));
        }
        ServerSpec server{name};
        if (by_rate) {
            server.gaps = times("exponential(mean=1)");
            add_equation(
                key + "arrival_rate", name + ".arrival_rate",
                parameters_.text(key + "arrival_rate", "",
                                 "the rate of Poisson arrivals, as a formula that may vary"));
        } else {
            server.gaps = parameters_.parsed(
                key + "arrivals", "", "the distribution of the time between arrivals", times);
        }
        server.work = parameters_.parsed(
            key + "service", "", "the distribution of a job's service time at speed 1", times);
        add_equation(
            key + "speed", name + ".speed",
            parameters_.text(key + "speed", "1", "the server's speed, as a formula that may vary"));
        server.servers = parameters_.count(key + "servers", 1, {1, most},
                                           "the number of servers that share the queue");
        server.capacity =
            parameters_.count(key + "capacity", unlimited, {1, most, true},
                              "the most jobs waiting or in service; further arrivals are lost");
        server.discipline = parameters_.parsed(
            key + "discipline", "FIFO", "the order of service; see `strata list disciplines`",
            discipline_named);
        if (server.discipline.slices) {
            const double mean =
                server.work.mean > 0 && server.work.mean < forever ? server.work.mean : 1;
            server.quantum = parameters_.duration(key + "quantum", mean / 10,
                                                  "the time slice of round robin, at speed 1");
            if (server.quantum < mean / 1e4) {
                parameters_.refuse(key + "quantum", "is too short; PS is the limit of short ones");
            }
        }
        server.busy = spec_.add({name + ".busy"});
        server.in_queue = spec_.add({name + ".in_queue"});
        server.in_system = spec_.add({name + ".in_system"});
        spec_.shown.push_back(server.in_system);
        spec_.servers.push_back(std::move(server));
    }

    void add_server_states() {
        const auto integrate = [&](const std::string& name) {
            const Slot rate = spec_.slots.at(name);
            std::erase(spec_.shown, rate);
            spec_.states.push_back({spec_.add({"the integral of " + name}), rate});
            return spec_.states.size() - 1;
        };
        for (ServerSpec& server : spec_.servers) {
            server.work_state = integrate(server.name + ".speed");
            if (parameters_.has("server." + server.name + ".arrival_rate")) {
                server.arrival_state = integrate(server.name + ".arrival_rate");
            }
        }
    }

    void read_event(const std::string& name) {
        const std::string key = "event." + name + ".";
        EventSpec event{name};
        if (parameters_.has(key + "when") ==
            (parameters_.has(key + "at") || parameters_.has(key + "every"))) {
            throw Error(fmt::format("{}event {} needs either when = \"a condition\", or a time in "
                                    "at or every",
                                    parameters_.place_of("event." + name), name));
        }
        if (parameters_.has(key + "when")) {
            event.when = expression(
                key + "when",
                parameters_.text(key + "when", "",
                                 "the condition that triggers the event when it becomes true"));
            event.when.references();
        } else {
            event.every =
                spec_.read_constant(parameters_, key + "every", "0",
                                    "the time after which the event repeats; 0 for never");
            event.at = parameters_.has(key + "at")
                           ? spec_.read_constant(parameters_, key + "at", "0",
                                                 "the time at which the event first occurs")
                           : event.every;
            if (event.every < 0 || event.at < 0) {
                parameters_.refuse(key + (event.every < 0 ? "every" : "at"), "is negative");
            }
        }
        const std::string text =
            parameters_.text(key + "do", "", "the event's assignments, which are made all at once");
        for (const Sides& sides : statements(text)) {
            event.assignments.push_back(
                {expression(key + "do", sides.left), expression(key + "do", sides.right)});
        }
        if ((event.assignments.empty() && !trim(text).empty()) ||
            std::ranges::any_of(event.assignments, [](auto& one) { return !one.target.lone(); })) {
            parameters_.refuse(key + "do", "is no list of assignments, such as \"x = 0; y = -y\"");
        }
        event.stops = parameters_.flag(key + "stop", false, "whether the event ends the run");
        spec_.events.push_back(std::move(event));
    }

    void check_event(const EventSpec& event) const {
        const std::vector<double> values = spec_.initial_values();
        std::set<Slot> targets;
        for (const EventSpec::Assignment& assignment : event.assignments) {
            spec_.compile(assignment.value, values);
            if (!targets.insert(assignment.slot).second) {
                assignment.target.refuse(assignment.target.text + " is set twice; an event makes "
                                                                  "its assignments all at once");
            }
        }
        if (event.when.text.empty()) {
            return;
        }
        spec_.compile(event.when, values);
        std::vector<std::string> exact;
        try {
            exact = ZeroCrossingFunction(event.when.text).exact;
        } catch (const Error& error) {
            event.when.refuse(error.what());
        }
        for (const std::string& part : exact) {
            if (const auto moving = moving_in(part)) {
                event.when.refuse(fmt::format("{} changes smoothly, so {} would be missed between "
                                              "two steps; compare with < or >",
                                              *moving, quote(part)));
            }
        }
    }

    /// Finds a variable that makes the formula change continuously. There is none if a comparison
    /// or a rounding makes the formula piecewise constant.
    std::optional<std::string> moving_in(const std::string& formula) const {
        for (const char* mark : {"<", ">", "floor(", "ceil(", "round(", "trunc(", "sign("}) {
            if (formula.find(mark) != std::string::npos) {
                return std::nullopt;
            }
        }
        for (const std::string& written : Formula::names(formula)) {
            const auto found = spec_.slots.find(Reference(written).name());
            if (found != spec_.slots.end() && spec_.variables[found->second].moves) {
                return written;
            }
        }
        return std::nullopt;
    }

    void read_shown() {
        const std::string key = "output.variables";
        const std::vector<std::string> chosen = parameters_.parsed(
            key, "", "the variables to report; by default, all but the highest derivatives",
            list_items);
        if (!chosen.empty()) {
            spec_.shown.clear();
        }
        for (const std::string& name : chosen) {
            const Slot slot = spec_.slot_of(name, expression(key, ""));
            if (std::ranges::count(spec_.shown, slot) == 0) {
                spec_.shown.push_back(slot);
            }
        }
    }

    void read_plan() {
        Plan& plan = spec_.plan;
        plan.terminating = true;
        if (spec_.is_random()) {
            plan.replications = Plan::read_terminating(parameters_, true) ? 30 : 1;
            plan = Plan::read(parameters_, plan);
            if (plan.customers > 0) {
                parameters_.refuse("run.customers", "cannot end this kind of model; give --until");
            }
        } else {
            plan.until =
                parameters_.duration("run.until", 0, "the time at which the run ends (--until)");
            for (const std::string key : {"run.seed", "run.replications"}) {
                if (parameters_.has(key)) {
                    parameters_.count64(
                        key, 1, {}, "a setting that only a model with random inputs or jobs uses");
                    parameters_.note_unused(key, "nothing in this model is random");
                }
            }
        }
        if (plan.until < 1e-100) {
            throw Error(spec_.file + ": the run has no end; give --until, or until under [run]");
        }
    }

    Time read_span(const std::string& key, Time fallback, std::string description) {
        const Time span = parameters_.duration(key, 0, std::move(description));
        return span > 0 ? span : fallback;
    }

    void note_unused_solver_keys() {
        const bool integrates = !spec_.states.empty();
        const Method method = spec_.stepping.method;
        if (!integrates || method == Method::euler || method == Method::rk4) {
            for (const char* key : {"solver.tolerance", "solver.absolute_tolerance"}) {
                parameters_.note_unused(
                    key, integrates ? "euler and rk4 take fixed steps; shorten solver.step instead"
                                    : "the model has no differential equations");
            }
        }
    }

    void read_stepping() {
        Stepping& stepping = spec_.stepping;
        const Time end = spec_.end();
        spec_.most_steps = parameters_.count64("solver.most_steps", 20'000'000, {1, 1ULL << 40},
                                               "the most steps that a run may take");
        const auto limit = [&](const std::string& key, Time span) {
            if (end / span > static_cast<double>(spec_.most_steps)) {
                parameters_.refuse(key,
                                   fmt::format("needs {:.3g} steps to reach time {}; lengthen "
                                               "it, or raise solver.most_steps",
                                               end / span, end),
                                   {"run.until"});
            }
        };
        Time step = round_time(end / 1000);
        Time every = round_time(end / 500);
        if (!spec_.histories.empty()) {
            spec_.period = read_span("solver.period", 1,
                                     "the length of a period of the difference equations; 0 for 1");
            limit("solver.period", spec_.period);
            if (spec_.states.empty()) {
                step = spec_.period;
                every = spec_.period * std::ceil(end / spec_.period / 10'000);
            }
        }
        for (const InputSpec& input : spec_.inputs) {
            if (input.waveform.period > 0) {
                limit("inputs." + spec_.variables[input.slot].name, input.waveform.period);
            }
            if (input.waveform.amplitude != 0) {
                step = std::min(step, 2 * std::numbers::pi / input.waveform.omega / 20);
            }
        }
        stepping.step = read_span("solver.step", step,
                                  "the step of euler and rk4, and the longest step of the other "
                                  "methods; 0 for a thousandth of the run");
        limit("solver.step", stepping.step);
        stepping.tolerance =
            parameters_.real("solver.tolerance", 1e-10, 1e-14, 0.1,
                             "the relative error that adaptive and stiff allow in a step");
        stepping.absolute_tolerance =
            parameters_.real("solver.absolute_tolerance", 1e-12, 1e-100, 1e100,
                             "the absolute error that adaptive and stiff allow in a step");
        note_unused_solver_keys();
        if (constexpr std::size_t most = 200;
            stepping.method == Method::stiff && spec_.states.size() > most) {
            parameters_.refuse(
                "solver.method",
                fmt::format("takes up to {} states, and there are {}", most, spec_.states.size()));
        }
        const double most_rows = 2e6 / static_cast<double>(spec_.shown.size() + 1);
        spec_.output_every = read_span("output.every", every * std::ceil(end / every / most_rows),
                                       "the time between rows; 0 for 500 rows, or one a period");
        if (end / spec_.output_every > most_rows) {
            parameters_.refuse("output.every", "gives a table of more than 2 million numbers; "
                                               "lengthen it, or write every step with --path");
        }
    }

    Spec& spec_;
    ModelSource& source_;
    Parameters& parameters_;
    bool dynamic_ = false;
};

} // namespace

Spec::Spec(ModelSource& source) : file(display_name(source.path())) {
    SpecReader(*this, source).read();
}

} // namespace strata::continuous
