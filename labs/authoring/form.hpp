/// What a student is asked, with no key: the answer sheet's lines, and the public tests of code.
#pragma once

#include <strata/labs/authoring/reply.hpp>
#include <strata/labs/strings.hpp>
#include <strata/traces/tables/spreadsheet.hpp>

#include <map>

namespace strata::labs {

inline constexpr int form_version = 1;
inline constexpr const char* form_file = "form.toml";
inline constexpr const char* sheet_file = "answers.csv";

struct Bound {
    std::string statistic;
    double least;
    double most;
    std::string hint;
};

/// A test run of a student's plug-in. Its statistic earns no points at the baseline, and full
/// points at the target.
struct CodeTest {
    std::string label;
    std::string command;
    std::string statistic;
    double baseline;
    double target;
    unsigned seconds;
    std::vector<Bound> bounds;
    Row files;
};

struct Line {
    std::string id;
    std::string prompt;
    std::vector<Blank> blanks;
};

/// The part of the form that belongs to one question.
struct Section {
    std::string name;
    std::string title;
    double points = 0;
    std::vector<Line> lines;
    std::string file; ///< the source file, if the question is answered by code
    std::vector<CodeTest> tests;

    bool is_free_text() const { return !lines.empty() && lines[0].blanks[0].free; }
};

/// Maps the id of each line to its answers.
using Answers = std::map<std::string, Row>;

struct Form {
    std::string lab;
    std::string source; ///< under the practice seed, where the lab is found
    std::string student;
    std::string edition; ///< tells sheets of other labs, seeds and students apart
    std::vector<Section> sections;

    /// Throws `Error`.
    static Form read(const std::string& path);
    std::string toml() const;

    /// The answer sheet, as CSV.
    std::string sheet(const Answers& answers = {}) const;
};

/// An answer sheet that was filled in.
class Sheet {
public:
    Sheet() = default;
    /// Throws `Error` for a sheet of a later version.
    Sheet(const Spreadsheet& cells, const Form& form);

    /// Returns a reply for each blank of the line, and adds a remark for each unreadable one.
    std::vector<Reply> replies(const Line& line, Row& remarks) const;

    std::size_t answered() const { return entries_.size(); }

    std::string student; ///< the ID that the sheet claims, which is not trusted
    std::string edition;
    Row notes; ///< on lines that belong to no question

private:
    struct Entry {
        Row cells;
        std::string joined; ///< the cells joined again, for an answer that a comma has split
        std::size_t line;
        std::size_t conflicting_line = 0; ///< a later line that gives a different answer, or 0
    };

    std::map<std::string, Entry> entries_; // only the lines that hold an answer
};

} // namespace strata::labs
