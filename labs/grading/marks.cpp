#include <strata/labs/authoring/page.hpp>
#include <strata/labs/grading/marks.hpp>
#include <strata/labs/strings.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace strata::labs {
namespace {

constexpr std::size_t line_width = 96;

/// Indents a remark and wraps it at spaces. A remark of several lines, such as a compiler's, is not
/// wrapped.
std::string wrapped(const std::string& remark, const std::string& indent) {
    const Row lines = parts_of(remark, "\n");
    std::string text;
    for (std::string_view line : lines) {
        while (!line.empty()) {
            const std::size_t room = line_width - indent.size();
            const std::size_t end = lines.size() > 1 || line.size() <= room
                                        ? line.size()
                                        : std::min(line.rfind(' ', room), line.size());
            text += fmt::format("{}{}\n", indent, line.substr(0, end));
            line.remove_prefix(std::min(end + 1, line.size()));
        }
    }
    return text;
}

std::string score_of(const Mark& mark) {
    return (mark.by_instructor ? "-" : points_text(mark.earned)) + "/" + points_text(mark.points);
}

std::string headline(const Marks& marks) {
    if (!marks.has_points) {
        using enum Mark::State;
        const auto ready = std::ranges::count_if(marks.questions, [](const Mark& mark) {
            return mark.state == readable || mark.state == runs || mark.state == to_read;
        });
        return fmt::format("{} of {} answers are in a form that can be marked", ready,
                           marks.questions.size());
    }
    double more = 0;
    for (const Mark& mark : marks.questions) {
        more += mark.by_instructor ? mark.points : 0;
    }
    return fmt::format("{} of {} points{}", points_text(marks.earned()),
                       points_text(marks.points()),
                       more > 0 ? "; the instructor marks " + points_text(more) + " more" : "");
}

std::string test_json(const Mark& mark, std::size_t number) {
    Row names{"name", "number", "output"};
    Row values{mark.name + ": " + mark.title, std::to_string(number),
               fmt::format("{}\n{}", mark.verdict(),
                           mark.by_instructor ? mark.free_text : joined(mark.remarks, "\n"))};
    if (!mark.by_instructor) {
        names.insert(names.end(), {"score", "max_score", "status"});
        values.insert(values.end(), {points_text(mark.earned), points_text(mark.points),
                                     mark.state == Mark::State::right ? "passed" : "failed"});
    }
    return json_object(names, values, {"score", "max_score"});
}

} // namespace

std::string points_text(double points) {
    return fmt::format("{}", std::round(100 * points) / 100);
}

std::string_view Mark::verdict() const {
    constexpr std::array words{"blank",  "unreadable", "unfinished",   "readable", "runs",
                               "failed", "wrong",      "partly right", "right",    "to be read"};
    return words.at(static_cast<std::size_t>(state));
}

double Marks::earned() const {
    double sum = 0;
    for (const Mark& mark : questions) {
        sum += mark.earned;
    }
    return sum;
}

double Marks::points() const {
    double sum = 0;
    for (const Mark& mark : questions) {
        sum += mark.by_instructor ? 0 : mark.points;
    }
    return sum;
}

std::string Marks::text() const {
    std::string text = fmt::format("{}, student {}: {}\n", lab, student, headline(*this));
    for (const std::string& note : notes) {
        text += wrapped("Note: " + note + ".", "");
    }
    std::vector<Row> rows;
    rows.reserve(questions.size());
    for (const Mark& mark : questions) {
        rows.push_back({mark.name, std::string(mark.verdict()), has_points ? score_of(mark) : "",
                        joined(parts_of(mark.title, "\n"), " ")});
    }
    const Row lines = parts_of(aligned(rows, "llrl"), "\n");
    text += "\n";
    for (std::size_t i = 0; i < questions.size(); ++i) {
        text += lines.at(i) + "\n";
        for (const std::string& remark : questions[i].remarks) {
            text += wrapped(remark, "    ");
        }
    }
    return text;
}

std::string Marks::html(const std::string& name) const {
    const std::string title = lab + ": feedback for " + student + (name.empty() ? "" : ", " + name);
    std::string body =
        fmt::format("<h1>{}</h1>\n<p><b>{}</b></p>\n", html_text(title), headline(*this));
    for (const std::string& note : notes) {
        body += "<p>Note: " + html_text(note) + ".</p>\n";
    }
    body += "<table>\n<tr><th>Question<th>Verdict<th>Points<th>Remarks\n";
    for (const Mark& mark : questions) {
        body += fmt::format(
            "<tr><td><code>{}</code> {}<td>{}<td>{}<td class=written>{}\n", mark.name,
            html_text(mark.title), mark.verdict(), score_of(mark),
            html_text(mark.by_instructor ? mark.free_text : joined(mark.remarks, "\n")));
    }
    return page(title, body + "</table>\n");
}

std::string Marks::gradescope(const std::string& visibility) const {
    // The student always sees whether the answers can be read, since that reveals no key.
    Row faults = notes;
    for (const Mark& mark : questions) {
        using enum Mark::State;
        if (mark.state == blank || mark.state == unreadable || mark.state == unfinished ||
            mark.state == failed) {
            faults.push_back(fmt::format("{}: {}", mark.name, mark.verdict()));
        }
    }
    Row tests{json_object({"name", "number", "status", "output", "visibility"},
                          {"The form of the submission", "0", faults.empty() ? "passed" : "failed",
                           faults.empty() ? "Every answer can be read." : joined(faults, "\n"),
                           "visible"})};
    for (const Mark& mark : questions) {
        tests.push_back(test_json(mark, tests.size()));
    }
    return fmt::format(R"({{
  "score": {},
  "output": {},
  "output_format": "text",
  "test_output_format": "text",
  "test_name_format": "text",
  "visibility": {},
  "stdout_visibility": "hidden",
  "extra_data": {{"schema": 1, "max_score": {}}},
  "tests": [
    {}
  ]
}}
)",
                       points_text(earned()), json_string(lab + ", student " + student),
                       json_string(visibility), points_text(points()), joined(tests, ",\n    "));
}

} // namespace strata::labs
