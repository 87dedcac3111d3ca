#include <strata/experiments/models/gpss_files.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/queueing/gpss/compiler/lexer.hpp>
#include <strata/queueing/gpss/text.hpp>
#include <strata/traces/input/text_reader.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

namespace strata::models {
namespace {

using DataPath = std::filesystem::path;

bool holds_gpss_model(const std::string& path) {
    constexpr std::size_t longest_model = std::size_t{4} << 20;
    try {
        Parameters unused;
        std::error_code ignored;
        return std::filesystem::is_regular_file(path, ignored) &&
               gpss::load_text(read_text_file(path, longest_model), path, unused);
    } catch (const Error&) {
        return false;
    }
}

/// The folders in which a model may read. A result can name any path as the model that it came
/// from, so that path's folder counts only if a model is really there.
std::vector<DataPath> data_folders(const ModelSource& source, std::vector<std::string> models) {
    if (holds_gpss_model(source.path())) {
        models.push_back(source.path());
    }
    std::vector<DataPath> folders{"."};
    for (const DataPath model : models) {
        folders.push_back(model.has_parent_path() ? model.parent_path() : ".");
    }
    return folders;
}

/// Symbolic links are followed first, so none can lead out of the folder.
bool lies_under(const DataPath& file, const DataPath& folder) {
    std::error_code failure;
    const DataPath way = std::filesystem::relative(file, folder, failure);
    return !failure && !way.empty() && *way.begin() != "..";
}

/// GPSS/H runs on DOS and Windows, whose paths have backslashes and ignore letter case.
std::string spelling_on_disk(std::string name, const std::vector<DataPath>& folders) {
    std::ranges::replace(name, '\\', '/');
    for (const std::string& spelling : {name, lower_case(name), gpss::upper_case(name)}) {
        for (const DataPath& folder : folders) {
            if (std::error_code ignored; exists(folder / spelling, ignored)) {
                return spelling;
            }
        }
    }
    return name;
}

} // namespace

gpss::FileReader data_file_reader(ModelSource& source) {
    return [&source, models = source.files()](const std::string& name) {
        const std::vector<DataPath> folders = data_folders(source, models);
        const DataPath found = source.locate(spelling_on_disk(name, folders));
        // The prefix keeps a file named "-" from standing for standard input.
        const DataPath path = "." / found;
        if (std::ranges::none_of(folders,
                                 [&](const DataPath& each) { return lies_under(path, each); })) {
            throw Error(fmt::format("{} lies outside the model's folder and the working folder, "
                                    "where a model may not read; copy it beside the model",
                                    quote(name)));
        }
        if (std::error_code ignored; !is_regular_file(path, ignored)) {
            throw Error(fmt::format("there is no file {}; put it beside the model, or name the "
                                    "right one with FILEDEF",
                                    quote(name)));
        }
        return gpss::InputFile{found, read_text_file(path, gpss::InputFile::most_bytes)};
    };
}

} // namespace strata::models
