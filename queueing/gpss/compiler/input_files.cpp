#include <strata/kernel/quantity.hpp>
#include <strata/queueing/gpss/compiler/input_files.hpp>

#include <fmt/core.h>

#include <algorithm>

namespace strata::gpss {

void InputFiles::declare(const Statement& statement) {
    const Verb verb = statement.verb();
    if (verb == Verb::filedef) {
        definitions_.emplace(statement.label, statement.data_lines[0]);
    } else if (verb == Verb::putpic || verb == Verb::bputpic) {
        for (const std::string& operand : statement.operands) {
            if (operand.starts_with("FILE=")) {
                written_.push_back(operand.substr(5));
            }
        }
    }
}

/// Without a FILEDEF, the logical name is the file's name.
std::string InputFiles::file_name(const std::string& logical) const {
    const auto found = definitions_.find(logical);
    return found == definitions_.end() ? logical : found->second;
}

void InputFiles::load(const std::string& logical, std::map<std::string, InputFile>& files) {
    if (files.contains(logical)) {
        return;
    }
    if (logical.empty()) {
        std::string answers = parameters_.text(
            "gpss.input", "", "the numbers that GETLIST reads from the keyboard, in order");
        if (trim(answers).empty()) {
            throw Error("this reads from the keyboard; give all the numbers that the model asks "
                        "for, in order, as in --set gpss.input=\"7 9 2\"");
        }
        files[logical] = {"gpss.input", std::move(answers)};
        return;
    }
    const std::string name = file_name(logical);
    for (auto [at, end] = definitions_.equal_range(logical); at != end; ++at) {
        if (at->second != name || name.empty()) {
            throw Error(fmt::format("{0} must stand for one file; define it once, as in {0} "
                                    "FILEDEF 'times.dat'",
                                    logical));
        }
    }
    if (std::ranges::any_of(written_, [&](const std::string& each) {
            return lower_case(file_name(each)) == lower_case(name);
        })) {
        throw Error(fmt::format("the model reads {}, which it also writes, but PUTPIC writes no "
                                "file here; keep the values in an array",
                                quote(name)));
    }
    if (!read_) {
        throw Error("no file can be read here; give the values with LET");
    }
    bytes_ += (files[logical] = read_(name)).text.size();
    if (bytes_ > InputFile::most_bytes) {
        throw Error("the model's data files hold more than 64 MiB; use a part of them");
    }
}

} // namespace strata::gpss
