#include <strata/kernel/quantity.hpp>
#include <strata/labs/authoring/seed.hpp>
#include <strata/labs/grading/roster.hpp>

#include <fmt/core.h>

#include <algorithm>

namespace strata::labs {
namespace {

constexpr std::size_t most_title_rows = 20;

/// Column headings in the form that `letters_of` gives, with the most reliable first.
constexpr std::string_view id_headings =
    "studentid sid studentnumber studentno sisuserid idnumber matriculationnumber matrikelnummer "
    "rollnumber rollno orgdefinedid id netid userid username login email emailaddress";
constexpr std::string_view name_headings = "name fullname studentname student";
constexpr std::string_view given_headings = "firstname givenname forename first vorname";
constexpr std::string_view family_headings = "lastname familyname surname last nachname";

bool has_digit(std::string_view text) {
    return text.find_first_of("0123456789") != std::string::npos;
}

std::size_t column_of(const Spreadsheet::Line& row, std::string_view headings) {
    for (const std::string& heading : parts_of(headings, " ")) {
        if (const auto found = std::ranges::find(row.cells, heading, letters_of);
            found != row.cells.end()) {
            return found - row.cells.begin();
        }
    }
    return std::string::npos;
}

struct Columns {
    std::size_t first_row = 0;
    std::size_t id = 0;
    std::vector<std::size_t> name;
};

std::optional<Columns> by_header(const Spreadsheet& sheet, std::string_view headings) {
    for (std::size_t i = 0; i < std::min(sheet.rows.size(), most_title_rows); ++i) {
        const Spreadsheet::Line& row = sheet.rows[i];
        if (const std::size_t id = column_of(row, headings); id != std::string::npos) {
            Columns columns{
                i + 1, id, {column_of(row, given_headings), column_of(row, family_headings)}};
            const std::size_t whole = column_of(row, name_headings);
            if (whole != id && whole != std::string::npos && columns.name[1] == std::string::npos) {
                columns.name[1] = whole;
            }
            return columns;
        }
    }
    return std::nullopt;
}

/// Guesses the columns of a roster with no known header. The IDs are in the first column that has a
/// digit in every row, or else in the very first.
Columns by_content(const Spreadsheet& sheet) {
    const auto below = std::span(sheet.rows).subspan(sheet.rows.size() > 1 ? 1 : 0);
    const std::size_t width = sheet.rows.back().cells.size();
    Columns columns;
    for (std::size_t i = width; i-- > 0;) {
        if (std::ranges::all_of(below, [&](const auto& row) { return has_digit(row.cell(i)); })) {
            columns = {has_digit(sheet.rows[0].cell(i)) ? 0U : 1U, i};
        }
    }
    for (std::size_t i = 0; i < std::min<std::size_t>(width, 3); ++i) {
        columns.name.push_back(i == columns.id ? std::string::npos : i);
    }
    return columns;
}

/// Whether the row is one that Canvas adds to a gradebook: "Points Possible", which is on
/// `points_line` (0 if there is none), the posting policies above that, or its test student.
bool is_canvas_extra(const Spreadsheet::Line& row, std::size_t id_column, std::size_t points_line) {
    const std::string name = letters_of(row.cell(0));
    const bool has_id = !row.cell(id_column).empty();
    return name == "pointspossible" || (row.number < points_line && !has_id) ||
           ((name == "studenttest" || name == "teststudent") && (points_line != 0 || !has_id));
}

/// Splits a name into runs of letters and digits, each normalised as an ID and set between spaces:
/// "Lab2_007" gives " lab2 7 ".
std::string tokens_of(std::string text) {
    std::ranges::replace_if(
        text, [](unsigned char c) { return c < 0x80 && std::isalnum(c) == 0; }, ' ');
    std::string tokens = " ";
    for (const std::string& part : parts_of(text, " ")) {
        tokens += canonical_id(part) + " ";
    }
    return tokens;
}

struct Entry {
    fs::path path;
    bool is_folder;
    std::string name;
    bool placed = false;
    std::string why_unmatched; // why the entry was matched to nobody
};

class SubmissionMatcher {
public:
    explicit SubmissionMatcher(const std::vector<Student>& students) : students_(students) {
        matches_.of_students.resize(students.size());
        for (std::size_t i = 0; i < students.size(); ++i) {
            by_id_[canonical_id(folder_name(students[i].id))] = i;
            by_id_[canonical_id(students[i].id)] = i;
            id_tokens_.push_back(tokens_of(students[i].id));
            name_parts_.push_back(parts_of(tokens_of(students[i].name), " "));
        }
    }

    MatchedSubmissions sort(std::vector<Entry> entries) {
        for (const auto rule :
             {&SubmissionMatcher::by_whole_name, &SubmissionMatcher::by_part_of_name,
              &SubmissionMatcher::by_sheet}) {
            for (Entry& entry : entries) {
                if (!entry.placed) {
                    (this->*rule)(entry);
                }
            }
        }
        for (const Entry& entry : entries) {
            if (!entry.placed) {
                matches_.unmatched.push_back(
                    {{entry.path},
                     {entry.why_unmatched.empty() ? "no student of the roster is named by it"
                                                  : entry.why_unmatched}});
            }
        }
        return std::move(matches_);
    }

private:
    /// Gives an entry to a student. If `may_join`, loose files add up to one submission; a folder
    /// is always a whole submission.
    void place(Entry& entry, std::size_t student, const std::string& note, bool may_join = true) {
        SubmittedFiles& submitted = matches_.of_students[student];
        if (!submitted.entries.empty() &&
            (!may_join || entry.is_folder || is_directory(submitted.entries[0]))) {
            if (entry.why_unmatched.empty()) {
                entry.why_unmatched =
                    "it may be a second submission of " + quote(students_[student].id);
                submitted.notes.push_back(quote(entry.name) +
                                          " may be theirs too, and was not marked");
            }
            return;
        }
        entry.placed = true;
        submitted.entries.push_back(entry.path);
        if (!note.empty()) {
            submitted.notes.push_back(quote(entry.name) + " was taken for theirs, by " + note);
        }
    }

    void by_whole_name(Entry& entry) {
        const auto found =
            by_id_.find(canonical_id(entry.is_folder ? entry.name : entry.path.stem().string()));
        if (found != by_id_.end()) {
            place(entry, found->second, "");
        }
    }

    void by_part_of_name(Entry& entry) {
        const std::string tokens = tokens_of(entry.name);
        std::vector<std::size_t> by_id;
        std::vector<std::size_t> by_name;
        for (std::size_t i = 0; i < students_.size(); ++i) {
            if (id_tokens_[i].size() > 1 && tokens.find(id_tokens_[i]) != std::string::npos) {
                by_id.push_back(i);
            }
            const Row& parts = name_parts_[i];
            const auto there = [&](const std::string& part) {
                return tokens.find(" " + part + " ") != std::string::npos;
            };
            if (parts.size() > 1 && (std::ranges::all_of(parts, there) ||
                                     there(parts.back() + parts[0]) || there(joined(parts, "")))) {
                by_name.push_back(i);
            }
        }
        const std::vector<std::size_t>& found = by_id.size() == 1 ? by_id : by_name;
        // A short number in a file's name may be that of the lab or of a copy. So the ID on the
        // sheet wins over it, if that student has handed in nothing else.
        if (const std::size_t claimed = student_named_on_sheet(entry);
            found.size() == 1 && (claimed == std::string::npos || claimed == found[0] ||
                                  !matches_.of_students[claimed].entries.empty() ||
                                  canonical_id(students_[found[0]].id).size() > 2)) {
            place(entry, found[0], by_id.size() == 1 ? "the ID in its name" : "the name in it");
        }
    }

    std::size_t student_named_on_sheet(const Entry& entry) const {
        const auto found = by_id_.find(canonical_id(claimed_id(files_below(entry.path))));
        return found == by_id_.end() ? std::string::npos : found->second;
    }

    void by_sheet(Entry& entry) {
        if (const std::size_t student = student_named_on_sheet(entry);
            student != std::string::npos) {
            place(entry, student, "the ID on its sheet", false);
        }
    }

    const std::vector<Student>& students_;
    std::map<std::string, std::size_t> by_id_;
    Row id_tokens_;
    std::vector<Row> name_parts_;
    MatchedSubmissions matches_;
};

} // namespace

std::vector<Student> read_roster(const std::string& path, const std::string& column) {
    const Spreadsheet sheet = Spreadsheet::read(path, 16 << 20);
    std::optional<Columns> columns =
        by_header(sheet, column.empty() ? id_headings : letters_of(column));
    if (!columns && !column.empty()) {
        throw Error(fmt::format(
            "{}: no column has the heading {}; give --id-column one of those in the file", path,
            quote(column)));
    }
    columns = columns ? columns : by_header(sheet, "student");
    if (!columns) {
        columns = sheet.rows.empty() ? Columns() : by_content(sheet);
    }
    std::vector<Student> students;
    std::map<std::string, std::size_t> lines;
    const auto points = std::ranges::find(sheet.rows, "pointspossible",
                                          [](const auto& row) { return letters_of(row.cell(0)); });
    const std::size_t points_line = points == sheet.rows.end() ? 0 : points->number;
    for (const Spreadsheet::Line& row : std::span(sheet.rows).subspan(columns->first_row)) {
        if (row.cell(0).starts_with('#') || is_canvas_extra(row, columns->id, points_line)) {
            continue;
        }
        Student student{row.cell(columns->id)};
        for (const std::size_t part : columns->name) {
            student.name +=
                row.cell(part).empty() ? "" : (student.name.empty() ? "" : " ") + row.cell(part);
        }
        std::string fault = fault_of_id(student.id);
        const auto [first, fresh] = lines.emplace(canonical_id(student.id), row.number);
        if (lower_case(student.id).find("e+") != std::string::npos &&
            student.id.find_first_not_of("0123456789.,eE+") == std::string::npos) {
            fault = "was rounded by a spreadsheet, whose column must be text";
        } else if (fault.empty() && !fresh) {
            fault = fmt::format(
                "is that of line {} too, since letter case and leading zeros do not count",
                first->second);
        }
        if (!fault.empty()) {
            throw Error(fmt::format(
                "{}:{}: the ID {} {}; mend the line, or name another column with --id-column", path,
                row.number, quote(student.id), fault));
        }
        students.push_back(std::move(student));
    }
    if (students.empty()) {
        throw Error(path +
                    ": the roster holds no student; give it a column \"id\", and a row for each");
    }
    return students;
}

std::string folder_name(std::string_view id) {
    std::string name;
    for (const char c : id) {
        const bool plain = std::string_view("/\\:*?\"<>|%").find(c) == std::string::npos &&
                           (c != '.' || !name.empty());
        name += plain ? std::string(1, c) : fmt::format("%{:02X}", int{c});
    }
    return name;
}

MatchedSubmissions match_submissions(const fs::path& folder, const std::vector<Student>& students,
                                     const Paths& ignored_entries) {
    std::vector<Entry> entries;
    std::error_code failure;
    for (const fs::directory_entry& each : fs::directory_iterator(folder, failure)) {
        std::error_code ignored;
        const auto is_it = [&](const fs::path& other) {
            return equivalent(each.path(), other, ignored);
        };
        if (!is_junk_file(each.path()) && std::ranges::none_of(ignored_entries, is_it)) {
            entries.push_back({each.path(), each.is_directory(ignored), each.path().filename()});
        }
    }
    if (failure) {
        throw Error(fmt::format("{}: {}; give the folder that holds a folder for each student",
                                folder.string(), failure.message()));
    }
    std::ranges::sort(entries, {},
                      [](const Entry& entry) { return std::pair(!entry.is_folder, entry.name); });
    return SubmissionMatcher(students).sort(std::move(entries));
}

} // namespace strata::labs
