/// One student's edition of a lab: its values, tables, files and runs, each made when first needed.
#pragma once

#include <strata/labs/authoring/lab.hpp>
#include <strata/labs/authoring/seed.hpp>
#include <strata/labs/authoring/simulator.hpp>

#include <memory>
#include <optional>
#include <utility>

namespace strata::labs {

/// The names of a table's row or of a design, which hide the lab's own.
struct Scope {
    Values known;
    const Node* definitions = nullptr; ///< of those that are not known yet
    std::string table;                 ///< with the row, what its random numbers derive from
    std::size_t row = 0;               ///< from 1
};

/// Sets a variable for as long as it lives.
template <class Type>
struct Meanwhile {
    Meanwhile(Type& variable, Type value) : place(variable), old(std::exchange(variable, value)) {}
    Meanwhile(const Meanwhile&) = delete;
    Meanwhile& operator=(const Meanwhile&) = delete;
    ~Meanwhile() { place = old; }

    Type& place;
    Type old;
};

/// Whatever fails throws `Error`, with the line of the lab that is at fault. One thread uses it.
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

    /// The edition with the same values and other traces, on which code is scored.
    Edition& unseen();

    /// What a definition comes to: a number, a formula, or a table that says how to draw it.
    Value value(const Node& definition, Scope& scope);
    double number(const Node& definition, Scope& scope);
    /// Nothing if it would take a run.
    std::optional<double> number_without_runs(const Node& definition, Scope& scope);

    /// The text, with each `{{formula | style}}` and `{{#table}}...{{/table}}` filled in.
    std::string fill(const Node& text, Scope& scope);

    /// Of the table that `name` names, the lab's own or a run's.
    std::vector<Scope>& rows(const Node& name);

    /// Of one of the lab's folders, filled in.
    Files files_in(const std::string& part);
    /// Those under `files/`, and the traces.
    Files handed_out();
    /// Those that the command names, and those that they name in turn.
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

    /// Calls `work`, and gives its errors the place of `node`.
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
    std::string output_of(const std::string& command, const std::string& but = {});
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
    std::map<std::string, Run> runs_; // by their commands
    Files files_;
    std::vector<std::string> written_; // those of them that are in `scratch_`
    std::optional<Scratch> scratch_;
    std::unique_ptr<Edition> unseen_;
};

template <class Work>
auto Edition::at(const Node& node, Work work) {
    const Meanwhile deeper(depth_, depth_ + 1);
    if (depth_ > deepest) {
        node.refuse("depends on itself; define it by other values");
    }
    try {
        return work();
    } catch (const PlacedError&) {
        throw;
    } catch (const Error& error) {
        throw PlacedError(node.file + ":" + std::to_string(node.line) + ": " + error.what());
    }
}

} // namespace strata::labs
