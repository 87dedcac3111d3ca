#include <strata/kernel/quantity.hpp>
#include <strata/labs/authoring/page.hpp>
#include <strata/labs/grading/assignment.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace strata::labs {
namespace {

constexpr std::string_view how_to_answer = R"(
## Handing in

Write your answers in `answers.csv`, with a spreadsheet or a text editor, and keep it as CSV. Each
answer goes at the end of its question's line. A table has a line for each row, whose answers go in
neighbouring cells, or in a text editor have commas between them; a row counts if all of it is right.
`0.85`, `0,85`, `85%` and `17/20` are the same, and a number may have its unit.

In this folder, run `strata lab check .` as often as you like. {}

Hand in {}, in a folder that is named after your ID.
)";

/// Reads a question's answers, and sets the mark's state by their form alone.
Replies read_section(const Section& section, const Sheet& sheet, Mark& mark) {
    Replies replies;
    std::size_t given = 0;
    Row unfinished;
    for (const Line& line : section.lines) {
        const auto& row = replies.emplace_back(sheet.replies(line, mark.remarks));
        const std::size_t empty = std::ranges::count(row, Reply::State::empty, &Reply::state);
        given += row.size() - empty;
        if (empty > 0) {
            unfinished.push_back(line.id);
        }
    }
    mark.state = !mark.remarks.empty() ? Mark::State::unreadable
                 : given == 0          ? Mark::State::blank
                 : !unfinished.empty() ? Mark::State::unfinished
                                       : Mark::State::readable;
    if (given > 0 && !unfinished.empty()) {
        mark.remarks.push_back("Not filled in, or not all of it: " + joined(unfinished, ", "));
    }
    if (given > 0 && section.is_free_text()) {
        mark.state = Mark::State::to_read;
        mark.free_text = replies[0][0].text;
    }
    return replies;
}

Marks marks_for(const Form& form, const Submission& submission) {
    Marks marks{form.lab, form.student, submission.notes};
    const Sheet& sheet = submission.sheet;
    marks.notes.insert(marks.notes.end(), sheet.notes.begin(), sheet.notes.end());
    if (!sheet.student.empty() && canonical_id(sheet.student) != canonical_id(form.student)) {
        marks.notes.push_back(fmt::format("the sheet bears the ID {}, and was marked as that of {}",
                                          quote(sheet.student), quote(form.student)));
    } else if (!sheet.edition.empty() && lower_case(sheet.edition) != lower_case(form.edition)) {
        marks.is_other_edition = true;
        marks.notes.push_back(fmt::format("the sheet is of the edition {} and not {}, so it was "
                                          "handed out for another lab, seed or ID",
                                          quote(sheet.edition), quote(form.edition)));
    }
    for (const Section& section : form.sections) {
        marks.questions.push_back(
            {section.name, section.title, section.points, section.is_free_text()});
    }
    return marks;
}

/// Returns the student's code for a section. If there is none, it returns null and says so in the
/// mark.
const std::string* code_for(const Section& section, const Submission& submission, Mark& mark) {
    const auto code = submission.code.find(section.file);
    if (code == submission.code.end()) {
        mark.remarks.push_back(fmt::format("There is no {}, or it is empty.", section.file));
        return nullptr;
    }
    return &code->second;
}

void award(Mark& mark, double share) {
    // Points are rounded down, so that only a fully right answer earns them all.
    mark.earned = share >= 1 ? mark.points : std::floor(100 * share * mark.points + 1e-6) / 100;
    if (mark.state == Mark::State::readable) {
        mark.state = share >= 1  ? Mark::State::right
                     : share > 0 ? Mark::State::partly
                                 : Mark::State::wrong;
    }
}

} // namespace

Assignment::Assignment(const Lab& lab, const CourseSeed& seed, const std::string& student,
                       const Interrupt& interrupt)
    : edition_(lab, seed, student, interrupt), form_{.lab = lab.name, .student = student} {
    if (seed.is_practice()) {
        form_.source = lab.folder.empty() ? lab.name : lab.folder.string();
    }
    form_.edition =
        fmt::format("{} {} {:06x}", lab.name, seed.is_practice() ? "practice" : "course",
                    seed.derive(lab.name, student, "edition") >> 40);
    for (const Node& node : lab.questions()) {
        form_.sections.push_back(questions_.emplace_back(Question::of(node, edition_))->section());
    }
}

std::string Assignment::handout() {
    const Lab& lab = edition_.lab();
    std::string text =
        fmt::format("# {}\n\nLab `{}`, for the student {}. The numbers in it are yours alone.",
                    lab.title, lab.name, markdown_text(form_.student));
    if (const Node* time = lab.root.find("time")) {
        text += fmt::format(" Expected time: {}.", time->words());
    }
    text += "\n\n" + edition_.fill(lab.text_of("handout.md"), edition_.top());
    Row files{fmt::format("`{}`", sheet_file)};
    for (const auto& question : questions_) {
        const Section& section = question->section();
        const std::string place = "[[" + section.name + "]]\n";
        if (const std::size_t at = text.find("\n" + place); at != std::string::npos) {
            text.replace(at + 1, place.size(), question->statement());
        } else {
            text += "\n" + question->statement();
        }
        if (!section.file.empty()) {
            files.push_back("`" + section.file + "`");
        }
    }
    return text + fmt::format(how_to_answer,
                              edition_.seed().is_practice()
                                  ? "It marks each answer, and gives\na hint for a wrong one."
                                  : "It tells you whether each answer\ncan be read, and runs any "
                                    "public tests. It cannot tell whether an answer is right.",
                              joined(files, " and "));
}

Files Assignment::handed_out() {
    Files files = edition_.handed_out();
    Form form = form_;
    for (std::size_t i = 0; i < questions_.size(); ++i) {
        if (Section& section = form.sections[i]; !section.file.empty()) {
            section.tests = tests_of(questions_[i]->node(), edition_);
            std::erase_if(section.tests, [&](const CodeTest& test) {
                return std::ranges::any_of(test.files,
                                           [&](auto& name) { return !files.contains(name); });
            });
        }
    }
    files[form_file] = form.toml();
    files[sheet_file] = form.sheet();
    files["handout.md"] = handout();
    files["handout.html"] = page(edition_.lab().title, html_of_markdown(files["handout.md"]));
    return files;
}

Answers Assignment::key() {
    Answers answers;
    for (const auto& question : questions_) {
        answers.merge(question->key());
    }
    return answers;
}

Files Assignment::starter_code() {
    Files code;
    for (const Section& section : form_.sections) {
        if (!section.file.empty()) {
            code[section.file] = edition_.file(section.file);
        }
    }
    return code;
}

void Assignment::mark_code(const Question& question, const Submission& submission, CodeJudge& judge,
                           Mark& mark) {
    const std::string& file = question.section().file;
    const std::string* source = code_for(question.section(), submission, mark);
    if (source == nullptr) {
        return;
    }
    Edition& unseen = edition_.unseen();
    const auto share = judge.score(
        file, *source, tests_of(question.node(), unseen),
        [&](const std::string& name) { return unseen.file(name); }, mark.remarks);
    mark.state = share ? Mark::State::readable : Mark::State::failed;
    award(mark, share.value_or(0));
    if (share == 0.0 && clean_text(*source) == clean_text(edition_.file(file))) {
        mark.state = Mark::State::blank;
        mark.remarks = {file + " is still the starter code."};
    } else if (const Node* hint = question.node().find("hint");
               hint != nullptr && share && *share < 1) {
        mark.remarks.push_back(edition_.fill(*hint, edition_.top()));
    }
}

Marks Assignment::mark(const Submission& submission, CodeJudge& judge, bool with_keys) {
    Marks marks = marks_for(form_, submission);
    for (std::size_t i = 0; i < questions_.size(); ++i) {
        Question& question = *questions_[i];
        Mark& mark = marks.questions[i];
        if (!question.section().file.empty()) {
            mark_code(question, submission, judge, mark);
            continue;
        }
        const Replies replies = read_section(question.section(), submission.sheet, mark);
        if (mark.state != Mark::State::blank && !mark.by_instructor) {
            award(mark, question.mark(replies, mark.remarks));
        }
        if (with_keys && mark.state != Mark::State::right && !mark.by_instructor) {
            const Answers key = question.key();
            for (const Line& line : question.section().lines) {
                mark.remarks.push_back(
                    fmt::format("Key to {}: {}", line.id, joined(key.at(line.id), ", ")));
            }
        }
    }
    return marks;
}

Marks check_form(const Form& form, const Submission& submission, const fs::path& folder,
                 CodeJudge& judge) {
    Marks marks = marks_for(form, submission);
    marks.has_points = false;
    for (std::size_t i = 0; i < form.sections.size(); ++i) {
        const Section& section = form.sections[i];
        Mark& mark = marks.questions[i];
        if (section.file.empty()) {
            read_section(section, submission.sheet, mark);
        } else if (const std::string* source = code_for(section, submission, mark)) {
            const auto file_of = [&](const std::string& name) {
                return read_bytes(folder / name, std::size_t{256} << 20);
            };
            mark.state = judge.score(section.file, *source, section.tests, file_of, mark.remarks)
                             ? Mark::State::runs
                             : Mark::State::failed;
        }
    }
    return marks;
}

} // namespace strata::labs
