#include <strata/kernel/formula.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/labs/authoring/lab.hpp>
#include <strata/labs/strings.hpp>
#include <strata/traces/input/text_reader.hpp>
#include <strata/traces/tables/spreadsheet.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <sstream>

namespace strata::labs {
namespace {

constexpr std::size_t largest_text = std::size_t{1} << 20;
constexpr std::size_t largest_lab_file = std::size_t{256} << 20;

using Keys = std::vector<std::string>;

Keys concatenated(Keys first, const Keys& second) {
    first.insert(first.end(), second.begin(), second.end());
    return first;
}

Files read_folder(const fs::path& folder) {
    Files files;
    for (const char* name : {"lab.toml", "handout.md"}) {
        files[name] = clean_text(read_text_file(folder / name, largest_text));
        files[name] += files[name].ends_with('\n') ? "" : "\n";
    }
    for (const char* part : {"files", "private", "unseen", "solution"}) {
        if (!is_directory(folder / part)) {
            continue;
        }
        for (const fs::directory_entry& entry : fs::recursive_directory_iterator(folder / part)) {
            const std::string name = entry.path().filename();
            if (entry.is_regular_file() && !name.starts_with('.') && !name.ends_with('~')) {
                files[entry.path().lexically_relative(folder)] =
                    name.ends_with(".in") ? clean_text(read_text_file(entry.path(), largest_text))
                                          : read_bytes(entry.path(), largest_lab_file);
            }
        }
    }
    return files;
}

void check_cell(const Node& cell, const Keys& more) {
    cell.allow(concatenated(
        {"key", "tolerance", "unit", "hex", "none", "words", "several", "hint", "slips"}, more));
    cell.at("key");
    if (const Node* given = cell.find("tolerance")) {
        const bool relative = given->words().ends_with('%') && parse_real(given->text) >= 0.0;
        if (!relative && (given->type != Node::Type::number || given->number < 0)) {
            given->refuse("must be a number, such as 0.5, or a percentage, such as \"2%\"");
        }
    }
    for (const Node& slip : cell.each("slips")) {
        slip.allow({"key", "hint"});
        slip.at("key");
    }
}

void require_items(const Node& owner, const char* key) {
    if (owner.each(key).empty()) {
        owner.at(key).refuse("must not be empty");
    }
}

void check_design(const Node& question) {
    require_items(question, "setting");
    for (const Node& setting : question.each("setting")) {
        setting.allow({"among", "unit", "title"});
        require_items(setting, "among");
        if (!Formula::is_name(setting.name) || setting.name != lower_case(setting.name)) {
            setting.refuse("cannot name a setting; use lower-case letters, digits and _");
        }
    }
    for (const Node& requirement : question.each("require")) {
        requirement.allow({"that", "hint"});
    }
    if ((question.find("minimize") == nullptr) == (question.find("maximize") == nullptr)) {
        question.refuse("needs one of the keys \"minimize\" and \"maximize\"");
    }
}

void check_question(const Node& question) {
    const Keys common{"kind", "title", "ask", "points", "hint"};
    const std::string kind = question.at("kind").words();
    if (kind == "number") {
        check_cell(question, common);
    } else if (kind == "table") {
        question.allow(concatenated(common, {"rows", "heading", "label", "column"}));
        require_items(question, "column");
        for (const Node& column : question.each("column")) {
            check_cell(column, {"title"});
        }
    } else if (kind == "choice") {
        question.allow(concatenated(common, {"options", "several"}));
        require_items(question, "options");
        for (const Node& option : question.each("options")) {
            option.allow({"text", "right", "hint"});
            option.at("text");
        }
        if (question.each("options").size() > 26) {
            question.at("options").refuse("must not be more than the 26 letters");
        }
    } else if (kind == "design") {
        question.allow(concatenated(common, {"setting", "values", "require", "minimize", "maximize",
                                             "goal", "full_within", "none_beyond"}));
        check_design(question);
    } else if (kind == "code") {
        question.allow(concatenated(common, {"file", "rows", "label", "command", "statistic",
                                             "baseline", "target", "bounds", "seconds"}));
        for (const char* key : {"file", "command", "statistic", "baseline", "target"}) {
            question.at(key);
        }
        for (const Node& bound : question.each("bounds")) {
            bound.allow({"statistic", "least", "most", "hint"});
        }
    } else if (kind == "text") {
        question.allow(common);
    } else {
        question.at("kind").refuse("must be number, table, choice, design, code or text");
    }
    question.at("title");
    const auto plain = [](char c) { return (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9'); };
    if (question.name.empty() || question.name == "student" || question.name == "edition" ||
        question.name == "question" ||
        !std::ranges::all_of(question.name, [&](char c) { return plain(c) || c == '_'; })) {
        question.refuse("cannot name a question; use lower-case letters, digits and _, and none "
                        "of question, student and edition");
    }
}

void check_names(const Node& root) {
    std::set<std::string> seen;
    for (const char* section : {"values", "table", "run"}) {
        for (const Node& each : root.each(section)) {
            if (!Formula::is_name(each.name) || each.name.find('.') != std::string::npos) {
                each.refuse("cannot stand in a formula; use letters, digits and _");
            }
            if (!seen.insert(each.name).second) {
                each.refuse("names two things among the values, tables and runs; rename one");
            }
        }
    }
    for (const Node& trace : root.each("trace")) {
        if (!stays_inside(trace.name)) {
            trace.refuse("must be a file's name within the student's folder");
        }
    }
    for (const Node& redraw : root.each("redraw")) {
        redraw.allow({"what", "until"});
        require_items(redraw, "what");
        for (const Node& name : redraw.each("what")) {
            if (!seen.contains(name.words())) {
                name.refuse(fmt::format("names {}, which is no value or table{}", quote(name.text),
                                        suggestion(name.text, {seen.begin(), seen.end()})));
            }
        }
    }
}

void check_files(const Lab& lab) {
    Keys questions;
    for (const Node& question : lab.questions()) {
        questions.push_back(question.name);
        const Node* file = question.find("file");
        for (const std::string part : {"files/", "solution/"}) {
            if (file != nullptr && !lab.files.contains(part + file->words()) &&
                !lab.files.contains(part + file->text + ".in")) {
                file->refuse(fmt::format("needs the {} in {}{}",
                                         part == "files/" ? "starter code" : "solution", part,
                                         file->text));
            }
        }
    }
    for (const std::string name : {"answers.csv", "form.toml", "handout.md", "handout.html"}) {
        const Node* traces = lab.root.find("trace");
        if (lab.files.contains("files/" + name) || lab.files.contains("files/" + name + ".in") ||
            (traces != nullptr && traces->find(name) != nullptr)) {
            lab.root.refuse(
                fmt::format("Strata writes the student's {} itself; rename yours", name));
        }
    }
    Node handout = lab.text_of("handout.md");
    std::istringstream lines(handout.text);
    for (std::string line; std::getline(lines, line); ++handout.line) {
        const std::string name = line.size() > 4 ? line.substr(2, line.size() - 4) : "";
        if (line == "[[" + name + "]]" && std::erase(questions, name) == 0) {
            handout.refuse(fmt::format("{} is no question, or was placed before{}", quote(name),
                                       suggestion(name, questions)));
        }
    }
}

} // namespace

Files bundled_folder(std::string_view name) {
    Files files;
    for (const auto& [path, text] : bundled_files()) {
        if (path.substr(0, path.find('/')) == name) {
            files.emplace(path.substr(name.size() + 1), text);
        }
    }
    return files;
}

std::vector<std::string> bundled_labs() {
    std::multimap<double, std::string> ordered;
    for (const auto& [path, text] : bundled_files()) {
        const std::string name(path.substr(0, path.find('/')));
        if (path.ends_with("/lab.toml") && name != template_folder) {
            ordered.emplace(parse_toml(text, name, "lab", lab_version).amount("order", 0, 0, 1e6),
                            name);
        }
    }
    std::vector<std::string> names;
    names.reserve(ordered.size());
    for (const auto& each : ordered) {
        names.push_back(each.second);
    }
    return names;
}

Lab Lab::load(const std::string& name_or_folder) {
    Lab lab;
    lab.files = name_or_folder == template_folder ? Files() : bundled_folder(name_or_folder);
    fs::path shown = name_or_folder;
    if (lab.files.empty()) {
        shown = shown.filename() == "lab.toml" ? shown.parent_path() : shown;
        if (std::error_code ignored; !exists(shown / "lab.toml", ignored)) {
            const std::string guess = suggestion(name_or_folder, bundled_labs());
            throw Error(fmt::format("{} is neither a bundled lab nor a folder with a lab.toml{}",
                                    quote(name_or_folder),
                                    guess.empty() ? "; `strata lab list` shows the labs" : guess));
        }
        lab.files = read_folder(shown);
        lab.folder = fs::canonical(shown / ".");
    }
    lab.root = parse_toml(lab.files.at("lab.toml"), shown / "lab.toml", "lab", lab_version);
    lab.root.allow({"version", "name", "title", "time", "order", "values", "table", "run", "trace",
                    "redraw", "question"});
    lab.name = lab.root.at("name").words();
    lab.title = lab.root.at("title").words();
    require_items(lab.root, "question");
    std::ranges::for_each(lab.questions(), check_question);
    check_names(lab.root);
    check_files(lab);
    return lab;
}

Node Lab::text_of(const std::string& path) const {
    return {.text = files.at(path), .file = fs::path(root.file).replace_filename(path)};
}

} // namespace strata::labs
