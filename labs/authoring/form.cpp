#include <strata/kernel/quantity.hpp>
#include <strata/labs/authoring/form.hpp>
#include <strata/labs/files.hpp>
#include <strata/traces/input/text_reader.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace strata::labs {
namespace {

constexpr std::string_view edition_mark = "sheet ";
constexpr std::size_t most_notes = 5;

template <class Items, class Show>
std::string listed(const Items& items, Show show) {
    Row parts(items.size());
    std::ranges::transform(items, parts.begin(), show);
    return "[" + joined(parts, ", ") + "]";
}

std::string toml_of(const Blank& blank) {
    std::string text = "{ title = " + json_string(blank.title);
    text += blank.unit.empty() ? "" : ", unit = " + json_string(blank.unit);
    for (const auto& [key, on] : {std::pair{"hex", blank.hex},
                                  {"none", blank.none},
                                  {"several", blank.several},
                                  {"free", blank.free}}) {
        text += on ? fmt::format(", {} = true", key) : "";
    }
    text += blank.words.empty() ? "" : ", words = " + listed(blank.words, json_string);
    const auto number = [](double each) { return fmt::format("{}", each); };
    return text + (blank.among.empty() ? "" : ", among = " + listed(blank.among, number)) + " }";
}

std::string toml_of(const CodeTest& test) {
    const auto bound = [](const Bound& each) {
        return fmt::format("{{ statistic = {}, least = {}, most = {}, hint = {} }}",
                           json_string(each.statistic), each.least, each.most,
                           json_string(each.hint));
    };
    return fmt::format(
        "[[question.test]]\nlabel = {}\ncommand = {}\nstatistic = {}\nbaseline = {}\n"
        "target = {}\nseconds = {}\nbounds = {}\nfiles = {}\n",
        json_string(test.label), json_string(test.command), json_string(test.statistic),
        test.baseline, test.target, test.seconds, listed(test.bounds, bound),
        listed(test.files, json_string));
}

const std::string& file_named(const Node& name) {
    if (!stays_inside(name.words())) {
        name.refuse("must name a file within the folder");
    }
    return name.text;
}

CodeTest test_of(const Node& node) {
    CodeTest test{
        node.at("label").words(),     node.at("command").words(),
        node.at("statistic").words(), node.at("baseline").number,
        node.at("target").number,     static_cast<unsigned>(node.amount("seconds", 1, 1, 3600))};
    for (const Node& bound : node.each("bounds")) {
        test.bounds.push_back({bound.at("statistic").words(), bound.at("least").number,
                               bound.at("most").number, bound.words("hint", "")});
    }
    for (const Node& file : node.each("files")) {
        test.files.push_back(file_named(file));
    }
    return test;
}

/// Which of a sheet's columns hold what.
struct SheetLayout {
    std::size_t first_row = 0;
    std::size_t id = 0;
    std::size_t answer = 1;
    bool answer_is_last = true;

    explicit SheetLayout(const Spreadsheet& sheet) {
        for (std::size_t i = 0; i < sheet.rows.size(); ++i) {
            Row names = sheet.rows[i].cells;
            std::ranges::transform(names, names.begin(), letters_of);
            const auto question = std::ranges::find(names, "question");
            const auto reply = std::ranges::find(names, "answer");
            if (question != names.end() && reply != names.end()) {
                first_row = i + 1;
                id = question - names.begin();
                answer = reply - names.begin();
                answer_is_last = reply + 1 == names.end();
                return;
            }
            // In a sheet with no header, the pre-filled student and edition lines show which column
            // holds the answers.
            answer = names[0] == "student" || names[0] == "edition"
                         ? std::max<std::size_t>(names.size() - 1, 1)
                         : answer;
        }
    }
};

std::string raw_from(const Spreadsheet::Line& row, std::size_t column, char delimiter) {
    return joined({row.cells.begin() + std::min(column, row.cells.size()), row.cells.end()},
                  std::string(1, delimiter));
}

std::vector<Reply> read_all(const Row& cells, const Line& line) {
    std::vector<Reply> replies(line.blanks.size());
    for (std::size_t i = 0; i < std::min(cells.size(), replies.size()); ++i) {
        replies[i] = Reply::of(cells[i], line.blanks[i]);
    }
    return replies;
}

} // namespace

Form Form::read(const std::string& path) {
    const Node root = parse_toml(read_text_file(path, 16 << 20), path, "form", form_version);
    Form form{root.at("lab").words(), root.words("source", ""), root.at("student").words(),
              root.at("edition").words()};
    for (const Node& question : root.each("question")) {
        Section& section = form.sections.emplace_back(
            Section{question.at("name").words(), question.at("title").words(),
                    question.amount("points", 0, 0, 1e6)});
        for (const Node& line : question.each("line")) {
            section.lines.push_back({line.at("id").words(), line.at("prompt").words()});
            for (const Node& blank : line.each("blanks")) {
                section.lines.back().blanks.push_back(Blank::of(blank));
            }
            if (section.lines.back().blanks.empty()) {
                line.refuse("has no blanks; take this file from the handed-out folder again");
            }
        }
        section.file = question.find("file") == nullptr ? "" : file_named(question.at("file"));
        for (const Node& test : question.each("test")) {
            section.tests.push_back(test_of(test));
        }
    }
    return form;
}

std::string Form::toml() const {
    std::string text = fmt::format(
        "# What `strata lab check` needs to know. Leave it as it is; grading does not read it.\n"
        "version = {}\nlab = {}\nsource = {}\nstudent = {}\nedition = {}\n",
        form_version, json_string(lab), json_string(source), json_string(student),
        json_string(edition));
    for (const Section& section : sections) {
        text += fmt::format("\n[[question]]\nname = {}\ntitle = {}\npoints = {}\n",
                            json_string(section.name), json_string(section.title), section.points);
        text += section.file.empty() ? "" : "file = " + json_string(section.file) + "\n";
        for (const Line& line : section.lines) {
            text += fmt::format("[[question.line]]\nid = {}\nprompt = {}\nblanks = {}\n",
                                json_string(line.id), json_string(line.prompt),
                                listed(line.blanks, [](const Blank& b) { return toml_of(b); }));
        }
        for (const CodeTest& test : section.tests) {
            text += toml_of(test);
        }
    }
    return text;
}

std::string Form::sheet(const Answers& answers) const {
    std::string text = csv_line({"question", "asks for", "answer"}) +
                       csv_line({"student", "your ID", student}) +
                       csv_line({"edition", "leave this as it is",
                                 fmt::format("{}{}: {}", edition_mark, form_version, edition)});
    for (const Section& section : sections) {
        if (!section.lines.empty() && section.lines[0].blanks.size() > 1) {
            Row heading{"# " + section.name, section.title};
            for (const Blank& blank : section.lines[0].blanks) {
                heading.push_back(blank.title);
            }
            text += csv_line(heading);
        }
        for (const Line& line : section.lines) {
            const auto given = answers.find(line.id);
            Row row = given == answers.end() ? Row{""} : given->second;
            row.insert(row.begin(), {line.id, line.prompt});
            text += csv_line(row);
        }
    }
    return text;
}

Sheet::Sheet(const Spreadsheet& cells, const Form& form) {
    std::map<std::string, const Line*> known;
    Row ids;
    for (const Section& section : form.sections) {
        for (const Line& line : section.lines) {
            known[ids.emplace_back(line.id)] = &line;
        }
    }
    const SheetLayout layout(cells);
    std::string open_text; // the id of a free-text answer that may continue on the next lines
    for (const Spreadsheet::Line& row : std::span(cells.rows).subspan(layout.first_row)) {
        const std::string id = lower_case(row.cell(layout.id));
        const auto line = known.find(id);
        Entry entry{.line = row.number};
        for (std::size_t i = layout.answer; i < row.cells.size(); ++i) {
            entry.cells.push_back(row.cell(i));
        }
        entry.joined = layout.answer_is_last && entry.cells.size() > 1
                           ? raw_from(row, layout.answer, cells.delimiter)
                           : row.cell(layout.answer);
        if (id == "student" || id == "edition") {
            (id == "student" ? student : edition) = row.cell(layout.answer);
        } else if (line != known.end()) {
            const Blank& first = line->second->blanks[0];
            open_text = first.free ? id : "";
            // An answer may have been typed over its prompt.
            if (const std::string over = row.cell(layout.id + 1);
                entry.cells.empty() && !first.free && line->second->blanks.size() == 1 &&
                id.find('.') == std::string::npos && over != line->second->prompt &&
                Reply::of(over, first).is_answer()) {
                entry.cells = {entry.joined = over};
            }
            if (!entry.cells.empty()) {
                Entry& kept = entries_.emplace(id, entry).first->second;
                kept.conflicting_line =
                    kept.cells == entry.cells ? kept.conflicting_line : row.number;
            }
        } else if (id.starts_with('#')) {
            open_text.clear();
        } else if (!open_text.empty() &&
                   (entry.cells.empty() || suggestion(id.substr(0, 40), ids).empty())) {
            std::string& text = entries_[open_text].joined;
            text += (text.empty() ? "" : "\n") + raw_from(row, 0, cells.delimiter);
        } else if (!entry.cells.empty() && notes.size() < most_notes) {
            notes.push_back(fmt::format("line {} of the sheet: there is no question {}{}",
                                        row.number, quote(id), suggestion(id.substr(0, 40), ids)));
        }
    }
    const std::size_t colon = edition.find(':');
    if (lower_case(edition).starts_with(edition_mark) && colon != std::string::npos) {
        const auto version =
            parse_count(edition.substr(edition_mark.size(), colon - edition_mark.size()));
        if (version > form_version) {
            throw Error(fmt::format("the sheet has version {}, and this Strata reads up to version "
                                    "{}; upgrade Strata",
                                    *version, form_version));
        }
        edition = trim(edition.substr(colon + 1));
    }
}

std::vector<Reply> Sheet::replies(const Line& line, Row& remarks) const {
    const auto found = entries_.find(line.id);
    const std::size_t wanted = line.blanks.size();
    if (found == entries_.end()) {
        return std::vector<Reply>(wanted);
    }
    const Entry& entry = found->second;
    const std::string place = fmt::format("{} (line {})", line.id, entry.line);
    const auto refuse = [&](const std::string& why) {
        remarks.push_back(place + ": " + why);
        return std::vector(wanted, Reply{Reply::State::unreadable, entry.joined});
    };
    if (entry.conflicting_line != 0 && !line.blanks[0].free) {
        return refuse(
            fmt::format("line {} answers it otherwise; keep one", entry.conflicting_line));
    }
    const auto complete = [](const std::vector<Reply>& all) {
        return std::ranges::all_of(all, &Reply::is_answer);
    };
    std::vector<Reply> all = read_all(wanted == 1 ? Row{entry.joined} : entry.cells, line);
    if (wanted > 1 && (entry.cells.size() != wanted || !complete(all))) {
        const Row words = parts_of(entry.joined, " ;\t");
        if (words.size() == wanted && complete(read_all(words, line))) {
            return read_all(words, line);
        }
        if (entry.cells.size() > wanted) {
            return refuse(fmt::format("has {} answers for {} columns; if a number holds a comma, "
                                      "put spaces between the answers",
                                      entry.cells.size(), wanted));
        }
    }
    for (std::size_t i = 0; i < wanted; ++i) {
        if (all[i].state == Reply::State::unreadable) {
            remarks.push_back(fmt::format("{}{}: cannot read {}; write {}", place,
                                          wanted > 1 ? ", " + line.blanks[i].title : "",
                                          quote(all[i].text), line.blanks[i].wanted()));
        }
    }
    return all;
}

} // namespace strata::labs
