// Evaluates expressions and the standard numerical attributes, and stores values.
#include <strata/queueing/gpss/engine/state.hpp>

#include <fmt/core.h>

namespace strata::gpss {
namespace {

constexpr int deepest_variables = 50;
constexpr std::uint32_t most_variable_calls = 100'000;
constexpr std::size_t most_parameters = 1000;

/// The key in a signature for an attribute of the transaction. It is negative, unlike a parameter's
/// key.
double signature_key(Op op) {
    return -static_cast<int>(op);
}

double finite(double value) {
    if (!std::isfinite(value)) [[unlikely]] {
        throw Error(std::isnan(value) ? "a value is undefined, as the root of a negative number is"
                                      : "a value has become infinite");
    }
    return value;
}

double truth(bool holds) {
    return holds ? 1 : 0;
}

/// Checks a position that counts from 1, and returns the index from 0.
std::size_t index_in(double position, std::size_t size, const char* what) {
    if (position < 1 || position >= static_cast<double>(size) + 1) {
        throw Error(fmt::format("the {} is {:g}, and must be from 1 to {}", what, position, size));
    }
    return static_cast<std::size_t>(position) - 1;
}

} // namespace

std::uint32_t State::number_of(const Expression& expression, Family family) {
    const double number = value(expression);
    if (number < 1 || number > highest_number) [[unlikely]] {
        throw Error(fmt::format("there is no {} {:g}; numbers run from 1 to 1,000,000",
                                name_of(family), number));
    }
    return static_cast<std::uint32_t>(number);
}

std::uint32_t State::block_number(const Expression& expression) {
    return static_cast<std::uint32_t>(
        index_in(value(expression), blocks.size() - 2, "number of the block") + 1);
}

Transaction& State::transaction() const {
    if (active == nullptr) [[unlikely]] {
        throw Error("there is no transaction here whose parameter or attribute could be meant");
    }
    return *active;
}

double State::compute(const Expression& expression) {
    if (expression.op == Op::call) {
        return call(expression);
    }
    return expression.op >= Op::add && expression.op <= Op::either ? operation(expression)
                                                                   : attribute(expression);
}

/// A refusal that depends on a random number says nothing about other transactions, or about the
/// next try.
RandomStream& State::draw_from(const Expression& number) {
    if (recording) [[unlikely]] {
        note(any_move);
        note_own_value(signature_key(Op::transaction), static_cast<double>(transaction().number));
    }
    return stream(number_of(number, Family::stream));
}

double State::call(const Expression& expression) {
    const LibraryFunction& function = library_functions_[expression.slot];
    if (function.draw == nullptr) {
        return finite(function.compute(value(expression.operands[0])));
    }
    std::array<double, LibraryFunction::most_arguments> arguments{};
    for (std::size_t i = 1; i < expression.operands.size(); ++i) {
        arguments[i] = value(expression.operands[i]);
    }
    constexpr std::uint64_t many_draws = 100;
    RandomStream& source = draw_from(expression.operands[0]);
    const std::uint64_t before = source.draws();
    const double drawn = function.draw(source, arguments.data());
    if (source.draws() - before > many_draws && on_slow_draw) [[unlikely]] {
        on_slow_draw();
    }
    return finite(drawn);
}

double State::operation(const Expression& expression) {
    const double left = value(expression.operands[0]);
    const double right = value(expression.operands[1]);
    if (right == 0 && expression.op >= Op::divide && expression.op <= Op::remainder) {
        if (world_) {
            throw Error("a division by zero");
        }
        warn("a division by zero counts as 0");
        return 0;
    }
    // clang-format off
    switch (expression.op) {
    case Op::add:       return finite(left + right);
    case Op::subtract:  return finite(left - right);
    case Op::multiply:  return finite(left * right);
    case Op::divide:    return finite(left / right);
    case Op::quotient:  return finite(std::trunc(left / right));
    case Op::remainder: return std::fmod(left, right);
    case Op::power:     return finite(std::pow(left, right));
    case Op::less:      return truth(left < right);
    case Op::at_most:   return truth(left <= right);
    case Op::equal:     return truth(left == right);
    case Op::unequal:   return truth(left != right);
    case Op::at_least:  return truth(left >= right);
    case Op::greater:   return truth(left > right);
    case Op::both:      return truth(left != 0 && right != 0);
    default:            return truth(left != 0 || right != 0);
    }
    // clang-format on
}

double State::attribute(const Expression& expression) {
    switch (expression.op) {
    case Op::subject:
        return subject;
    case Op::named:
        note(named_watchers_);
        return named_value(expression);
    case Op::clock:
    case Op::relative_clock:
        note(any_move);
        return now() - (expression.op == Op::clock ? 0 : reset_at);
    case Op::count_left:
        note(any_move);
        return count_left;
    case Op::block_total:
    case Op::block_current: {
        note(any_move);
        const Block& block = blocks[block_number(expression.operands[0])];
        return static_cast<double>(expression.op == Op::block_total ? block.total : block.current);
    }
    case Op::savevalue:
    case Op::matrix:
    case Op::is_set:
    case Op::is_reset: {
        const auto [entity, number] = cell(expression);
        note(entity->watchers);
        return expression.op == Op::is_reset ? 1 - *number : *number;
    }
    case Op::variable:
    case Op::function:
        return evaluate_formula(expression);
    case Op::random:
        return std::floor(1000 * draw_from(expression.operands[0]).uniform());
    case Op::random_fraction:
        return draw_from(expression.operands[0]).uniform();
    case Op::table_mean:
    case Op::table_count:
    case Op::table_deviation: {
        Table& found = table(number_of(expression.operands[0], Family::table));
        note(found.watchers);
        return expression.op == Op::table_count ? found.entries
               : expression.op == Op::table_mean
                   ? quotient(found.sum, found.entries)
                   : deviation_from(found.entries, found.sum, found.squares);
    }
    default:
        return expression.op < Op::contents ? transaction_attribute(expression)
                                            : entity_attribute(expression);
    }
}

double State::transaction_attribute(const Expression& expression) {
    const Transaction& xact = transaction();
    const double mark = signature_key(expression.op);
    switch (expression.op) {
    case Op::transit_time:
        note(any_move);
        return now() - note_own_value(mark, xact.mark);
    case Op::priority:
        return note_own_value(mark, xact.rank.priority);
    case Op::transaction:
        return note_own_value(mark, static_cast<double>(xact.number));
    case Op::assembly_set:
        return note_own_value(mark, static_cast<double>(xact.assembly_set));
    case Op::matching:
        note(any_move);
        note_own_value(mark, static_cast<double>(xact.assembly_set));
        return truth(
            matching_chains.contains({block_number(expression.operands[0]), xact.assembly_set}));
    default:
        break;
    }
    const double key =
        parameter_key(number_of(expression.operands[0], Family::parameter), expression.width);
    const auto found = std::ranges::find(xact.parameters, key, &Transaction::Value::key);
    if (found == xact.parameters.end() && world_) {
        warn("a parameter is read before it is set, and counts as 0; GPSS World would stop here");
    }
    const double number = note_own_value(key, found == xact.parameters.end() ? 0 : found->value);
    if (expression.op == Op::since_mark) {
        note(any_move);
        return finite(now() - number);
    }
    return number;
}

double State::entity_attribute(const Expression& expression) {
    Place& entity = place(expression.family, number_of(expression.operands[0], expression.family));
    note(expression.op >= Op::average && expression.op <= Op::average_wait ? any_move
                                                                           : entity.watchers);
    const double contents = entity.contents.value();
    const double area = entity.contents.area();
    // clang-format off
    switch (expression.op) {
    case Op::contents:         return contents;
    case Op::room:             return entity.room();
    case Op::entries:          return entity.entries;
    case Op::most:             return entity.contents.most();
    case Op::average:          return quotient(area, now() - reset_at);
    case Op::average_time:     return quotient(area, entity.entries);
    case Op::per_mille:        return 1000 * quotient(area, entity.capacity * (now() - reset_at));
    case Op::zero_entries:     return entity.zero_entries;
    case Op::average_wait:     return quotient(area, entity.entries - entity.zero_entries);
    case Op::is_empty:         return truth(contents == 0);
    case Op::is_used:          return truth(contents > 0);
    case Op::is_full:          return truth(entity.room() <= 0);
    case Op::has_room:         return truth(entity.room() > 0);
    case Op::is_available:     return truth(entity.available);
    case Op::is_unavailable:   return truth(!entity.available);
    case Op::is_preempted:     return truth(entity.holder.by_preemption);
    case Op::is_not_preempted: return truth(!entity.holder.by_preemption);
    case Op::is_seizable:      return truth(entity.takes(1));
    default:                   return truth(!entity.takes(1));
    }
    // clang-format on
}

double State::evaluate_formula(const Expression& expression) {
    const std::uint32_t number = number_of(expression.operands[0], expression.family);
    Formula* const formula =
        formulas_[static_cast<int>(expression.family) - static_cast<int>(Family::function)].find(
            number);
    if (formula == nullptr) {
        throw Error(fmt::format("{} {} is not defined; put its definition above the START",
                                name_of(expression.family), number));
    }
    note(formula->watchers);
    const Instruction& definition = *formula->definition;
    calls_ = depth_ == 0 ? 0 : calls_ + 1;
    if (++depth_ > deepest_variables || calls_ > most_variable_calls) {
        throw Error(fmt::format("the {} of line {} refers to itself, or to others too deeply",
                                name_of(expression.family), definition.line));
    }
    const double result =
        expression.op == Op::function ? evaluate_function(definition) : value(definition.b);
    --depth_;
    return result;
}

double State::evaluate_function(const Instruction& function) {
    const double x = value(function.b);
    const std::vector<double>& points = function.points;
    if (function.mode == Mode::listed) {
        return value(function.list[index_in(x, points.size(), "argument of the list function")]);
    }
    const std::size_t above =
        std::lower_bound(points.begin(), points.end() - 1, x) - points.begin();
    const double y = value(function.list[above]);
    if (function.mode == Mode::discrete || above == 0 || x >= points[above]) {
        return y;
    }
    const double before = value(function.list[above - 1]);
    return finite(before +
                  (y - before) * (x - points[above - 1]) / (points[above] - points[above - 1]));
}

double& State::named_value(const Expression& expression) {
    return named[expression.slot +
                 (expression.operands.empty()
                      ? 0
                      : index_in(value(expression.operands[0]),
                                 static_cast<std::size_t>(expression.number), "array's index"))];
}

std::pair<Cells*, double*> State::cell(const Expression& expression) {
    const std::uint32_t number = number_of(expression.operands[0], expression.family);
    if (expression.op != Op::matrix) {
        Cells& single = cells(expression.family, expression.width, number);
        return {&single, single.values.data()};
    }
    Cells& all = matrix(expression.width, number);
    const std::size_t row =
        index_in(value(expression.operands[1]), all.values.size() / all.columns, "matrix's row");
    const std::size_t column =
        index_in(value(expression.operands[2]), all.columns, "matrix's column");
    return {&all, &all.values[row * all.columns + column]};
}

double& State::parameter(const Expression& which) {
    const double key = parameter_key(number_of(which.operands[0], Family::parameter), which.width);
    std::vector<Transaction::Value>& all = transaction().parameters;
    const auto found = std::ranges::find(all, key, &Transaction::Value::key);
    if (found == all.end() && all.size() == most_parameters) {
        throw Error("a transaction has more than 1,000 parameters; use a MATRIX");
    }
    return (found != all.end() ? *found : all.emplace_back(Transaction::Value{key, 0})).value;
}

void State::store(const Expression& target, double number, Mode mode) {
    double* kept = nullptr;
    if (target.op == Op::named) {
        kept = &named_value(target);
        current->changed(named_watchers_);
    } else if (target.op == Op::parameter) {
        kept = &parameter(target);
    } else {
        const auto [entity, its_cell] = cell(target);
        kept = its_cell;
        current->changed(entity->watchers);
    }
    if (target.op == Op::is_set) {
        number = truth(number != 0);
    } else if (target.op == Op::named ? target.whole : target.width != Width::real) {
        if (number != std::trunc(number) && target.op != Op::named) {
            warn("a fraction is dropped, as GPSS/H does; the types PL, XL and ML keep it");
        }
        number = std::trunc(number) + 0.0; // adding 0 turns -0 into 0
    }
    *kept = finite(mode == Mode::add        ? *kept + number
                   : mode == Mode::subtract ? *kept - number
                                            : number);
}

} // namespace strata::gpss
