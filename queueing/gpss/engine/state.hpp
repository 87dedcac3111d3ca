/// All that a GPSS expression can read or a statement set, in one run.
#pragma once

#include <strata/queueing/gpss/engine/current_chain.hpp>
#include <strata/queueing/gpss/language/library.hpp>

namespace strata::gpss {

struct Block {
    const Instruction* code = nullptr;
    Place* place = nullptr; ///< the block's entity, cached if operand A is constant
    std::uint64_t total = 0;
    std::uint64_t current = 0;
    std::uint64_t onward = 0; ///< moves to the block below
    std::vector<std::pair<std::uint32_t, std::uint64_t>> jumps;
    // Only a GENERATE uses these members.
    bool primed = false;
    double made = 0;
    Transaction* newest = nullptr;
};

/// The members of one assembly set that wait in an ASSEMBLE, a GATHER or a MATCH.
struct MatchingChain {
    std::list<Transaction*> present;
    double missing = 0;
};

/// Methods throw `Error` with the cause alone.
class State {
public:
    static constexpr std::uint32_t highest_number = 1'000'000;

    /// Without `kernel_streams`, random numbers come from GPSS/H's generator.
    State(const Program& its_program, std::optional<Streams> kernel_streams);

    Time now() const { return sim->now(); }
    bool world() const { return world_; }

    /// An expression's value is always finite, and is 0 if the expression is absent.
    double value(const Expression& expression) {
        return expression.is_constant() ? expression.number : compute(expression);
    }
    /// Sets a parameter, a savevalue, a cell, a switch or a named value; `mode` may add or
    /// subtract.
    void store(const Expression& target, double number, Mode mode = Mode::plain);
    /// A parameter of the active transaction, which is created if it is new.
    double& parameter(const Expression& which);

    std::uint32_t number_of(const Expression& expression, Family family);
    std::uint32_t block_number(const Expression& expression);
    /// `place`, `cells` and `stream` create the entity if it is new.
    Place& place(Family family, std::uint32_t number);
    Cells& cells(Family family, Width width, std::uint32_t number);
    RandomStream& stream(std::uint32_t number) {
        return number < streams.size() && streams[number] ? *streams[number] : seed(number, {});
    }
    Table& table(std::uint32_t number) const;
    Cells& matrix(Width width, std::uint32_t number);
    /// Seeds a random stream, as RMULT does.
    RandomStream& seed(std::uint32_t number, std::optional<double> start);

    /// Carries out a STORAGE, a TABLE, a FUNCTION or the like.
    void define(const Instruction& definition);
    /// Makes and names the entities that the model's text mentions.
    void name_entities();
    void reset();
    /// Carries out CLEAR. The caller must then discard every transaction.
    void clear(const Instruction& statement);

    /// Records a warning. Only the first warning of each source line is kept.
    void warn(std::string_view words);
    /// Whether `warn` would keep a warning now.
    bool may_warn() const;

    /// Recovers from an `Error` that an expression threw.
    void abandon_evaluation() { depth_ = 0; }

    /// Starts recording what expressions read, which is what a refusal would depend on. Recording
    /// ends when a block is entered.
    void record(double block) {
        recording = true;
        signature.assign(1, block);
        read.clear();
    }
    void note(Watchers& watchers) {
        if (recording) {
            read.push_back(&watchers);
        }
    }
    /// Records that a value of the active transaction was read, and returns it. `what` identifies
    /// the parameter or attribute.
    double note_own_value(double what, double number) {
        if (recording) {
            signature.insert(signature.end(), {what, number});
        }
        return number;
    }

    const Program& program;
    /// CLEAR rebuilds `sim` and `current` at the same addresses.
    std::optional<Simulation> sim{std::in_place};
    std::optional<CurrentEventsChain> current{std::in_place};
    std::vector<Block> blocks;
    Transaction* active = nullptr;
    const Instruction* executing = nullptr; ///< the block or statement, for messages
    double subject = 0;
    double count_left = 0;
    Time reset_at = 0;

    std::array<Numbered<Place>, 4> places; ///< by family
    Numbered<Table> tables;
    std::array<Numbered<Cells>, 4> savevalues; ///< by width
    std::array<Numbered<Cells>, 4> matrices;
    Numbered<Cells> switches;
    std::vector<double> named;
    std::map<std::string, std::size_t> input_offsets; ///< how far each file has been read
    std::uint64_t list_steps = 0;                     ///< the work of the last GETLIST or PUTPIC
    std::vector<std::unique_ptr<RandomStream>> streams;
    std::map<std::pair<std::uint32_t, std::uint64_t>, MatchingChain>
        matching_chains; ///< by block and set

    bool recording = false;
    DelayChain::Signature signature;
    std::vector<Watchers*> read;
    /// These delay chains depend on something that changes with the clock or with every move.
    Watchers any_move;
    std::map<std::uint32_t, std::string> warnings;
    /// This is called after a distribution has used many random numbers for one value, as a large
    /// binomial does. It may throw to stop the run.
    std::function<void()> on_slow_draw;

private:
    double compute(const Expression& expression);
    double call(const Expression& expression);
    double operation(const Expression& expression);
    double attribute(const Expression& expression);
    double transaction_attribute(const Expression& expression);
    double entity_attribute(const Expression& expression);
    double evaluate_formula(const Expression& expression);
    double evaluate_function(const Instruction& function);
    double& named_value(const Expression& expression);
    std::pair<Cells*, double*> cell(const Expression& expression);
    Transaction& transaction() const;
    RandomStream& draw_from(const Expression& number);
    void count_entity();
    void define_table(const Instruction& definition, std::uint32_t number);
    void make_room(double cells_before, double cells_after);

    bool world_;
    std::span<const LibraryFunction> library_functions_ = library_functions();
    std::optional<Streams> kernel_streams_;
    std::array<Numbered<Formula>, 3> formulas_; // functions, variables and Boolean ones
    Watchers named_watchers_;
    std::size_t entities_ = 0;
    double cells_ = 0;
    int depth_ = 0;           // nesting of variables within variables
    std::uint32_t calls_ = 0; // variables evaluated within the outermost one
};

/// An entity's name, such as "PRINTER", or else its number.
std::string title_of(const Entity& entity);

} // namespace strata::gpss
