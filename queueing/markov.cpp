#include <strata/kernel/analysis/experiment.hpp>
#include <strata/kernel/variates/families.hpp>
#include <strata/queueing/markov.hpp>

#include <fmt/core.h>

#include <numeric>
#include <utility>

namespace strata {
namespace {

using Vector = std::vector<double>;

constexpr std::size_t most_states = 500;

/// Checks a row of a generator matrix, and fills in its diagonal entry if that is 0.
void check_rates(Vector& row, std::size_t own) {
    const double diagonal = std::exchange(row[own], 0);
    if (const double least = *std::min_element(row.begin(), row.end()); least < 0) {
        throw Error(fmt::format("the rate {} is negative, and off the diagonal", least));
    }
    row[own] = -std::accumulate(row.begin(), row.end(), 0.0);
    if (!(row[own] > -1e100) ||
        (diagonal != 0 && std::abs(diagonal - row[own]) > 2e-6 * -row[own])) {
        throw Error(fmt::format(
            "the diagonal holds {}, and must hold 0 or minus the sum of the other rates, {}",
            diagonal, row[own]));
    }
}

Matrix parse_matrix(const std::string& text, bool continuous) {
    Matrix rows;
    for (std::size_t start = 0, end = 0; start < text.size(); start = end + 1) {
        end = std::min(text.find_first_of("];", start), text.size());
        if (Vector row = list_numbers(std::string_view(text).substr(start, end - start));
            !row.empty()) {
            rows.push_back(std::move(row));
        }
    }
    if (rows.empty() || rows.size() > most_states) {
        throw Error("it needs from 1 to 500 rows, as in [[0.7, 0.3], [0.2, 0.8]]");
    }
    for (std::size_t i = 0; i < rows.size(); ++i) {
        try {
            if (rows[i].size() != rows.size()) {
                throw Error(fmt::format("there are {} entries, and a square matrix needs {}",
                                        rows[i].size(), rows.size()));
            }
            continuous ? check_rates(rows[i], i) : check_probabilities(rows[i]);
        } catch (const Error& error) {
            throw Error(fmt::format("in row {}, {}", i + 1, error.what()));
        }
    }
    return rows;
}

/// With one closed class, the balance equations have one solution once the last equation is
/// replaced by the condition that the probabilities sum to 1.
Vector stationary(const Matrix& rates, const std::vector<std::size_t>& members) {
    Matrix system = zero_matrix(members.size());
    for (std::size_t i = 0; i < members.size(); ++i) {
        for (std::size_t j = 0; j < members.size(); ++j) {
            system[i][j] = j + 1 == members.size() ? 1 : rates[members[i]][members[j]];
        }
    }
    Vector sums(members.size());
    sums.back() = 1;
    return solve_left(system, sums).value_or(Vector());
}

/// The embedded jump chain, which all paths share: for each state, where it jumps and at what rate.
struct JumpChain {
    explicit JumpChain(const MarkovChain& chain) : first(chain.start) {
        std::partial_sum(first.begin(), first.end(), first.begin());
        double fastest = 0;
        for (Vector row : chain.moves) {
            double& own = row[rates.size()];
            rates.push_back(chain.continuous ? -std::exchange(own, 0) : 1);
            own = rates.back() == 0 ? 1 : own;
            fastest = std::max(fastest, rates.back());
            std::partial_sum(row.begin(), row.end(), row.begin());
            std::for_each(row.begin(), row.end(), [sum = row.back()](double& x) { x /= sum; });
            cumulative.push_back(std::move(row));
        }
        // An absorbing state jumps to itself, so that the run goes on.
        std::replace(rates.begin(), rates.end(), 0.0, fastest > 0 ? fastest : 1);
    }

    Vector first;
    Vector rates;
    Matrix cumulative;
};

class SamplePath final : public Model {
public:
    SamplePath(const MarkovChain& chain, const JumpChain& jumps, const Streams& streams,
               bool transient, MarkovSimulator::OnJump on_jump)
        : continuous_(chain.continuous), jumps_(jumps), choices_(streams("moves")),
          holding_times_(streams("stays")),
          state_(families::invert(jumps.first, choices_.uniform())), time_in_(chain.states.size()),
          on_jump_(std::move(on_jump)) {
        for (std::size_t i = 0; i < time_in_.size(); ++i) {
            if (transient) {
                const auto ended = [this, horizon = chain.horizon] {
                    return sim.now() >= horizon ? 1.0 : 0.0;
                };
                measures.share(
                    {"transient." + chain.states[i], "share",
                     "share of the paths that are in this state at the horizon"},
                    [this, i, ended] { return state_ == i ? ended() : 0; }, ended);
            } else {
                measures.share(
                    {"steady." + chain.states[i], "share",
                     "share of the time in this state, in the long run"},
                    [this, i] { return time_in_[i] + (state_ == i ? sim.now() - entered_ : 0); },
                    measures.time());
            }
        }
        schedule_jump();
    }

private:
    void schedule_jump() {
        if (on_jump_) {
            on_jump_(sim.now(), state_);
        }
        const Time holding_time =
            continuous_ ? -std::log(1 - holding_times_.uniform()) / jumps_.rates[state_] : 1;
        sim.at(sim.now() + holding_time, call<&SamplePath::jump>(*this));
    }

    void jump() {
        time_in_[state_] += sim.now() - std::exchange(entered_, sim.now());
        state_ = families::invert(jumps_.cumulative[state_], choices_.uniform());
        ++finished;
        schedule_jump();
    }

    bool continuous_;
    const JumpChain& jumps_;
    Stream choices_;
    Stream holding_times_;
    std::size_t state_;
    Time entered_ = 0;
    Vector time_in_;
    MarkovSimulator::OnJump on_jump_;
};

Findings simulate(const MarkovChain& chain, const Plan& plan, const Control& control,
                  const MarkovSimulator::OnJump& on_jump = {}) {
    const JumpChain jumps(chain);
    return run_experiment(
        plan,
        [&](const Streams& streams, std::uint64_t replication) {
            return std::make_unique<SamplePath>(chain, jumps, streams, plan.terminating,
                                                replication == 0 ? on_jump : nullptr);
        },
        control);
}

} // namespace

MarkovChain MarkovChain::read(Parameters& parameters) {
    MarkovChain chain;
    chain.continuous =
        parameters.choice(
            "chain.time", "discrete", {"discrete", "continuous"},
            "whether the chain moves in steps with probabilities, or in time with rates") ==
        "continuous";
    chain.moves = parameters.parsed(
        "chain.matrix", "", "a row for each state: its probabilities or its rates",
        [&](const std::string& text) { return parse_matrix(text, chain.continuous); });
    const std::size_t count = chain.moves.size();
    chain.states = parameters.parsed(
        "chain.states", "", "the names of the states, if not 1, 2 and so on",
        [&](const std::string& text) {
            std::vector<std::string> names = list_items(text);
            for (std::size_t i = 1; text.empty() && i <= count; ++i) {
                names.push_back(std::to_string(i));
            }
            if (names.size() != count || std::set(names.begin(), names.end()).size() != count) {
                throw Error(
                    fmt::format("the matrix needs {} different names, each one word", count));
            }
            return names;
        });
    chain.start = parameters.parsed(
        "chain.start", chain.states[0], "the initial state, or a probability for each state",
        [&](const std::string& text) {
            Vector chances(count);
            if (const auto named = std::find(chain.states.begin(), chain.states.end(), text);
                named != chain.states.end()) {
                chances[named - chain.states.begin()] = 1;
                return chances;
            }
            if (list_items(text).size() != count || count == 1) {
                throw Error("it is neither a state nor a probability for each" +
                            suggestion(text, chain.states));
            }
            chances = list_numbers(text);
            check_probabilities(chances);
            return chances;
        });
    chain.horizon = chain.continuous
                        ? parameters.duration("chain.at", 0,
                                              "the time of the transient probabilities; 0 for none")
                        : parameters.count("chain.steps", 0, {0, 1'000'000},
                                           "the n of the n-step probabilities; 0 for none");
    for (std::size_t i = 0; chain.continuous && i < count; ++i) {
        if (-chain.moves[i][i] * chain.horizon > 1e6) {
            parameters.refuse("chain.at",
                              "is more than a million jumps away; by then, read the steady state");
        }
    }
    return chain;
}

Matrix MarkovChain::transitions() const {
    return continuous ? transition_after(moves, horizon)
                      : stochastic_power(moves, static_cast<std::uint64_t>(horizon));
}

Vector MarkovChain::transient() const {
    const Matrix after = transitions();
    Vector chances(states.size());
    for (std::size_t from = 0; from < after.size(); ++from) {
        for (std::size_t to = 0; to < after.size(); ++to) {
            chances[to] += start[from] * after[from][to];
        }
    }
    return chances;
}

MarkovChain::LongRun MarkovChain::long_run() const {
    const std::size_t count = states.size();
    Matrix rates = moves;
    std::vector<std::vector<bool>> reaches;
    for (std::size_t i = 0; i < count; ++i) {
        rates[i][i] = 0;
        rates[i][i] = -std::accumulate(rates[i].begin(), rates[i].end(), 0.0);
        reaches.push_back(reachable(moves, i));
    }
    // Solving x S = start gives the time spent in each transient state, and for each recurrent
    // state the chance that it is the first recurrent state to be visited.
    Matrix system = zero_matrix(count);
    std::vector<std::vector<std::size_t>> classes;
    for (std::size_t i = 0; i < count; ++i) {
        std::vector<std::size_t> members;
        bool recurrent = true;
        for (std::size_t j = 0; j < count; ++j) {
            recurrent &= !reaches[i][j] || reaches[j][i];
            if (reaches[i][j]) {
                members.push_back(j);
            }
        }
        if (!recurrent) {
            std::transform(rates[i].begin(), rates[i].end(), system[i].begin(), std::negate());
            continue;
        }
        system[i][i] = 1;
        if (members[0] == i) {
            classes.push_back(std::move(members));
        }
    }
    const Vector met = solve_left(system, start).value_or(Vector());
    LongRun result{Vector(count)};
    for (const std::vector<std::size_t>& members : classes) {
        const Vector within = stationary(rates, members);
        if (met.empty() || within.empty()) {
            throw Error("the chain's rates lie too far apart to be solved; bring them closer");
        }
        double chance = 0;
        for (const std::size_t i : members) {
            chance += met[i];
        }
        result.closed_classes += chance > 1e-14 ? 1 : 0;
        for (std::size_t i = 0; i < members.size(); ++i) {
            result.shares[members[i]] = std::max(0.0, chance * within[i]);
        }
    }
    return result;
}

MarkovSimulator::MarkovSimulator(Parameters& parameters)
    : chain(MarkovChain::read(parameters)), long_run(chain.long_run()) {
    const bool parts = long_run.closed_classes > 1;
    const auto likeliest =
        std::max_element(long_run.shares.begin(), long_run.shares.end()) - long_run.shares.begin();
    plan = Plan::read(parameters, {.customers = parts ? 10'000U : 1'000'000U,
                                   .replications = parts ? 1000U : 1U,
                                   .leads = {"steady." + chain.states[likeliest]}});
    if (plan.terminating) {
        parameters.refuse("run.terminating",
                          "means nothing to a chain; chain.steps or chain.at gives its transient");
    }
    if (plan.customers == 0 && plan.until == 0) {
        parameters.refuse("run.customers",
                          "leaves the run with no end; give a count of steps, or run.until");
    }
    paths =
        parameters.count64("run.paths", 10'000, {2, Plan::most_replications},
                           "the number of short paths that estimate the transient probabilities");
    if (chain.horizon == 0) {
        parameters.note_unused("run.paths",
                               fmt::format("{} asks for no transient probabilities",
                                           chain.continuous ? "chain.at" : "chain.steps"));
    }
}

Findings MarkovSimulator::simulate_long_run(const Control& control, const OnJump& on_jump) const {
    return simulate(chain, plan, control, on_jump);
}

Findings MarkovSimulator::simulate_transient(const Control& control) const {
    const Vector exact = chain.transient();
    Plan short_paths = plan;
    short_paths.customers = 0;
    short_paths.until = chain.horizon;
    short_paths.terminating = true;
    short_paths.warm_up.reset();
    short_paths.replications = paths;
    short_paths.leads = {
        "transient." + chain.states[std::max_element(exact.begin(), exact.end()) - exact.begin()]};
    return simulate(chain, short_paths, control);
}

} // namespace strata
