#include <strata/system/disk/json_settings.hpp>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <sstream>

namespace strata::disk {
namespace {

using Json = nlohmann::json;

class JsonFlattener {
public:
    JsonFlattener(const std::string& text, const std::string& file)
        : text_(text), file_(file), stream_(text) {}

    Parameters run() {
        try {
            const auto visit = [this](int /*depth*/, Json::parse_event_t event, const Json& value) {
                return take(event, value);
            };
            [[maybe_unused]] const Json shell = Json::parse(stream_, visit, true, true);
        } catch (const Json::exception& error) {
            std::string_view reason = error.what();
            reason = reason.substr(0, reason.find("; last read"));
            const std::size_t dash = reason.find(" - ");
            refuse(reason.substr(dash == reason.npos ? reason.find(' ') + 1 : dash + 3, 200));
        }
        return std::move(settings_);
    }

private:
    static constexpr std::size_t deepest = 8;

    struct Level {
        std::string path;
        std::string origin;
        bool list = false;
        std::size_t members = 0;
        std::string values;
    };

    bool take(Json::parse_event_t event, const Json& value) {
        using Event = Json::parse_event_t;
        if (levels_.empty() && event != Event::object_start) {
            refuse("this does not open with {");
        }
        if (event == Event::key) {
            key_ = value.get<std::string>();
        } else if (event == Event::object_start || event == Event::array_start) {
            if (levels_.size() == deepest) {
                refuse("this is nested too deeply");
            }
            levels_.push_back({next_path(), place(), event == Event::array_start});
        } else if (event == Event::value) {
            const std::string text = value.is_string() ? value.get<std::string>() : value.dump();
            if (Level& level = levels_.back(); level.list) {
                level.values += (level.values.empty() ? "" : ",") + text;
            } else {
                set(next_path(), text, place());
            }
        } else {
            if (const Level& level = levels_.back(); !level.values.empty()) {
                set(level.path, level.values, level.origin);
            }
            levels_.pop_back();
        }
        return true;
    }

    std::string next_path() {
        if (levels_.empty()) {
            return {};
        }
        Level& level = levels_.back();
        return (level.path.empty() ? "" : level.path + ".") +
               (level.list ? std::to_string(level.members++) : key_);
    }

    void set(const std::string& key, const std::string& text, const std::string& origin) {
        if (settings_.has(key)) {
            throw Error(fmt::format("{}: {} is given twice; keep one", origin, quote(key)));
        }
        settings_.set(key, text, origin);
    }

    /// The parser may have read one character past a value, and a line end there must not be
    /// counted.
    std::string place() {
        const std::streamoff read = stream_.rdbuf()->pubseekoff(0, std::ios::cur, std::ios::in);
        for (; counted_ + 1 < read; ++counted_) {
            line_ += text_[counted_] == '\n' ? 1 : 0;
        }
        return fmt::format("{}:{}", file_, line_);
    }

    [[noreturn]] void refuse(std::string_view problem) {
        throw Error(
            fmt::format("{}: {}; a drive's file is JSON, as examples/disks/textbook.json is",
                        place(), problem));
    }

    const std::string& text_;
    const std::string& file_;
    std::istringstream stream_;
    std::streamoff counted_ = 0;
    int line_ = 1;
    std::vector<Level> levels_;
    std::string key_;
    Parameters settings_;
};

} // namespace

Parameters json_settings(const std::string& text, const std::string& file) {
    return JsonFlattener(text, file).run();
}

} // namespace strata::disk
