#include <strata/labs/course/hand_out.hpp>
#include <strata/labs/course/student_folder.hpp>
#include <strata/labs/course/verify.hpp>
#include <strata/tools/commands/lab/course_flags.hpp>
#include <strata/tools/output/progress.hpp>

#include <fmt/core.h>

#include <algorithm>

namespace strata::labs {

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
    return run_on_course(lab, seed, options, [&](const Course& course) {
        hand_out(course, students, options.folder, layout_of(options));
        const char* const which = seed.is_practice() ? "the practice seed" : "the course's seed";
        print(options.student
                  ? fmt::format("{} for {}, under {}, is in {}\nRead handout.html or handout.md "
                                "there, fill in {}, and run: strata lab check {}\n",
                                lab.name, students[0].id, which, options.folder, sheet_file,
                                options.folder)
                  : fmt::format("{} under {} is in {}, with a folder for each of {} students\n",
                                lab.name, which, options.folder, students.size()));
    });
}

ExitStatus check_lab(const LabOptions& options) {
    const CourseSeed seed = seed_of(options);
    const StudentFolder folder =
        StudentFolder::read(options.folder.empty() ? "." : options.folder, options.lab,
                            options.seed || options.seed_file);
    Outputs outputs({folder.path / form_file, folder.path / sheet_file});
    OutputFile* const json = outputs.open(options.json);
    return interruptible([&](const Interrupt& interrupt) {
        const Marks marks = folder.check(seed, interrupt);
        if (json != nullptr) {
            json->write(marks.gradescope("visible"));
        }
        if (OutputFile* const text = outputs.text()) {
            text->write(marks.text());
        }
        outputs.commit();
        return folder.submission.unreadable ? ExitStatus::failed : ExitStatus::done;
    });
}

ExitStatus new_lab(const LabOptions& options) {
    const Row names = bundled_labs();
    if (!options.lab.empty() && std::ranges::count(names, options.lab) == 0) {
        throw UsageError(fmt::format("--from: {} is no bundled lab; use {}", quote(options.lab),
                                     alternatives(names)));
    }
    create_lab(options.lab.empty() ? template_folder : options.lab, options.folder);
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
    if (options.roster.empty() && options.students > 100'000) {
        throw UsageError("--students: at most 100,000 can be tried");
    }
    const std::vector<Student> students = options.roster.empty()
                                              ? numbered_students(options.students.value_or(50))
                                              : read_roster(options.roster, options.id_column);
    return run_on_course(lab, seed, options, [&](const Course& course) {
        const CopiedShares copied = verify(course, students);
        print(fmt::format(
            "{}: for each of {} IDs the solution earns full marks, and a blank sheet none.\n"
            "Another student's sheet earns {:.0f}% of the sheet's points on average, and "
            "{:.0f}% at most.\n",
            lab.name, students.size(), 100 * copied.mean, 100 * copied.most));
        if (copied.copying_pays()) {
            warn("copying pays; let more of the keys depend on values that are drawn");
        }
    });
}

ExitStatus solve_lab(const LabOptions& options) {
    const CourseSeed seed = seed_of(options);
    const Student student = students_of(options).at(0);
    const Lab lab = Lab::load(options.lab);
    return run_on_course(lab, seed, options, [&](const Course& course) {
        Files files = model_submission(course, student.id);
        if (options.output.empty()) {
            print(files.at(sheet_file));
            files.erase(sheet_file);
            for (const auto& [name, content] : files) {
                std::fputs(fmt::format("The solution also has {}, which -o FOLDER writes.\n", name)
                               .c_str(),
                           stderr);
            }
            return;
        }
        const NewFolder folder(options.output);
        write_files(folder.draft(), files);
        folder.commit();
        print(fmt::format("A submission of {} that earns full marks is in {}\n", student.id,
                          options.output));
    });
}

ExitStatus compile_submitted(const LabOptions& options) {
    compile_here(options.folder);
    return ExitStatus::done;
}

} // namespace strata::labs
