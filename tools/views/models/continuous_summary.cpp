#include <strata/kernel/quantity.hpp>
#include <strata/tools/views/models/continuous_summary.hpp>
#include <strata/tools/views/models/estimates.hpp>

#include <fmt/core.h>

namespace strata::continuous {
namespace {

constexpr std::size_t most_in_headline = 4;
constexpr std::size_t most_columns = 8;
constexpr std::size_t most_variables = 20;

std::string counted(std::uint64_t count, std::string_view noun) {
    return fmt::format("{} {}{}", format_count(count), noun, count == 1 ? "" : "s");
}

std::vector<std::string> shown_names(const Spec& spec, std::size_t most) {
    std::vector<std::string> names;
    for (std::size_t i = 0; i < std::min(most, spec.shown.size()); ++i) {
        names.push_back(spec.variables[spec.shown[i]].name);
    }
    return names;
}

std::size_t row_count(const ResultTable& table) {
    return table.cells.size() / table.columns.size();
}

/// Every `stride`th of the first `count` rows, and the last of them.
std::string excerpt(const ResultTable& table, std::size_t count, std::size_t stride,
                    int time_digits) {
    const std::size_t width = std::min(table.columns.size(), most_columns);
    std::vector<Row> rows{table.columns};
    rows[0].resize(width);
    for (std::size_t row = 0; row < count; ++row) {
        if (row % stride != 0 && row + 1 != count) {
            continue;
        }
        rows.emplace_back();
        for (std::size_t column = 0; column < width; ++column) {
            const ResultTable::Cell& cell = table.cells[row * table.columns.size() + column];
            const double* const number = std::get_if<double>(&cell);
            rows.back().push_back(number != nullptr
                                      ? format_real(*number + 0.0, column == 0 ? time_digits : 6)
                                      : std::get<std::string>(cell));
        }
    }
    return "\n" + aligned(rows, std::string(width, 'r'));
}

std::string trajectory_text(const ResultTable& table) {
    const std::size_t count = row_count(table);
    const std::size_t stride = count <= 31 ? 1 : (count + 8) / 10;
    const bool cut = stride > 1 || table.columns.size() > most_columns;
    return excerpt(table, count, stride, 6) +
           (cut ? fmt::format("--csv FILE writes all {} of {}.\n", counted(count, "row"),
                              counted(table.columns.size() - 1, "variable"))
                : "");
}

std::string events_text(const Recording& recording, bool all) {
    const std::size_t kept = row_count(recording.events);
    const std::size_t count = all ? kept : std::min<std::size_t>(kept, 5);
    return count == 0
               ? ""
               : excerpt(recording.events, count, 1, 10) +
                     (count < kept
                          ? fmt::format("--events shows {} more.\n", format_count(kept - count))
                          : "");
}

Row model_row(const Spec& spec) {
    const auto with = [&](Variable::Role role) {
        return std::ranges::count(spec.variables, role, &Variable::role);
    };
    const auto sequences = std::ranges::count_if(spec.equations, [&](const Equation& equation) {
        return spec.variables[equation.unknown].role == Variable::Role::sequence;
    });
    std::string text;
    const auto add = [&](std::size_t count, std::string_view noun) {
        text += count == 0 ? "" : (text.empty() ? "" : ", ") + counted(count, noun);
    };
    add(with(Variable::Role::state), "state");
    add(sequences, "difference equation");
    add(spec.inputs.size(), "input");
    add(spec.events.size(), "event");
    add(spec.servers.size(), "server");
    return {"Model", text.empty() ? "formulas of time" : text};
}

Row method_row(const Spec& spec, const Result& result) {
    constexpr std::array names{"Euler", "fourth-order Runge-Kutta", "adaptive (Dormand-Prince)",
                               "stiff (Rosenbrock)"};
    const Stepping& stepping = spec.stepping;
    if (spec.states.empty()) {
        return {"Method", spec.histories.empty() ? "nothing to integrate"
                                                 : "periods of " + format_real(spec.period)};
    }
    return {"Method", fmt::format("{}, {} {:g}; {} steps",
                                  names.at(static_cast<std::size_t>(stepping.method)),
                                  stepping.is_fixed() ? "step" : "tolerance",
                                  stepping.is_fixed() ? stepping.step : stepping.tolerance,
                                  result.count("solver.steps"))};
}

std::string ranges_text(const Spec& spec, const Result& result) {
    std::vector<Row> rows{{"", "final", "mean", "min", "max"}};
    for (const std::string& name : shown_names(spec, most_variables)) {
        Row row{name};
        for (const char* ending : {".final", ".mean", ".min", ".max"}) {
            row.push_back(with_interval(result, name + ending));
        }
        rows.push_back(std::move(row));
    }
    return "\n" + aligned(rows, "lrrrr");
}

std::string counts_text(const Spec& spec, const Result& result) {
    std::vector<std::string> names;
    for (const ServerSpec& server : spec.servers) {
        for (const char* ending :
             {".response.mean", ".response.p95", ".wait.mean", ".utilization", ".throughput"}) {
            names.push_back(server.name + ending);
        }
        if (server.capacity != unlimited) {
            names.push_back(server.name + ".loss_probability");
        }
    }
    for (std::size_t i = 0; spec.is_random() && i < spec.events.size(); ++i) {
        names.push_back("event." + spec.events[i].name + ".count");
    }
    return names.empty() ? "" : "\n" + estimate_table(result, names, spec.plan.confidence);
}

std::string headline(const Spec& spec, const Result& result, const Recording& recording) {
    std::string text;
    if (spec.is_random()) {
        for (const ServerSpec& server : spec.servers) {
            text += fmt::format("Mean response at {}: {}\n", server.name,
                                with_interval(result, server.name + ".response.mean"));
        }
        text += "Mean over time: ";
    } else {
        text = fmt::format(
            "{} time {}: ",
            recording.stopped_by.empty() ? "At" : "Stopped by " + recording.stopped_by + " at",
            format_real(result.number("run.end"), 10));
    }
    for (const std::string& name : shown_names(spec, most_in_headline)) {
        text += fmt::format("{}{} = {}", text.ends_with(' ') ? "" : ", ", name,
                            with_interval(result, name + (spec.is_random() ? ".mean" : ".final")));
    }
    return text + (spec.shown.size() > most_in_headline ? ", ...\n" : "\n");
}

std::string run_summary(const Spec& spec, const Findings& findings, const Result& result,
                        const Recording& recording, bool all_events) {
    std::vector<Row> rows{model_row(spec), method_row(spec, result)};
    std::string course;
    if (spec.is_random()) {
        describe_run(spec.plan, findings, spec.servers.empty() ? "steps" : "jobs", rows);
        course = all_events && recording.event_count > 0
                     ? "\nIn the first run:" + events_text(recording, true)
                     : "";
    } else {
        if (findings.partial) {
            rows.push_back({"Run", "interrupted, so partial"});
        }
        course = events_text(recording, all_events) + trajectory_text(recording.trajectory);
    }
    return headline(spec, result, recording) + "\n" + aligned(rows, "ll") +
           ranges_text(spec, result) + counts_text(spec, result) + course;
}

std::string equilibrium_summary(const Spec& spec, const Equilibrium& equilibrium) {
    if (equilibrium.interrupted) {
        return "Interrupted before an equilibrium was found.\n";
    }
    std::string line;
    std::vector<Row> rows;
    for (const Slot slot : spec.shown) {
        const std::string& name = spec.variables[slot].name;
        if (rows.size() < most_in_headline) {
            line += fmt::format("{}{} = {}", rows.empty() ? "" : ", ", name,
                                format_real(equilibrium.values[slot] + 0.0));
        }
        rows.push_back({name, format_real(equilibrium.values[slot] + 0.0, 10)});
    }
    const bool cut = rows.size() > most_in_headline;
    return fmt::format("In equilibrium: {}{}\n\nModel   {}\nMethod  Newton's; {}\n{}", line,
                       cut ? ", ..." : "", counted(spec.equations.size(), "equation"),
                       counted(equilibrium.iterations, "iteration"),
                       cut ? "\n" + aligned(rows, "lr") : "");
}

} // namespace

std::string summarize(const models::ContinuousDetails& model, const Result& result) {
    return model.equilibrium
               ? equilibrium_summary(model.spec, *model.equilibrium)
               : run_summary(model.spec, model.findings, result, *model.recording, model.events);
}

} // namespace strata::continuous
