#include <strata/tools/commands/lab/course.hpp>
#include <strata/tools/output/progress.hpp>

#include <fmt/core.h>

#include <algorithm>

namespace strata::labs {
namespace {

constexpr double most_for_a_copy = 0.5;

/// Where the keys of a student's folder come from; nothing if they are out of reach.
std::string source_of(const Form& form, const LabOptions& options, Row& notes) {
    const bool seeded = options.seed || options.seed_file;
    if (form.source.empty() && !seeded) {
        notes.emplace_back("this is a course's edition, so only the form of the answers and the "
                           "public tests are checked");
        return {};
    }
    if (!options.lab.empty()) {
        return options.lab;
    }
    // With a course's seed at hand, a student's file must not choose the commands that are run.
    std::string source = seeded ? form.lab : form.source;
    std::error_code ignored;
    if (bundled_folder(source).empty() &&
        (seeded || !exists(fs::path(source) / "lab.toml", ignored))) {
        notes.push_back(fmt::format("the lab {} was not found, so only the form of the "
                                    "answers is checked; --lab FOLDER says where it is",
                                    quote(form.lab)));
        return {};
    }
    return source;
}

/// What one ID of a verification came to.
struct Trial {
    std::string fault;
    double copied = 0;
};

Submission submitted(const Form& form, const std::string& sheet, Files code) {
    return {Sheet(Spreadsheet::parse(sheet), form), std::move(code)};
}

std::string fault_of(Assignment& assignment, CodeJudge& judge) {
    const Form& form = assignment.form();
    const Files folder = assignment.handed_out();
    const Marks solved = assignment.mark(
        submitted(form, form.sheet(assignment.key()), assignment.solution()), judge);
    const auto is_settled = [](const Mark& mark) {
        return mark.by_instructor || mark.state == Mark::State::right;
    };
    if (!std::ranges::all_of(solved.questions, is_settled)) {
        return "the solution does not earn full marks\n" + solved.text();
    }
    const Marks blank =
        assignment.mark(submitted(form, folder.at(sheet_file), assignment.starter_code()), judge);
    return blank.earned() > 0 ? "a blank sheet with the starter code earns points\n" + blank.text()
                              : "";
}

/// Of the points that a sheet can earn.
double share_of_copy(Assignment& assignment, const std::string& sheet, CodeJudge& judge) {
    double points = 0;
    for (const Section& section : assignment.form().sections) {
        points += section.file.empty() && !section.is_free_text() ? section.points : 0;
    }
    const Marks marks = assignment.mark(submitted(assignment.form(), sheet, {}), judge);
    return points > 0 ? marks.earned() / points : 0;
}

void report_trials(const Lab& lab, const std::vector<Trial>& trials) {
    const auto fails = [](const Trial& trial) { return !trial.fault.empty(); };
    if (const auto first = std::ranges::find_if(trials, fails); first != trials.end()) {
        throw Error(fmt::format("{} fails for {} of {} IDs. For the first, {}", lab.name,
                                std::ranges::count_if(trials, fails), trials.size(), first->fault));
    }
    double mean = 0;
    for (const Trial& trial : trials) {
        mean += trial.copied / static_cast<double>(trials.size());
    }
    print(fmt::format(
        "{}: for each of {} IDs the solution earns full marks, and a blank sheet none.\n"
        "Another student's sheet earns {:.0f}% of the sheet's points on average, and "
        "{:.0f}% at most.\n",
        lab.name, trials.size(), 100 * mean,
        100 * std::ranges::max(trials, {}, &Trial::copied).copied));
    if (mean > most_for_a_copy) {
        warn("copying pays; let more of the keys depend on values that are drawn");
    }
}

} // namespace

ExitStatus list_labs(const LabOptions& /*options*/) {
    std::vector<Row> rows;
    for (const std::string& name : bundled_labs()) {
        rows.push_back({name, Lab::load(name).title});
    }
    print(aligned(rows, "ll"));
    return ExitStatus::done;
}

ExitStatus start_lab(const LabOptions& options) {
    const CourseSeed seed = seed_of(options);
    const std::vector<Student> students = students_of(options);
    const Lab lab = Lab::load(options.lab);
    if (seed.is_short()) {
        warn("a seed of under 12 characters can be found by trying; choose a longer, random one");
    }
    return interruptible([&](const Interrupt& interrupt) {
        const NewFolder folder(options.folder);
        for_students(students.size(), options, interrupt, [&](std::size_t i) {
            write_files(options.student ? folder.draft()
                                        : folder.draft() / folder_name(students[i].id),
                        Assignment(lab, seed, students[i].id, interrupt).handed_out());
        });
        folder.commit();
        const char* const which = seed.is_practice() ? "the practice seed" : "the course's seed";
        print(options.student
                  ? fmt::format("{} for {}, under {}, is in {}\nRead handout.html or handout.md "
                                "there, fill in {}, and run: strata lab check {}\n",
                                lab.name, students[0].id, which, options.folder, sheet_file,
                                options.folder)
                  : fmt::format("{} under {} is in {}, with a folder for each of {} students\n",
                                lab.name, which, options.folder, students.size()));
        return ExitStatus::done;
    });
}

ExitStatus check_lab(const LabOptions& options) {
    const CourseSeed seed = seed_of(options);
    fs::path folder = options.folder.empty() ? "." : options.folder;
    std::error_code ignored;
    folder = is_regular_file(folder, ignored) ? fs::absolute(folder).parent_path() : folder;
    if (!exists(folder / form_file, ignored)) {
        throw Error(
            fmt::format("{}: there is no {} here; name the folder that `strata lab start` made",
                        folder.string(), form_file));
    }
    const Form form = Form::read(folder / form_file);
    const Paths files = files_below(folder);
    Submission submission = Submission::read(files, form);
    const std::string source = source_of(form, options, submission.notes);
    Outputs outputs({folder / form_file, folder / sheet_file});
    OutputFile* const json = outputs.open(options.json);
    return interruptible([&](const Interrupt& interrupt) {
        CodeJudge judge(interrupt);
        Marks marks;
        if (source.empty()) {
            marks = check_form(form, submission, folder, judge);
        } else {
            const Lab lab = Lab::load(source);
            Assignment assignment(lab, seed, form.student, interrupt);
            if (assignment.form().edition != form.edition) {
                throw Error(fmt::format("{}: was handed out for another lab or seed; give those of "
                                        "`strata lab start`",
                                        folder.string()));
            }
            marks = assignment.mark(submission, judge);
        }
        if (json != nullptr) {
            json->write(marks.gradescope("visible"));
        }
        if (OutputFile* const text = outputs.text()) {
            text->write(marks.text());
        }
        outputs.commit();
        return submission.unreadable ? ExitStatus::failed : ExitStatus::done;
    });
}

ExitStatus new_lab(const LabOptions& options) {
    const Row names = bundled_labs();
    if (!options.lab.empty() && std::ranges::count(names, options.lab) == 0) {
        throw UsageError(fmt::format("--from: {} is no bundled lab; use {}", quote(options.lab),
                                     alternatives(names)));
    }
    Files files = bundled_folder(options.lab.empty() ? template_folder : options.lab);
    const NewFolder folder(options.folder);
    const std::string name =
        fs::weakly_canonical(fs::absolute(options.folder) / "x").parent_path().filename();
    std::string& text = files.at("lab.toml");
    const std::size_t line = text.find("\nname = ") + 1;
    text.replace(line, text.find('\n', line) - line, "name = " + json_string(name));
    write_files(folder.draft(), files);
    folder.commit();
    const std::string path =
        std::ranges::count(names, options.folder) > 0 ? "./" + options.folder : options.folder;
    print(fmt::format("A lab to start from is in {0}\nEdit lab.toml and handout.md there, and run: "
                      "strata lab verify {0}\n",
                      path));
    return ExitStatus::done;
}

ExitStatus verify_lab(const LabOptions& options) {
    const CourseSeed seed = seed_of(options);
    const Lab lab = Lab::load(options.lab);
    std::vector<Student> students;
    if (!options.roster.empty()) {
        students = read_roster(options.roster, options.id_column);
    } else if (options.students > 100'000) {
        throw UsageError("--students: at most 100,000 can be tried");
    }
    for (std::size_t i = 1; options.roster.empty() && i <= options.students.value_or(50); ++i) {
        students.push_back({fmt::format("s{:03}", i)});
    }
    return interruptible([&](const Interrupt& interrupt) {
        CodeJudge judge(interrupt);
        // Every ID is also marked on the sheet of one outside the class.
        Assignment outsider(lab, seed, "another student", interrupt);
        require_compiler(outsider, judge);
        const std::string other_sheet = outsider.form().sheet(outsider.key());
        std::vector<Trial> trials(students.size());
        for_students(students.size(), options, interrupt, [&](std::size_t i) {
            Assignment assignment(lab, seed, students[i].id, interrupt);
            trials[i] = {fault_of(assignment, judge),
                         share_of_copy(assignment, other_sheet, judge)};
        });
        report_trials(lab, trials);
        return ExitStatus::done;
    });
}

ExitStatus solve_lab(const LabOptions& options) {
    const CourseSeed seed = seed_of(options);
    const Student student = students_of(options).at(0);
    const Lab lab = Lab::load(options.lab);
    return interruptible([&](const Interrupt& interrupt) {
        Assignment assignment(lab, seed, student.id, interrupt);
        Files files = assignment.solution();
        const std::string sheet = assignment.form().sheet(assignment.key());
        if (options.output.empty()) {
            print(sheet);
            for (const auto& [name, content] : files) {
                std::fputs(fmt::format("The solution also has {}, which -o FOLDER writes.\n", name)
                               .c_str(),
                           stderr);
            }
            return ExitStatus::done;
        }
        files[sheet_file] = sheet;
        const NewFolder folder(options.output);
        write_files(folder.draft(), files);
        folder.commit();
        print(fmt::format("A submission of {} that earns full marks is in {}\n", student.id,
                          options.output));
        return ExitStatus::done;
    });
}

ExitStatus compile_submitted(const LabOptions& options) {
    compile_here(options.folder);
    return ExitStatus::done;
}

} // namespace strata::labs
