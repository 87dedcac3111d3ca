// Grades a class: a gradebook, each student's feedback, and the free text for the instructor.
#include <strata/labs/authoring/page.hpp>
#include <strata/tools/commands/lab/course.hpp>
#include <strata/tools/output/progress.hpp>

#include <fmt/core.h>

#include <algorithm>

namespace strata::labs {
namespace {

constexpr std::size_t most_strays_shown = 10;

struct Graded {
    Student student;
    Delivery delivery;
    std::string status; // graded, empty, unreadable, missing, error or unmatched
    Marks marks;        // none for the last two
};

void grade_one(Graded& graded, Assignment& assignment, CodeJudge& judge, bool with_keys) {
    Paths files;
    for (const fs::path& entry : graded.delivery.entries) {
        std::ranges::copy(files_below(entry), std::back_inserter(files));
    }
    const bool missing = graded.delivery.entries.empty();
    const Submission submission = missing ? Submission{.notes = {"nothing was handed in"}}
                                          : Submission::read(files, assignment.form());
    graded.marks = assignment.mark(submission, judge, with_keys);
    const bool empty = std::ranges::all_of(
        graded.marks.questions, [](const Mark& mark) { return mark.state == Mark::State::blank; });
    graded.status = missing                 ? "missing"
                    : submission.unreadable ? "unreadable"
                    : empty                 ? "empty"
                                            : "graded";
}

/// What an instructor may want to look into.
Row notes_on(const Graded& graded) {
    Row notes = graded.delivery.notes;
    std::ranges::copy(graded.marks.notes, std::back_inserter(notes));
    for (const Mark& mark : graded.marks.questions) {
        if (mark.state == Mark::State::unreadable || mark.state == Mark::State::failed) {
            notes.push_back(fmt::format("{}: {}", mark.name, mark.verdict()));
        }
    }
    return notes;
}

std::string entries_of(const Graded& graded) {
    Row names;
    for (const fs::path& entry : graded.delivery.entries) {
        names.push_back(clean_text(entry.filename().string()));
    }
    return joined(names, "; ");
}

std::string gradebook(const std::vector<Graded>& all, const Form& form) {
    Row heading{"id", "name", "status", "score", "max_score"};
    for (const Section& section : form.sections) {
        if (!section.is_free_text()) {
            heading.push_back("q_" + section.name);
        }
    }
    const std::size_t numbered = heading.size();
    heading.insert(heading.end(), {"submission", "notes"});
    std::string text = csv_line(heading);
    for (const Graded& graded : all) {
        Row row{graded.student.id, graded.student.name, graded.status};
        if (!graded.marks.questions.empty()) {
            row.insert(row.end(),
                       {points_text(graded.marks.earned()), points_text(graded.marks.points())});
        }
        for (const Mark& mark : graded.marks.questions) {
            if (!mark.by_instructor) {
                row.push_back(points_text(mark.earned));
            }
        }
        row.resize(numbered);
        row.insert(row.end(), {entries_of(graded), joined(notes_on(graded), "; ")});
        text += csv_line(row);
    }
    return text;
}

/// Question by question, which is how they are best marked.
Files free_text(const std::vector<Graded>& all, const Form& form) {
    std::string csv;
    std::string html;
    for (std::size_t i = 0; i < form.sections.size(); ++i) {
        const Section& section = form.sections[i];
        if (!section.is_free_text()) {
            continue;
        }
        html += fmt::format("<h2>{}: {}</h2>\n<table>\n<tr><th>ID<th>Name<th>Answer<th>Of {}\n",
                            section.name, html_text(section.title), points_text(section.points));
        for (const auto& [student, delivery, status, marks] : all) {
            if (!marks.questions.empty()) {
                const std::string& answer = marks.questions[i].free_text;
                csv += csv_line({section.name, student.id, student.name, answer, "",
                                 points_text(section.points)});
                html +=
                    fmt::format("<tr><td>{}<td>{}<td class=written>{}<td></td>\n",
                                html_text(student.id), html_text(student.name), html_text(answer));
            }
        }
        html += "</table>\n";
    }
    if (html.empty()) {
        return {};
    }
    const std::string title = form.lab + ": answers in words";
    return {{"free-text.csv",
             csv_line({"question", "id", "name", "answer", "score", "max_score"}) + csv},
            {"free-text.html", page(title, "<h1>" + html_text(title) + "</h1>\n" + html)}};
}

std::string summary(const std::vector<Graded>& all, const Form& form, const std::string& output) {
    Row counts;
    for (const char* status : {"graded", "empty", "unreadable", "missing", "error", "unmatched"}) {
        if (const auto count = std::ranges::count(all, status, &Graded::status); count > 0) {
            counts.push_back(fmt::format("{} {}", count, status));
        }
    }
    std::string text = fmt::format("{}: {}\n", form.lab, joined(counts, ", "));
    const auto marked = static_cast<double>(std::ranges::count(all, "graded", &Graded::status));
    std::vector<Row> rows{{"Mean of the graded", "points", "of"}};
    for (std::size_t i = 0; marked > 0 && i < form.sections.size(); ++i) {
        double sum = 0;
        for (const Graded& graded : all) {
            sum += graded.status == "graded" ? graded.marks.questions[i].earned : 0;
        }
        if (const Section& section = form.sections[i]; !section.is_free_text()) {
            rows.push_back({"  " + section.name, fmt::format("{:.2f}", sum / marked),
                            points_text(section.points)});
        }
    }
    text += rows.size() > 1 ? "\n" + aligned(rows, "lrr") : "";
    std::size_t strays = 0;
    for (const Graded& graded : all) {
        if (graded.status == "unmatched" && ++strays <= most_strays_shown) {
            text += fmt::format("{}Unmatched: {}: {}\n", strays == 1 ? "\n" : "",
                                quote(entries_of(graded)), graded.delivery.notes.at(0));
        }
    }
    const auto noted =
        std::ranges::count_if(all, [](const Graded& each) { return !notes_on(each).empty(); });
    return text +
           fmt::format("\nThe marks are in {}{}\n", (fs::path(output) / "gradebook.csv").string(),
                       noted > 0 ? fmt::format(", with notes on {} of its rows", noted) : "");
}

std::vector<Graded> gather(const LabOptions& options, const std::vector<Student>& students) {
    if (std::error_code ignored; options.student && !fs::exists(options.folder, ignored)) {
        throw Error(options.folder + ": there is no such folder; name the student's submission");
    }
    Deliveries deliveries =
        options.student
            ? Deliveries{{Delivery{{fs::path(options.folder)}}}}
            : sort_deliveries(options.folder, students,
                              {options.roster, options.output, options.seed_file.value_or("")});
    std::vector<Graded> all;
    all.reserve(students.size() + deliveries.strays.size());
    for (std::size_t i = 0; i < students.size(); ++i) {
        all.push_back({students[i], std::move(deliveries.of_students[i])});
    }
    for (Delivery& stray : deliveries.strays) {
        all.push_back({{}, std::move(stray), "unmatched"});
    }
    return all;
}

/// Most sheets of another edition mean that the grader has the wrong seed.
void warn_of_seed(const std::vector<Graded>& all) {
    const auto foreign = std::ranges::count_if(
        all, [](const Graded& graded) { return graded.marks.is_other_edition; });
    if (2 * foreign > std::ranges::count(all, "graded", &Graded::status)) {
        warn(fmt::format("{} of the sheets were handed out for another lab or seed; give the lab "
                         "and the seed that `strata lab start` had",
                         foreign));
    }
}

} // namespace

ExitStatus grade_lab(const LabOptions& given) {
    LabOptions options = given;
    options.output = given.output.empty() ? "grades" : given.output;
    const CourseSeed seed = seed_of(options);
    const std::vector<Student> students = students_of(options);
    const Lab lab = Lab::load(options.lab);
    std::vector<Graded> all = gather(options, students);
    return interruptible([&](const Interrupt& interrupt) {
        const NewFolder folder(options.output);
        CodeJudge judge(interrupt);
        Assignment model(lab, seed, students[0].id, interrupt);
        require_compiler(model, judge);
        if (!model.starter_code().empty() && !Confinement::hides_files()) {
            warn("this kernel has no Landlock, so students' code can read and write your files, "
                 "a seed's among them; grade under an account or in a container of its own");
        }
        for_students(students.size(), options, interrupt, [&](std::size_t i) {
            Graded& graded = all[i];
            try {
                Assignment assignment(lab, seed, graded.student.id, interrupt);
                grade_one(graded, assignment, judge, options.show_keys);
            } catch (const Error& error) {
                graded.status = "error";
                graded.delivery.notes.emplace_back(error.what());
                return;
            }
            const Marks& marks = graded.marks;
            write_files(options.student
                            ? folder.draft()
                            : folder.draft() / "students" / folder_name(graded.student.id),
                        {{"feedback.txt", marks.text()},
                         {"feedback.html", marks.html(graded.student.name)},
                         {"results.json", marks.gradescope(options.visibility)}});
        });
        write_files(folder.draft(), free_text(all, model.form()));
        write_files(folder.draft(), {{"gradebook.csv", gradebook(all, model.form())}});
        folder.commit();
        print(summary(all, model.form(), options.output));
        warn_of_seed(all);
        if (const auto failed = std::ranges::find(all, "error", &Graded::status);
            failed != all.end()) {
            throw Error(
                "those with the status \"error\" have no marks, through no fault of theirs: " +
                failed->delivery.notes.back());
        }
        return ExitStatus::done;
    });
}

} // namespace strata::labs
