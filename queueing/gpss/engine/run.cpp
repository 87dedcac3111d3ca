#include <strata/kernel/quantity.hpp>
#include <strata/queueing/gpss/engine/interpreter.hpp>
#include <strata/queueing/gpss/engine/lists.hpp>

#include <fmt/core.h>

namespace strata::gpss {
namespace {

constexpr std::size_t most_output = std::size_t{16} << 20;
constexpr std::uint64_t most_statements = 50'000'000;
constexpr std::uint64_t statements_between_checks = 10'000;
constexpr std::uint64_t most_starts = 200'000;
constexpr double endless_count = 1e15;

bool has_room(Output& output, std::size_t size) {
    output.cut_short |= output.size + size > most_output;
    output.size += output.cut_short ? 0 : size;
    return !output.cut_short;
}

class Run {
public:
    Run(const Program& program, const RunOptions& options)
        : program_(program), options_(options),
          state_(program, options.own_generator ? std::nullopt : std::optional(options.streams)) {
        state_.on_slow_draw = [this] { check_interrupt(); };
        interpreter_.emplace(state_, options_, result_.output);
    }

    RunResult run() {
        try {
            for (std::size_t next = 0; next < program_.control.size();) {
                next = execute(next);
            }
        } catch (const Interpreter::Interrupted&) {
            result_.partial = true;
            report(program_.control[program_.last_start], true);
        } catch (const Error& error) {
            throw Error(place() + error.what());
        }
        if (starts_ == 0) {
            state_.name_entities();
            result_.last = take_snapshot(state_);
        }
        finish();
        return std::move(result_);
    }

private:
    std::string place() const {
        std::string text = program_.file;
        text += state_.executing->line > 0 && !is_added_start(*state_.executing)
                    ? fmt::format(":{}: ", state_.executing->line)
                    : ": ";
        if (state_.active != nullptr) {
            text += fmt::format("transaction {} at clock {:.10g}: ", state_.active->number,
                                state_.now());
        } else if (state_.now() > 0 || is_block(state_.executing->verb) ||
                   !interpreter_->transactions().empty()) {
            text += fmt::format("at clock {:.10g}: ", state_.now());
        }
        return text;
    }

    static bool is_added_start(const Instruction& statement) {
        return statement.verb == Verb::start && !statement.a;
    }

    /// Executes a control statement, and returns the position of the next one.
    std::size_t execute(std::size_t position) {
        const Instruction& statement = *(state_.executing = &program_.control[position]);
        statements_ += 1 + std::exchange(state_.list_steps, 0);
        if (statements_ > most_statements || starts_ > most_starts) {
            throw Error("the control statements do not end: they are past 50,000,000 steps or "
                        "200,000 STARTs; look at the DO or GOTO around this line");
        }
        if (statements_ >= next_check_) {
            next_check_ = statements_ + statements_between_checks;
            check_interrupt();
        }
        switch (statement.verb) {
        case Verb::getlist:
            if (const Expression* exit = read_list(statement, state_)) {
                return static_cast<std::size_t>(exit->number);
            }
            break;
        case Verb::close:
            close_files(statement, state_);
            break;
        case Verb::goto_:
            return statement.target;
        case Verb::if_:
            return state_.value(statement.a) != 0 ? position + 1 : statement.target;
        case Verb::start:
            if (options_.only_declare) {
                return program_.control.size();
            }
            start(statement, position == program_.last_start);
            break;
        case Verb::let:
        case Verb::initial:
            set(statement);
            break;
        case Verb::putpic:
            print(statement, state_, result_.output);
            break;
        case Verb::reset:
            state_.reset();
            break;
        case Verb::clear:
            state_.clear(statement);
            interpreter_.emplace(state_, options_, result_.output);
            break;
        case Verb::rmult:
            for (std::uint32_t i = 0; i < statement.list.size(); ++i) {
                if (statement.list[i]) {
                    state_.seed(i + 1, state_.value(statement.list[i]));
                }
            }
            break;
        default:
            is_block(statement.verb) ? interpreter_->replace(statement) : state_.define(statement);
        }
        return position + 1;
    }

    void check_interrupt() const {
        if (options_.interrupt != nullptr && *options_.interrupt) {
            throw Interpreter::Interrupted{};
        }
    }

    void set(const Instruction& statement) {
        if (statement.mode == Mode::fill) {
            Cells& matrix =
                state_.matrix(Width::real, state_.number_of(statement.a, Family::matrix));
            std::ranges::fill(matrix.values, state_.value(statement.b));
            state_.current->changed(matrix.watchers);
        } else {
            state_.store(statement.a, state_.value(statement.b));
        }
    }

    void start(const Instruction& statement, bool last) {
        const bool by_time = last && options_.count == 0 && options_.until > 0;
        const double count = by_time                      ? endless_count
                             : last && options_.count > 0 ? static_cast<double>(options_.count)
                                                          : std::trunc(state_.value(statement.a));
        if (count < 1 || count > endless_count) {
            throw Error(
                is_added_start(statement)
                    ? "the model has no START; give its count with --start N, or a time "
                      "with --until"
                    : fmt::format("START's count is {:g}, and must be from 1 to 10^15", count));
        }
        ++starts_;
        if (options_.on_progress && !options_.on_progress(0, 0)) {
            throw Interpreter::Interrupted{};
        }
        state_.name_entities();
        // GPSS World places all the blocks before it carries out any command.
        const std::uint32_t last_line = last || state_.world() ? ~std::uint32_t{0} : statement.line;
        if (last && options_.warm_up > 0) {
            interpreter_->run(by_time ? count : options_.warm_up,
                              by_time ? options_.warm_up : forever, last_line);
            state_.reset();
        }
        interpreter_->run(count, last && options_.until > 0 ? options_.until : forever, last_line);
        report(statement, statement.mode != Mode::silent);
    }

    void report(const Instruction& start, bool printed) {
        constexpr std::size_t row = 100;
        RunSnapshot& census = result_.last = take_snapshot(state_);
        census.line = is_added_start(start) ? 0 : start.line;
        overloads_ = interpreter_->overloads();
        std::size_t size = row * (census.blocks.size() + census.entities.size() + 10);
        for (const BlockFigures& block : census.blocks) {
            result_.transactions += block.code->verb == Verb::generate ? block.total : 0;
        }
        for (const EntityFigures& entity : census.entities) {
            size += sizeof(double) * entity.cells.size();
        }
        if (printed && options_.with_output && has_room(result_.output, size)) {
            result_.output.items.emplace_back(census);
        }
    }

    void finish() {
        result_.measured = result_.last.measured();
        for (const auto& [name, slot] : program_.ampervariables) {
            result_.measured.push_back(
                {{"ampervariable." + lower_case(name), "value",
                  "the ampervariable's value at the end of the model", state_.named[slot]},
                 Figure::Kind::signed_});
        }
        result_.warnings = overloads_;
        for (const auto& [line, words] : state_.warnings) {
            result_.warnings.push_back(fmt::format("{}:{}: {}", program_.file, line, words));
        }
        if (result_.last.has_unmeasured()) {
            result_.warnings.emplace_back(
                "only the first 1,000 entities of a kind have statistics; "
                "the standard report shows them all");
        }
        if (result_.output.cut_short) {
            result_.warnings.emplace_back("the model prints more than 16 MiB, and the rest is left "
                                          "out; write START with NP, or print less");
        }
    }

    const Program& program_;
    const RunOptions& options_;
    State state_;
    RunResult result_;
    std::optional<Interpreter> interpreter_;
    std::vector<std::string> overloads_;
    std::uint64_t statements_ = 0;
    std::uint64_t next_check_ = statements_between_checks;
    std::uint64_t starts_ = 0;
};

} // namespace

/// Each run of asterisks, with any decimal point in it, is a field for one value. A field widens if
/// its value does not fit.
void print(const Instruction& statement, State& state, Output& output) {
    const std::vector<double> values = values_of_list(statement, state);
    auto next = values.begin();
    for (const std::string& picture : statement.picture) {
        std::string line;
        for (std::size_t at = 0; at < picture.size();) {
            if (picture[at] != '*' || next == values.end()) {
                line += picture[at++];
                continue;
            }
            const auto run_from = [&](std::size_t start) {
                return std::min(picture.find_first_not_of('*', start), picture.size()) - start;
            };
            const std::size_t digits = run_from(at);
            const std::size_t decimals =
                picture[at + digits] == '.' ? run_from(at + digits + 1) : 0;
            const std::size_t width = digits + (decimals > 0 ? decimals + 1 : 0);
            line += fmt::format("{:{}.{}f}", *next++, width, decimals);
            at += width;
        }
        if (has_room(output, line.size() + sizeof(RunSnapshot))) {
            output.items.emplace_back(std::move(line));
        }
    }
    if (next != values.end()) {
        throw Error("the picture has fewer fields than there are values; write *** or **.** for "
                    "each");
    }
}

RunResult run_program(const Program& program, const RunOptions& options) {
    return Run(program, options).run();
}

} // namespace strata::gpss
