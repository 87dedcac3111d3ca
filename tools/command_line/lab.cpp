// The flags of `strata lab`.
#include <strata/tools/command_line/flags.hpp>
#include <strata/tools/commands/lab/commands.hpp>

namespace strata {
namespace {

using labs::LabOptions;

CLI::Option* add_text(CLI::App& command, const std::string& flag, const std::string& type,
                      std::string& text, const std::string& help) {
    return command.add_option(flag, text, help)->type_name(type);
}

/// For a flag whose empty value is not the same as none.
CLI::Option* add_text(CLI::App& command, const std::string& flag, const std::string& type,
                      std::optional<std::string>& text, const std::string& help) {
    const auto store = [&text](const std::string& given) { text = given; };
    return command.add_option_function<std::string>(flag, store, help)->type_name(type);
}

void add_name(CLI::App& command, LabOptions& options) {
    add_text(command, "NAME", "", options.lab, "A bundled lab, or a lab's folder")->required();
}

void add_seed(CLI::App& command, LabOptions& options) {
    add_text(command, "--seed", "TEXT", options.seed, "The course's secret [the practice seed]");
    add_text(command, "--seed-file", "FILE", options.seed_file,
             "The same, from a file's first line");
}

void add_class(CLI::App& command, LabOptions& options, const std::string& help) {
    add_text(command, "--roster", "FILE", options.roster, help);
    add_text(command, "--id-column", "HEADING", options.id_column,
             "The roster's column of IDs [found]");
    add_threads(command, options.threads, "students");
    add_seed(command, options);
}

void add_for_students(CLI::App& group, Work& work) {
    add_command<LabOptions>(group, "list", "Show the bundled labs", labs::list_labs, work);
    {
        auto [command, options] = add_command<LabOptions>(
            group, "start", "Make a student's handout, files and answer sheet", labs::start_lab,
            work);
        add_name(command, options);
        add_text(command, "FOLDER", "", options.folder, "A new or empty folder")->required();
        add_text(command, "--student", "ID", options.student, "Whose numbers it has");
        add_class(command, options, "Instead, a folder for each student of this CSV");
    }
    auto [command, options] = add_command<LabOptions>(
        group, "check", "Mark a folder's answers, or under a course's seed check their form",
        labs::check_lab, work);
    add_text(command, "FOLDER", "", options.folder, "One that `strata lab start` made [.]");
    add_text(command, "--lab", "FOLDER", options.lab, "Where the lab is, if it is not bundled");
    add_text(command, "--json", "FILE", options.json, "Write results.json; - is standard output");
    add_seed(command, options);
}

void add_grade(CLI::App& group, Work& work) {
    auto [command, options] = add_command<LabOptions>(
        group, "grade", "Grade a class: a gradebook, feedback and Gradescope's results.json",
        labs::grade_lab, work);
    add_name(command, options);
    add_text(command, "SUBMISSIONS", "", options.folder, "Holds a folder for each student")
        ->required();
    add_class(command, options, "The class, as CSV");
    add_text(command, "--student", "ID", options.student,
             "Instead, SUBMISSIONS is this student's alone");
    add_text(command, "-o,--output", "FOLDER", options.output, "A new or empty folder [grades]");
    command.add_flag("--show-keys", options.show_keys, "Put the right answers into the feedback");
    add_text(command, "--visibility", "WHEN", options.visibility,
             "When Gradescope shows the marks [after_published]")
        ->check(CLI::IsMember({"visible", "after_due_date", "after_published", "hidden"}));
}

void add_for_authors(CLI::App& group, Work& work) {
    {
        auto [command, options] = add_command<LabOptions>(
            group, "new", "Make the folder of a lab of your own", labs::new_lab, work);
        add_text(command, "FOLDER", "", options.folder, "A new or empty folder")->required();
        add_text(command, "--from", "NAME", options.lab, "Copy this bundled lab [a small example]");
    }
    {
        auto [command, options] = add_command<LabOptions>(
            group, "verify", "Try a lab's solution, a blank sheet and a copied one over many IDs",
            labs::verify_lab, work);
        add_name(command, options);
        add_count(command, "-n,--students", options.students, 1, "How many IDs [50]");
        add_class(command, options, "Instead, the IDs of this CSV");
    }
    auto [command, options] = add_command<LabOptions>(
        group, "solve", "Print a student's key, as a filled answer sheet", labs::solve_lab, work);
    add_name(command, options);
    add_text(command, "--student", "ID", options.student, "Whose key")->required();
    add_text(command, "-o,--output", "FOLDER", options.output, "Write it there, with any code");
    add_seed(command, options);
}

} // namespace

void add_lab(CLI::App& app, Work& work) {
    CLI::App& group = *app.add_subcommand("lab", "Hand out, check and grade course labs");
    group.require_subcommand(0, 1);
    group.callback([&group, &work] {
        if (!work) {
            work = [&group] {
                std::fputs(group.help("strata").c_str(), stderr);
                return ExitStatus::bad_usage;
            };
        }
    });
    add_for_students(group, work);
    add_grade(group, work);
    add_for_authors(group, work);
    auto [command, options] =
        add_command<LabOptions>(group, "compile", "", labs::compile_submitted, work);
    add_text(*command.group(""), "FILE", "", options.folder, "")->required();
}

} // namespace strata
