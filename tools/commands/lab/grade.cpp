// `strata lab grade`, and the summary that it prints.
#include <strata/labs/course/grade_class.hpp>
#include <strata/tools/commands/lab/course_flags.hpp>
#include <strata/tools/output/progress.hpp>

#include <fmt/core.h>

#include <algorithm>

namespace strata::labs {
namespace {

constexpr std::size_t most_unmatched_shown = 10;

std::string summary(const Gradebook& book, const std::string& output) {
    using enum GradebookRow::Status;
    Row counts;
    for (const GradebookRow::Status status :
         {graded, empty, unreadable, missing, error, unmatched}) {
        if (const std::size_t count = book.count(status); count > 0) {
            counts.push_back(fmt::format("{} {}", count, name_of(status)));
        }
    }
    std::string text = fmt::format("{}: {}\n", book.form.lab, joined(counts, ", "));
    std::vector<Row> means{{"Mean of the graded", "points", "of"}};
    for (std::size_t i = 0; book.count(graded) > 0 && i < book.form.sections.size(); ++i) {
        if (const Section& section = book.form.sections[i]; !section.is_free_text()) {
            means.push_back({"  " + section.name, fmt::format("{:.2f}", book.mean_points(i)),
                             points_text(section.points)});
        }
    }
    text += means.size() > 1 ? "\n" + aligned(means, "lrr") : "";
    std::size_t shown = 0;
    for (const GradebookRow& row : book.rows) {
        if (row.status == unmatched && ++shown <= most_unmatched_shown) {
            text += fmt::format("{}Unmatched: {}: {}\n", shown == 1 ? "\n" : "",
                                quote(row.file_names()), row.submitted.notes.at(0));
        }
    }
    const auto noted = std::ranges::count_if(
        book.rows, [](const GradebookRow& row) { return !row.notes().empty(); });
    return text +
           fmt::format("\nThe marks are in {}{}\n", (fs::path(output) / "gradebook.csv").string(),
                       noted > 0 ? fmt::format(", with notes on {} of its rows", noted) : "");
}

} // namespace

ExitStatus grade_lab(const LabOptions& options) {
    const GradingOptions grading{options.output.empty() ? "grades" : options.output,
                                 layout_of(options), options.show_keys, options.visibility};
    const CourseSeed seed = seed_of(options);
    const std::vector<Student> students = students_of(options);
    const Lab lab = Lab::load(options.lab);
    std::vector<GradebookRow> rows =
        collect_submissions(options.folder, grading.layout, students,
                            {options.roster, grading.output, options.seed_file.value_or("")});
    return run_on_course(lab, seed, options, [&](const Course& course) {
        const Gradebook book = grade_class(course, std::move(rows), grading);
        print(summary(book, grading.output));
        if (const std::string warning = book.seed_warning(); !warning.empty()) {
            warn(warning);
        }
        if (const auto failed =
                std::ranges::find(book.rows, GradebookRow::Status::error, &GradebookRow::status);
            failed != book.rows.end()) {
            throw Error(
                "those with the status \"error\" have no marks, through no fault of theirs: " +
                failed->submitted.notes.back());
        }
    });
}

} // namespace strata::labs
