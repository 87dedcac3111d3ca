#include <strata/experiments/results/table.hpp>
#include <strata/kernel/quantity.hpp>

#include <nlohmann/json.hpp>

#include <cmath>

namespace strata {

std::string aligned(const std::vector<Row>& rows, std::string_view alignment,
                    std::string_view indent) {
    std::vector<std::size_t> widths(alignment.size());
    for (const Row& row : rows) {
        for (std::size_t column = 0; column < row.size(); ++column) {
            widths.at(column) = std::max(widths.at(column), row[column].size());
        }
    }
    std::string text;
    for (const Row& row : rows) {
        std::string line(indent);
        for (std::size_t column = 0; column < row.size(); ++column) {
            const std::string padding(widths[column] - row[column].size(), ' ');
            line += alignment[column] == 'r' ? padding + row[column] : row[column] + padding;
            line += "  ";
        }
        text += line.substr(0, line.find_last_not_of(' ') + 1) + "\n";
    }
    return text;
}

std::string bar(double share) {
    constexpr double full_length = 40;
    std::string marks(static_cast<std::size_t>(std::lround(share * full_length)), '#');
    return marks;
}

std::string csv_line(const Row& row) {
    std::string line;
    for (const std::string& field : row) {
        const bool formula =
            field.size() > 1 && field.find_first_of("=+-@\t\r") == 0 &&
            !(field.find_first_not_of("-+.0123456789e") == std::string::npos && parse_real(field));
        const bool quoted = field.find_first_of(",\"\r\n") != std::string::npos;
        line += &field == row.data() ? "" : ",";
        line += quoted ? "\"" : "";
        line += formula ? "'" : "";
        for (const char c : field) {
            line.append(c == '"' ? 2 : 1, c);
        }
        line += quoted ? "\"" : "";
    }
    return line + "\n";
}

std::string json_string(std::string_view text) {
    return nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

std::string json_object(const Row& names, const Row& values, const Row& unquoted) {
    std::string text = "{";
    for (std::size_t column = 0; column < names.size(); ++column) {
        text += column == 0 ? "" : ", ";
        const std::string& value = values.at(column);
        text += json_string(names[column]) + ": ";
        if (std::find(unquoted.begin(), unquoted.end(), names[column]) == unquoted.end()) {
            text += json_string(value);
        } else {
            text += value.empty() ? "null" : value;
        }
    }
    return text + "}";
}

} // namespace strata
