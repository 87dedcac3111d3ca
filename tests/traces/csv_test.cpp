#include "property.hpp"
#include <strata/traces/tables/csv_reader.hpp>
#include <strata/traces/tables/spreadsheet.hpp>

#include <algorithm>

namespace strata::test {
namespace {

using CsvRow = std::vector<std::string>;

CsvRow copied(const std::vector<std::string_view>& cells) {
    return {cells.begin(), cells.end()};
}

std::vector<CsvRow> csv_rows(std::string_view text, CsvReader::Dialect dialect) {
    std::vector<CsvRow> rows;
    for (CsvReader reader(text, ',', dialect); !reader.at_end();) {
        rows.push_back(copied(reader.read_row()));
    }
    return rows;
}

/// Quotes a cell as RFC 4180 says, when it must or when `always` is set.
std::string csv_cell(const std::string& cell, char delimiter, bool always) {
    if (!always && cell.find_first_of(std::string{delimiter, '"', '\n'}) == std::string::npos) {
        return cell;
    }
    std::string text = "\"";
    for (const char c : cell) {
        text.append(c == '"' ? 2 : 1, c);
    }
    return text + '"';
}

} // namespace

TEST_CASE("rows that are written by RFC 4180 read back, with their line numbers", "[traces]") {
    for_seeds(300, [](Dice& dice) {
        const char delimiter = dice.pick({',', ';', '\t'});
        std::vector<CsvRow> rows(dice.between(1, 5));
        std::vector<std::size_t> lines;
        std::string text;
        for (CsvRow& row : rows) {
            lines.push_back(1 + std::ranges::count(text, '\n'));
            row.resize(dice.between(1, 4));
            for (std::string& cell : row) {
                for (unsigned left = dice.below(6); left > 0; --left) {
                    cell += dice.pick({'a', '1', ' ', '#', '"', ',', ';', '\t', '\n'});
                }
                text += csv_cell(cell, delimiter, dice.chance(30));
                text += &cell == &row.back() ? '\n' : delimiter;
            }
        }
        CsvReader reader(text, delimiter, CsvReader::Dialect::free_text);
        for (std::size_t i = 0; i < rows.size(); ++i) {
            CHECK(reader.line_number() == lines[i]);
            CHECK(copied(reader.read_row()) == rows[i]);
        }
        CHECK(reader.at_end());
    });
}

TEST_CASE("a stray quote in free text stays text, and swallows no row", "[traces]") {
    CHECK(csv_rows("q1,\"5 inch\nq2,3\" disk, \"a\" \nq3,\"a\" or b",
                   CsvReader::Dialect::free_text) ==
          std::vector<CsvRow>{{"q1", "\"5 inch"}, {"q2", "3\" disk", "a"}, {"q3", "\"a\" or b"}});
}

TEST_CASE("data cells lose their spaces, quotes and comments", "[traces]") {
    CHECK(copied(cells_of("", ',')) == CsvRow{""});
    CHECK(copied(cells_of(" 1 ,,\t\"x\" ,", ',')) == CsvRow{"1", "", "x", ""});
    CHECK(copied(cells_of("\"1,5\",\"#2\" # a, b", ',')) == CsvRow{"1,5", "#2"});
    CHECK(copied(cells_of(",5;#N/A;\u00a07\u00a0", ';')) == CsvRow{",5", "#N/A", "7"});
    CHECK(csv_rows("1,2 # a, b\n\"3,4\n5", CsvReader::Dialect::data) ==
          std::vector<CsvRow>{{"1", "2"}, {"3,4"}, {"5"}});
}

TEST_CASE("a spreadsheet finds its delimiter, and keeps the lines of its rows", "[traces]") {
    CHECK(Spreadsheet::parse("id;name\n1;Lee, Ann\n").delimiter == ';');
    CHECK(Spreadsheet::parse("id\tname\n1\tLee, Ann\n").delimiter == '\t');
    const Spreadsheet sheet =
        Spreadsheet::parse("sep=|\r\n\"a\r\nb\"|=\"007\"||\r\n\r\nRen\xe9|'-1");
    REQUIRE(sheet.rows.size() == 2);
    CHECK(sheet.rows[0].number == 2);
    CHECK(sheet.rows[0].cells == CsvRow{"a\nb", "=\"007\""});
    CHECK(sheet.rows[0].cell(1) == "007");
    CHECK(sheet.rows[1].number == 5);
    CHECK(sheet.rows[1].cell(0) == "Ren\u00e9");
    CHECK(sheet.rows[1].cell(1) == "-1");
}

} // namespace strata::test
