#include <strata/kernel/quantity.hpp>
#include <strata/labs/grading/submission.hpp>
#include <strata/traces/input/text_reader.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace strata::labs {
namespace {

constexpr std::size_t largest_file = std::size_t{1} << 20;
constexpr std::size_t most_files = 2000;
constexpr int deepest = 5;

std::string name_of(const fs::path& path) {
    return lower_case(path.filename().string());
}

bool ends_in(const fs::path& path, std::string_view endings) {
    const Row all = parts_of(endings, " ");
    return std::ranges::count(all, lower_case(path.extension().string())) > 0;
}

/// The files that may be the answer sheet, with any that is called answers.csv first.
Paths likely_sheets(const Paths& files) {
    Paths sheets;
    std::ranges::copy_if(files, std::back_inserter(sheets), [](const fs::path& file) {
        return ends_in(file, ".csv .tsv .txt") ||
               (name_of(file).starts_with("answer") && !file.has_extension());
    });
    std::ranges::stable_partition(sheets,
                                  [](const fs::path& file) { return name_of(file) == sheet_file; });
    return sheets;
}

/// An error's message, with the file's own name in place of its path.
std::string without_path(const Error& error, const fs::path& file) {
    const std::string message = error.what();
    return clean_text(file.filename().string() + (message.starts_with(file.string())
                                                      ? message.substr(file.string().size())
                                                      : ": " + message));
}

void find_sheet(const Paths& files, const Form& form, Submission& submission) {
    fs::path chosen;
    Row faults;
    Row other_sheets;
    const Paths sheets = likely_sheets(files);
    for (const fs::path& file : sheets) {
        const bool named = name_of(file).find("answer") != std::string::npos;
        try {
            Sheet sheet(Spreadsheet::read(file, largest_file), form);
            if (submission.sheet.answered() > 0 && sheet.answered() > 0) {
                other_sheets.push_back(quote(file.filename().string()));
            } else if (sheet.answered() > 0 || (named && chosen.empty())) {
                submission.sheet = std::move(sheet);
                chosen = file;
            }
        } catch (const Error& error) {
            if (named || sheets.size() == 1) {
                faults.push_back(without_path(error, file));
            }
        }
    }
    if (submission.sheet.answered() > 0) {
        if (name_of(chosen) != sheet_file || !other_sheets.empty()) {
            submission.notes.push_back(
                "the answers were taken from " + quote(chosen.filename().string()) +
                (other_sheets.empty() ? "" : ", and not from " + alternatives(other_sheets)));
        }
        return;
    }
    for (const fs::path& file : files) {
        if (ends_in(file, ".xlsx .xls .ods .numbers .docx .pdf")) {
            faults.push_back(quote(file.filename().string()) +
                             " cannot be read; save the sheet as CSV");
        } else if (ends_in(file, ".zip .gz .tgz .tar .7z .rar")) {
            faults.push_back(quote(file.filename().string()) + " is an archive; unpack it");
        }
    }
    submission.unreadable = !faults.empty();
    submission.notes = faults;
    if (chosen.empty() && faults.empty()) {
        submission.notes.push_back(fmt::format("there is no {}", sheet_file));
    }
}

/// Finds a source file by its exact name, or else by a name that holds the wanted stem. Failing
/// that, if the lab asks for one file `alone`, the only source file is taken.
fs::path find_code(const Paths& files, const fs::path& wanted, bool alone) {
    Paths sources;
    for (const fs::path& file : files) {
        if (name_of(file) == name_of(wanted)) {
            return file;
        }
        if (ends_in(file, ".cpp .cc .cxx .c") || name_of(file).ends_with(".cpp.txt")) {
            sources.push_back(file);
        }
    }
    const auto alike = std::ranges::find_if(sources, [&](const fs::path& file) {
        return name_of(file).find(name_of(wanted.stem())) != std::string::npos;
    });
    return alike != sources.end() ? *alike : alone && sources.size() == 1 ? sources[0] : fs::path();
}

} // namespace

bool is_junk_file(const fs::path& path) {
    const std::string name = name_of(path);
    return name.starts_with('.') || name.starts_with("~$") || name.ends_with('~') ||
           name == "__macosx" || name == "thumbs.db" || name == "desktop.ini";
}

Paths files_below(const fs::path& place) {
    std::error_code failure;
    if (fs::is_regular_file(place, failure)) {
        return {place};
    }
    Paths files;
    Paths level{place};
    for (int depth = 0; depth < deepest && files.size() < most_files; ++depth) {
        Paths entries;
        for (const fs::path& folder : std::exchange(level, {})) {
            for (fs::directory_iterator each(folder, failure), end; each != end;
                 each.increment(failure)) {
                entries.push_back(each->path());
            }
        }
        std::ranges::sort(entries);
        std::erase_if(entries, is_junk_file);
        for (const fs::path& entry : entries) {
            const fs::file_type type = fs::symlink_status(entry, failure).type();
            if (type == fs::file_type::regular || type == fs::file_type::directory) {
                (type == fs::file_type::regular ? files : level).push_back(entry);
            }
        }
    }
    files.resize(std::min(files.size(), most_files));
    return files;
}

std::string claimed_id(const Paths& files) {
    for (const fs::path& file : likely_sheets(files)) {
        try {
            if (Sheet sheet(Spreadsheet::read(file, largest_file), {}); !sheet.student.empty()) {
                return sheet.student;
            }
        } catch (const Error&) {
            continue; // another file may be the sheet
        }
    }
    return {};
}

Submission Submission::read(const Paths& files, const Form& form) {
    Submission submission;
    const auto asks_code = [](const Section& section) { return !section.file.empty(); };
    const std::size_t sources = std::ranges::count_if(form.sections, asks_code);
    if (sources < form.sections.size()) {
        find_sheet(files, form, submission);
    }
    for (const Section& section : form.sections) {
        const fs::path file =
            asks_code(section) ? find_code(files, section.file, sources == 1) : "";
        try {
            std::string source = file.empty() ? "" : read_text_file(file, largest_file);
            if (source.find_first_not_of(" \t\r\n") == std::string::npos) {
                continue;
            }
            submission.code[section.file] = std::move(source);
            if (name_of(file) != name_of(section.file)) {
                submission.notes.push_back(fmt::format(
                    "{} was taken for {}", quote(file.filename().string()), section.file));
            }
        } catch (const Error& error) {
            submission.notes.push_back(without_path(error, file));
        }
    }
    return submission;
}

} // namespace strata::labs
