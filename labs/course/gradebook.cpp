#include <strata/labs/authoring/page.hpp>
#include <strata/labs/course/gradebook.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace strata::labs {

Row GradebookRow::notes() const {
    Row all = submitted.notes;
    std::ranges::copy(marks.notes, std::back_inserter(all));
    for (const Mark& mark : marks.questions) {
        if (mark.state == Mark::State::unreadable || mark.state == Mark::State::failed) {
            all.push_back(fmt::format("{}: {}", mark.name, mark.verdict()));
        }
    }
    return all;
}

std::string GradebookRow::file_names() const {
    Row names;
    for (const fs::path& entry : submitted.entries) {
        names.push_back(clean_text(entry.filename().string()));
    }
    return joined(names, "; ");
}

std::string_view name_of(GradebookRow::Status status) {
    constexpr std::array names{"graded", "empty", "unreadable", "missing", "error", "unmatched"};
    return names.at(static_cast<std::size_t>(status));
}

std::size_t Gradebook::count(GradebookRow::Status status) const {
    return static_cast<std::size_t>(std::ranges::count(rows, status, &GradebookRow::status));
}

double Gradebook::mean_points(std::size_t question) const {
    double sum = 0;
    for (const GradebookRow& row : rows) {
        sum +=
            row.status == GradebookRow::Status::graded ? row.marks.questions[question].earned : 0;
    }
    return sum / static_cast<double>(count(GradebookRow::Status::graded));
}

std::string Gradebook::csv() const {
    Row heading{"id", "name", "status", "score", "max_score"};
    for (const Section& section : form.sections) {
        if (!section.is_free_text()) {
            heading.push_back("q_" + section.name);
        }
    }
    const std::size_t numbered = heading.size();
    heading.insert(heading.end(), {"submission", "notes"});
    std::string text = csv_line(heading);
    for (const GradebookRow& graded : rows) {
        Row row{graded.student.id, graded.student.name, std::string(name_of(graded.status))};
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
        row.insert(row.end(), {graded.file_names(), joined(graded.notes(), "; ")});
        text += csv_line(row);
    }
    return text;
}

Files Gradebook::free_text() const {
    std::string lines;
    std::string html;
    for (std::size_t i = 0; i < form.sections.size(); ++i) {
        const Section& section = form.sections[i];
        if (!section.is_free_text()) {
            continue;
        }
        html += fmt::format("<h2>{}: {}</h2>\n<table>\n<tr><th>ID<th>Name<th>Answer<th>Of {}\n",
                            section.name, html_text(section.title), points_text(section.points));
        for (const auto& [student, submitted, status, marks] : rows) {
            if (!marks.questions.empty()) {
                const std::string& answer = marks.questions[i].free_text;
                lines += csv_line({section.name, student.id, student.name, answer, "",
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
             csv_line({"question", "id", "name", "answer", "score", "max_score"}) + lines},
            {"free-text.html", page(title, "<h1>" + html_text(title) + "</h1>\n" + html)}};
}

std::string Gradebook::seed_warning() const {
    const auto of_other_edition = static_cast<std::size_t>(std::ranges::count_if(
        rows, [](const GradebookRow& row) { return row.marks.is_other_edition; }));
    if (2 * of_other_edition <= count(GradebookRow::Status::graded)) {
        return {};
    }
    return fmt::format("{} of the sheets were handed out for another lab or seed; give the lab "
                       "and the seed that `strata lab start` had",
                       of_other_edition);
}

} // namespace strata::labs
