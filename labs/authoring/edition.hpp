/// One student's edition of a lab: its values, tables, files and runs, each made when first needed.
#pragma once

#include <strata/labs/authoring/lab.hpp>
#include <strata/labs/authoring/seed.hpp>
#include <strata/labs/authoring/simulator.hpp>

#include <memory>
#include <optional>
#include <utility>

namespace strata::labs {

/// The variables of a table's row or of a design, which shadow the lab's own.
struct Scope {
    Values known;
    const Node* definitions = nullptr; ///< defines the variables that are not yet evaluated
    std::string table;                 ///< this and `row` seed the scope's random numbers
    std::size_t row = 0;               ///< from 1
};

/// Gives a variable a new value, and restores the old one on destruction.
template <class Type>
struct ScopedValue {
    ScopedValue(Type& variable, Type value)
        : place(variable), old(std::exchange(variable, value)) {}
    ScopedValue(const ScopedValue&) = delete;
    ScopedValue& operator=(const ScopedValue&) = delete;
    ~ScopedValue() { place = old; }

    Type& place;
    Type old;
};

/// Any failure throws `Error`, which names the line of the lab that is at fault. An edition is not
/// thread-safe.
class Edition {
public:
    Edition(const Lab& lab, const CourseSeed& seed, std::string student,
            const Interrupt& interrupt);
    Edition(const Edition&) = delete;
    Edition& operator=(const Edition&) = delete;

    const Lab& lab() const { return lab_; }
    const CourseSeed& seed() const { return seed_; }
    const std::string& student() const { return student_; }
    const Interrupt& interrupt() const { return interrupt_; }
    Random random(const std::string& purpose) const;

    /// The scope of the lab's own values.
    Scope& top() { return top_; }

    /// An edition with the same values but different traces, on which students' code is scored.
    Edition& unseen();

    /// Evaluates a definition, which is a number, a formula, or a TOML table that says how to draw
    /// a value.
    Value value(const Node& definition, Scope& scope);
    double number(const Node& definition, Scope& scope);
    /// Like `number`, but returns nothing if the value needs a simulation.
    std::optional<double> number_without_runs(const Node& definition, Scope& scope);

    /// Returns the text with each `{{formula | style}}` and `{{#table}}...{{/table}}` filled in.
    std::string fill(const Node& text, Scope& scope);

    /// The rows of the table that `name` names, which is the lab's own or part of a run's result.
    std::vector<Scope>& rows(const Node& name);

    /// The files in one of the lab's subfolders, with their templates filled in.
    Files files_in(const std::string& part);
    /// The files that a student gets: those under `files/`, and the traces.
    Files handed_out();
    /// The names of the files that the command mentions, and of the files that those mention in
    /// turn.
    std::vector<std::string> files_for(std::string_view command);
    const std::string& file(const std::string& name);

private:
    struct Run {
        Values statistics;
        std::map<std::string, std::vector<Scope>, std::less<>> tables;
    };
    static constexpr int deepest = 1000;

    struct NeedsRun {};
    struct Unseen {};

    Edition(const Edition& seen, Unseen /*tag*/);

    /// Calls `work`, and adds the file and line of `node` to any error from it.
    template <class Work>
    auto at(const Node& node, Work work);

    void redraw();
    Value formula(const std::string& text, Scope& scope);
    Value draw(const Node& definition, Scope& scope, Random random);
    Value literal(const Node& item, Scope& scope);
    std::optional<Value> find(std::string_view name, Scope& scope);
    std::optional<Value> defined(std::string_view name, Scope& scope);
    std::optional<Value> in_rows(std::vector<Scope>& rows, std::string_view rest);
    [[noreturn]] void refuse_name(std::string_view name, Scope& scope);
    const Node* declared(const char* section, std::string_view name) const;
    std::vector<Scope>& table(const Node& definition);
    Run& run(const Node& definition, Scope& scope);
    std::string output_of(const std::string& command, const std::string& product = {});
    std::string make_trace(const Node& trace);

    const Lab& lab_;
    const CourseSeed& seed_;
    std::string student_;
    const Interrupt& interrupt_;
    bool is_unseen_ = false;
    bool may_run_ = true;
    int depth_ = 0;
    std::map<std::string, int> redraws_;

    Scope top_;
    std::map<std::string, std::vector<Scope>> tables_;
    std::map<std::string, Run> runs_; // keyed by command line
    Files files_;
    std::vector<std::string> written_; // the names of the `files_` that are written to `scratch_`
    std::optional<TemporaryFolder> scratch_;
    std::unique_ptr<Edition> unseen_;
};

template <class Work>
auto Edition::at(const Node& node, Work work) {
    const ScopedValue deeper(depth_, depth_ + 1);
    if (depth_ > deepest) {
        node.refuse("depends on itself; define it by other values");
    }
    try {
        return work();
    } catch (const LocatedError&) {
        throw;
    } catch (const Error& error) {
        throw LocatedError(node.file + ":" + std::to_string(node.line) + ": " + error.what());
    }
}

} // namespace strata::labs
