// Makes, defines, resets and clears a run's entities.
#include <strata/queueing/gpss/engine/state.hpp>

#include <fmt/core.h>

namespace strata::gpss {
namespace {

constexpr std::size_t most_entities = 200'000;
constexpr double most_cells = 10'000'000;
constexpr std::uint32_t most_streams = 10'000;
constexpr std::size_t most_warnings = 20;
/// The capacity of a GPSS/H storage that no statement defines.
constexpr double usual_capacity = 2'147'483'647;

double whole(double value, double least, const char* what) {
    if (value < least || value > 1e15) {
        throw Error(fmt::format("{} is {:g}, and must be from {} to 10^15", what, value, least));
    }
    return std::trunc(value);
}

} // namespace

std::string title_of(const Entity& entity) {
    return entity.name.empty() ? std::to_string(entity.number) : entity.name;
}

std::pair<double, double> Place::waiting() const {
    std::pair<double, double> sums;
    for (const DelayChain* delay_chain : delay_chains) {
        const auto size = static_cast<double>(delay_chain->members.size());
        sums = {sums.first + size, sums.second + size * std::max(delay_chain->units, 1.0)};
    }
    return sums;
}

void Table::add(double value, std::uint64_t weight) {
    const auto last = static_cast<double>(counts.size() - 1);
    // A value on a class's limit belongs to that class, whatever the division rounds it to.
    const double position = std::ceil((value - first) / width - 1e-9);
    counts[static_cast<std::size_t>(std::clamp(position, 0.0, last))] += weight;
    const auto times = static_cast<double>(weight);
    entries += times;
    sum += times * value;
    squares += times * value * value;
    if (!std::isfinite(sum * sum + squares)) {
        throw Error(fmt::format("{:g} is too large for a table", value));
    }
}

State::State(const Program& its_program, std::optional<Streams> kernel_streams)
    : program(its_program), named(program.named_values), world_(program.dialect == Dialect::world),
      kernel_streams_(std::move(kernel_streams)) {
    for (const Instruction& block : program.blocks) {
        blocks.push_back({&block});
    }
}

void State::warn(std::string_view words) {
    if (may_warn()) {
        warnings.emplace(executing->line, words);
    }
}

bool State::may_warn() const {
    return warnings.size() < most_warnings && !warnings.contains(executing->line);
}

void State::count_entity() {
    if (++entities_ > most_entities) {
        throw Error("the model has more than 200,000 facilities, queues, savevalues and the like");
    }
}

void State::make_room(double cells_before, double cells_after) {
    cells_ += cells_after - cells_before;
    if (cells_ > most_cells) {
        throw Error("the matrices and tables have more than 10,000,000 cells; make them smaller");
    }
}

Place& State::place(Family family, std::uint32_t number) {
    Numbered<Place>& all = places[static_cast<std::size_t>(family)];
    if (Place* const found = all.find(number)) {
        return *found;
    }
    count_entity();
    Place& made = all.add(number, Place(*sim));
    made.capacity = family == Family::facility ? 1 : world_ ? 0 : usual_capacity;
    return made;
}

Cells& State::cells(Family family, Width width, std::uint32_t number) {
    Numbered<Cells>& all = family == Family::logic_switch
                               ? switches
                               : (family == Family::matrix ? matrices : savevalues)
                                     .at(static_cast<std::size_t>(width));
    if (Cells* const found = all.find(number)) {
        return *found;
    }
    count_entity();
    Cells& made = all.add(number, {});
    made.values.resize(family == Family::matrix ? 0 : 1);
    return made;
}

Cells& State::matrix(Width width, std::uint32_t number) {
    Cells& found = cells(Family::matrix, width, number);
    if (found.values.empty()) {
        throw Error(fmt::format("matrix {} is not defined{}; put a MATRIX above", title_of(found),
                                world_ ? "" : " with this type"));
    }
    return found;
}

Table& State::table(std::uint32_t number) const {
    Table* const found = tables.find(number);
    if (found == nullptr) {
        throw Error(fmt::format("table {} is not defined; put a TABLE above the START", number));
    }
    return *found;
}

RandomStream& State::seed(std::uint32_t number, std::optional<double> start) {
    if (number < 1 || number > most_streams) {
        throw Error(fmt::format("there is no random stream {}; they run from 1 to 10,000", number));
    }
    streams.resize(std::max<std::size_t>(streams.size(), number + 1));
    const bool antithetic = start.value_or(0) < 0;
    const auto position = static_cast<std::uint64_t>(start ? whole(std::abs(*start), 0, "a seed")
                                                           : 1.0 * number * RandomStream::spacing);
    const std::string name =
        start ? fmt::format("{}:{}", number, position) : std::to_string(number);
    streams[number] = kernel_streams_
                          ? std::make_unique<RandomStream>((*kernel_streams_)(name), antithetic)
                          : std::make_unique<RandomStream>(position, antithetic);
    return *streams[number];
}

void State::define(const Instruction& definition) {
    const Family family = definition.verb == Verb::storage     ? Family::storage
                          : definition.verb == Verb::matrix    ? Family::matrix
                          : definition.verb == Verb::function  ? Family::function
                          : definition.verb == Verb::bvariable ? Family::boolean
                          : definition.verb == Verb::table || definition.verb == Verb::qtable
                              ? Family::table
                              : Family::variable;
    const std::uint32_t number = number_of(definition.a, family);
    if (family == Family::storage) {
        Place& storage = place(family, number);
        storage.capacity = whole(value(definition.b), 1, "the storage's capacity");
        current->opened(storage);
    } else if (family == Family::matrix) {
        Cells& made = cells(family, definition.a.width, number);
        const double rows = whole(value(definition.b), 1, "the number of rows");
        const double columns = whole(value(definition.c), 1, "the number of columns");
        make_room(static_cast<double>(made.values.size()), rows * columns);
        made.columns = static_cast<std::size_t>(columns);
        made.values.assign(static_cast<std::size_t>(rows * columns), 0);
        current->changed(made.watchers);
    } else if (family == Family::table) {
        define_table(definition, number);
    } else {
        Numbered<Formula>& all =
            formulas_.at(static_cast<std::size_t>(family) - static_cast<int>(Family::function));
        Formula& formula = all.find(number) != nullptr ? *all.find(number) : all.add(number, {});
        formula.definition = &definition;
        current->changed(formula.watchers);
    }
}

void State::define_table(const Instruction& definition, std::uint32_t number) {
    Table& made = tables.find(number) != nullptr ? *tables.find(number) : tables.add(number, {});
    if (made.definition != nullptr) {
        for (auto& [its_number, queue] : places[static_cast<int>(Family::queue)].all) {
            std::erase(queue.qtables, &made);
        }
    }
    made.definition = &definition;
    made.first = value(definition.c);
    made.width = value(definition.d);
    if (!(made.width > 0)) {
        throw Error(fmt::format("the width of a class is {:g}, and must be above 0", made.width));
    }
    const double classes = whole(value(definition.e), 1, "the number of classes");
    make_room(static_cast<double>(made.counts.size()), classes);
    made.counts.assign(static_cast<std::size_t>(classes), 0);
    made.entries = made.sum = made.squares = 0;
    if (definition.verb == Verb::qtable) {
        place(Family::queue, number_of(definition.b, Family::queue)).qtables.push_back(&made);
    }
}

void State::name_entities() {
    for (const EntityReference& mention : program.mentions) {
        const double given = value(mention.number);
        if (given < 1 || given > highest_number) {
            continue;
        }
        const auto number = static_cast<std::uint32_t>(given);
        Entity* entity = tables.find(number);
        if (mention.family <= Family::chain) {
            entity = &place(mention.family, number);
        } else if (mention.family != Family::table) {
            entity = &cells(mention.family, mention.width, number);
        }
        if (entity != nullptr && entity->name.empty()) {
            entity->name = mention.name;
        }
    }
}

/// After a RESET, the transactions that are present count as having just entered.
void State::reset() {
    reset_at = now();
    for (Block& block : blocks) {
        block.total = block.current;
        block.onward = 0;
        block.jumps.clear();
    }
    for (Numbered<Place>& family : places) {
        for (auto& [number, each] : family.all) {
            each.entries = each.least = each.contents.value();
            each.zero_entries = each.used_in_outages = 0;
            each.contents = each.outage = TimeAverage(*sim);
            each.contents.set(each.entries);
            each.outage.set(each.available ? 0 : 1);
            each.asked_at_reset = each.waiting().second;
            current->changed(each.watchers);
        }
    }
    for (auto& [number, each] : tables.all) {
        std::ranges::fill(each.counts, 0);
        each.entries = each.sum = each.squares = 0;
        current->changed(each.watchers);
    }
}

void State::clear(const Instruction& statement) {
    std::set<const double*> spared;
    for (const Expression& savevalue : statement.list) {
        spared.insert(cell(savevalue).second);
    }
    const auto clear_cells = [&](Numbered<Cells>& family) {
        for (auto& [number, each] : family.all) {
            each.watchers.clear();
            if (statement.mode != Mode::keep && !spared.contains(each.values.data())) {
                std::ranges::fill(each.values, 0);
            }
        }
    };
    std::ranges::for_each(savevalues, clear_cells);
    std::ranges::for_each(matrices, clear_cells);
    clear_cells(switches);
    sim.emplace();
    current.emplace();
    matching_chains.clear();
    any_move.clear();
    named_watchers_.clear();
    for (Block& block : blocks) {
        block = {block.code};
    }
    for (Numbered<Place>& family : places) {
        for (auto& [number, each] : family.all) {
            Place empty(*sim);
            empty.number = number;
            empty.name = std::move(each.name);
            empty.capacity = each.capacity;
            empty.qtables = std::move(each.qtables);
            each = std::move(empty);
        }
    }
    for (auto& [number, each] : tables.all) {
        each.watchers.clear();
        each.previous.reset();
    }
    for (Numbered<Formula>& family : formulas_) {
        for (auto& [number, each] : family.all) {
            each.watchers.clear();
        }
    }
    reset();
}

} // namespace strata::gpss
