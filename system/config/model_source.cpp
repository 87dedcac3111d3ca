#include <strata/kernel/quantity.hpp>
#include <strata/system/config/machine_file.hpp>
#include <strata/system/config/model_source.hpp>
#include <strata/traces/tables/number_table.hpp>

#include <filesystem>

namespace strata {

ModelSource::ModelSource(const std::string& path, const std::vector<Setting>& settings) {
    if (!path.empty()) {
        const LoadedMachine loaded = load_model(path, parameters);
        path_ = loaded.input ? loaded.input->path : path;
        what_if = loaded.what_if;
        models_ = files_ = loaded.files;
        models_.insert(models_.begin(), path_);
    }
    parameters.next_layer();
    // A GPSS model's names are keys, and may be given as it writes them: Gap or &GAP.
    const bool gpss = parameters.has("gpss.source");
    for (const Setting& setting : settings) {
        const std::string& key = setting.key;
        parameters.set(gpss ? lower_case(key.substr(key.starts_with('&') ? 1 : 0)) : key,
                       setting.value, setting.origin);
    }
    parameters.rederive_defaults();
}

std::string ModelSource::locate(const std::string& name) {
    for (const std::filesystem::path model : models_) {
        if (std::error_code ignored; exists(model.parent_path() / name, ignored)) {
            return files_.emplace_back(model.parent_path() / name);
        }
    }
    return files_.emplace_back(name);
}

ColumnReader ModelSource::column_reader() {
    return [this](const std::string& name, const std::string& column) {
        NumberColumn read = read_number_column(locate(name), column);
        if (!read.assumption.empty()) {
            warnings.push_back(read.assumption);
        }
        return std::move(read.values);
    };
}

} // namespace strata
