#include <strata/kernel/formula.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/labs/authoring/edition.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace strata::labs {
namespace {

constexpr int most_redraws = 500;
constexpr double most_rows = 10'000;

/// Splits a name at its first dot.
std::pair<std::string_view, std::string_view> split(std::string_view name) {
    const std::size_t dot = name.find('.');
    return {name.substr(0, dot), dot == std::string::npos ? "" : name.substr(dot + 1)};
}

double as_number(const Value& value, std::string_view name) {
    if (const auto* text = std::get_if<std::string>(&value)) {
        throw Error(fmt::format("{} is the text {}, and not a number", name, quote(*text)));
    }
    return std::get<double>(value);
}

std::vector<Scope> scopes_of(std::vector<Values> rows, const std::string& table) {
    std::vector<Scope> scopes;
    scopes.reserve(rows.size());
    for (Values& row : rows) {
        scopes.push_back({std::move(row), nullptr, table, scopes.size() + 1});
    }
    return scopes;
}

} // namespace

Edition::Edition(const Lab& lab, const CourseSeed& seed, std::string student,
                 const Interrupt& interrupt)
    : lab_(lab), seed_(seed), student_(std::move(student)), interrupt_(interrupt),
      top_{.definitions = lab.root.find("values")} {
    redraw();
}

Edition::Edition(const Edition& seen, Unseen /*tag*/)
    : lab_(seen.lab_), seed_(seen.seed_), student_(seen.student_), interrupt_(seen.interrupt_),
      is_unseen_(true), redraws_(seen.redraws_), top_{.definitions = seen.top_.definitions} {}

Edition& Edition::unseen() {
    if (!unseen_) {
        unseen_.reset(new Edition(*this, Unseen()));
    }
    return *unseen_;
}

Random Edition::random(const std::string& purpose) const {
    return {seed_.derive(lab_.name, student_, purpose), ""};
}

void Edition::redraw() {
    for (const Node& rule : lab_.root.each("redraw")) {
        for (int draws = 1; number(rule.at("until"), top_) == 0; ++draws) {
            if (draws == most_redraws) {
                rule.at("until").refuse(fmt::format(
                    "does not hold in {} draws for the ID {}; ask for less, or widen the ranges",
                    draws, quote(student_)));
            }
            for (const Node& name : rule.each("what")) {
                ++redraws_[name.text];
            }
            top_.known.clear();
            tables_.clear();
            runs_.clear();
            files_.clear();
            written_.clear();
        }
    }
}

Value Edition::value(const Node& definition, Scope& scope) {
    return at(definition, [&]() -> Value {
        if (definition.type == Node::Type::number || definition.type == Node::Type::flag) {
            return definition.text == "true" ? 1 : definition.number;
        }
        if (definition.type == Node::Type::text) {
            return formula(fill(definition, scope), scope);
        }
        if (definition.type == Node::Type::list) {
            if (scope.row == 0 || scope.row > definition.items.size()) {
                definition.refuse("must have an item for each row of a table; to draw one item, "
                                  "write { choose = [...] }");
            }
            return literal(definition.items[scope.row - 1], scope);
        }
        const std::string& owner = scope.table.empty() ? definition.name : scope.table;
        const auto again = redraws_.find(owner);
        const std::size_t row = definition.find("shuffle") == nullptr ? scope.row : 0;
        return draw(definition, scope,
                    random(fmt::format("value {} {} {} {}", scope.table, row, definition.name,
                                       again == redraws_.end() ? 0 : again->second)));
    });
}

double Edition::number(const Node& definition, Scope& scope) {
    return at(definition, [&] { return as_number(value(definition, scope), definition.name); });
}

std::optional<double> Edition::number_without_runs(const Node& definition, Scope& scope) {
    const ScopedValue barred(may_run_, false);
    try {
        return number(definition, scope);
    } catch (const NeedsRun&) {
        return std::nullopt;
    }
}

Value Edition::literal(const Node& item, Scope& scope) {
    return item.type == Node::Type::text ? Value(fill(item, scope)) : value(item, scope);
}

Value Edition::draw(const Node& definition, Scope& scope, Random random) {
    if (definition.find("text") != nullptr) {
        definition.allow({"text"});
        return fill(definition.at("text"), scope);
    }
    if (const Node* condition = definition.find("if")) {
        definition.allow({"if", "then", "else"});
        return value(definition.at(number(*condition, scope) != 0 ? "then" : "else"), scope);
    }
    if (const auto items = definition.each("choose"); !items.empty()) {
        definition.allow({"choose"});
        return literal(items[random.below(items.size())], scope);
    }
    if (const auto items = definition.each("among"); !items.empty()) {
        definition.allow({"pick", "among"});
        const double place = number(definition.at("pick"), scope);
        if (place < 1 || place > static_cast<double>(items.size()) || place != std::floor(place)) {
            definition.refuse(fmt::format("picks item {} of {}", place, items.size()));
        }
        return literal(items[static_cast<std::size_t>(place) - 1], scope);
    }
    if (const auto items = definition.each("shuffle"); !items.empty()) {
        definition.allow({"shuffle"});
        if (scope.row == 0 || scope.row > items.size()) {
            definition.refuse("must be in a table, and have an item for each of its rows");
        }
        std::vector<std::size_t> order(items.size());
        std::iota(order.begin(), order.end(), 0);
        for (std::size_t i = 0; i < scope.row; ++i) {
            std::swap(order[i], order[i + random.below(order.size() - i)]);
        }
        return literal(items[order[scope.row - 1]], scope);
    }
    definition.allow({"from", "to", "step", "choose", "pick", "among", "shuffle", "text", "if"});
    const double from = number(definition.at("from"), scope);
    const double step =
        definition.find("step") == nullptr ? 1 : number(definition.at("step"), scope);
    const double steps = std::floor((number(definition.at("to"), scope) - from) / step + 1e-9);
    if (step <= 0 || steps < 0 || steps > 0x1p52) {
        definition.refuse("needs a \"to\" that is not below \"from\", and a \"step\" above 0");
    }
    const auto taken = static_cast<double>(random.below(static_cast<std::uint64_t>(steps) + 1));
    // The value is rounded as the handout prints it, so that the key matches what the student sees.
    return parse_real(shown(from + taken * step)).value_or(from);
}

Value Edition::formula(const std::string& text, Scope& scope) {
    std::map<std::string, double> variables;
    for (const std::string& name : Formula::names(text)) {
        std::optional<Value> found = find(name, scope);
        if (found && name == trim(text)) {
            return std::move(*found);
        }
        if (found) {
            variables[name] = as_number(*found, name);
        } else if (name != "pi" && name != "e") {
            refuse_name(name, scope);
        }
    }
    const double result = Formula::value(text, variables);
    if (!std::isfinite(result)) {
        throw Error(
            fmt::format("{} comes to {} for the ID {}", quote(text), result, quote(student_)));
    }
    return result;
}

const Node* Edition::declared(const char* section, std::string_view name) const {
    const Node* all = lab_.root.find(section);
    return all == nullptr ? nullptr : all->find(name);
}

std::optional<Value> Edition::defined(std::string_view name, Scope& scope) {
    if (const auto known = scope.known.find(name); known != scope.known.end()) {
        return known->second;
    }
    if (const Node* given =
            scope.definitions == nullptr ? nullptr : scope.definitions->find(name)) {
        Value found = value(*given, scope);
        return scope.known[given->name] = std::move(found);
    }
    return name == "row" && scope.row > 0 ? std::optional<Value>(static_cast<double>(scope.row))
                                          : std::nullopt;
}

std::optional<Value> Edition::find(std::string_view name, Scope& scope) {
    for (Scope* each : {&scope, &top_}) {
        if (std::optional<Value> found = defined(name, *each)) {
            return found;
        }
    }
    if (name == "trace_seed") {
        return static_cast<double>(
            random(is_unseen_ ? "unseen seed" : "seed").below(1'000'000'000));
    }
    const auto [head, rest] = split(name);
    if (const Node* definition = declared("table", head)) {
        return in_rows(table(*definition), rest);
    }
    if (const Node* definition = declared("run", head)) {
        Run& result = run(*definition, scope);
        if (const auto found = result.statistics.find(rest); found != result.statistics.end()) {
            return found->second;
        }
        for (auto& [title, content] : result.tables) {
            if (rest.starts_with(title + ".")) {
                return in_rows(content, rest.substr(title.size() + 1));
            }
        }
    }
    return std::nullopt;
}

/// Looks up a value in a table. `rest` is "rows", "N.COLUMN" for row N, or sum, mean, min or max
/// followed by ".COLUMN".
std::optional<Value> Edition::in_rows(std::vector<Scope>& rows, std::string_view rest) {
    const auto [which, column] = split(rest);
    if (rest == "rows") {
        return static_cast<double>(rows.size());
    }
    if (const auto row = parse_count(which)) {
        return *row < 1 || *row > rows.size() ? std::nullopt : defined(column, rows[*row - 1]);
    }
    std::vector<double> all;
    for (Scope& row : rows) {
        const std::optional<Value> cell = defined(column, row);
        if (!cell) {
            return std::nullopt;
        }
        all.push_back(as_number(*cell, column));
    }
    const double sum = std::accumulate(all.begin(), all.end(), 0.0);
    if (which == "sum" || all.empty()) {
        return which == "sum" ? std::optional<Value>(sum) : std::nullopt;
    }
    if (which == "min" || which == "max") {
        return which == "min" ? std::ranges::min(all) : std::ranges::max(all);
    }
    return which == "mean" ? std::optional<Value>(sum / static_cast<double>(all.size()))
                           : std::nullopt;
}

void Edition::refuse_name(std::string_view name, Scope& scope) {
    std::vector<std::string> names;
    const auto add = [&](const Scope& from, const std::string& prefix) {
        for (const auto& known : from.known) {
            names.push_back(prefix + known.first);
        }
        for (const Node& each :
             from.definitions == nullptr ? std::span<const Node>() : from.definitions->items) {
            names.push_back(prefix + each.name);
        }
    };
    const std::string head(split(name).first);
    if (const Node* definition = declared("run", head)) {
        add({run(*definition, scope).statistics}, head + ".");
    } else {
        add(scope, "");
        add(top_, "");
    }
    throw Error(fmt::format("{} is no value, statistic of a run or cell of a table{}", quote(name),
                            suggestion(name, names)));
}

std::string Edition::fill(const Node& text, Scope& scope) {
    const std::string& all = text.words();
    std::string filled;
    Node part{.name = text.name, .file = text.file, .line = text.line};
    for (std::size_t from = 0, counted = 0;;) {
        const std::size_t open = all.find("{{", from);
        filled += std::string_view(all).substr(from, open - from);
        if (open == std::string::npos) {
            return filled;
        }
        part.line += std::count(&all[std::exchange(counted, open)], &all[open], '\n');
        const std::size_t close = all.find("}}", open);
        if (close == std::string::npos) {
            part.refuse("has a {{ that no }} closes");
        }
        part.text = trim(std::string_view(all).substr(open + 2, close - open - 2));
        from = close + 2;
        if (!part.text.starts_with('#')) {
            const std::size_t bar = part.text.rfind('|');
            const bool styled = bar != std::string::npos && bar > 0 && part.text[bar - 1] != '|';
            filled += at(part, [&] {
                return shown(formula(part.text.substr(0, styled ? bar : std::string::npos), scope),
                             styled ? trim(std::string_view(part.text).substr(bar + 1)) : "");
            });
            continue;
        }
        part.text.erase(0, 1);
        const std::string end_tag = "{{/" + part.text + "}}";
        const std::size_t end = all.find(end_tag, from);
        if (end == std::string::npos) {
            part.refuse(fmt::format("needs {} to end its rows", end_tag));
        }
        // A tag on a line of its own leaves no empty line.
        const bool alone = all[from] == '\n';
        Node body = part;
        body.line += alone ? 1 : 0;
        body.text = all.substr(from, end - from).substr(alone ? 1 : 0);
        for (Scope& row : rows(part)) {
            filled += at(body, [&] { return fill(body, row); });
        }
        from = end + end_tag.size();
        from += alone && all[from] == '\n' ? 1 : 0;
    }
}

std::vector<Scope>& Edition::rows(const Node& name) {
    const auto [head, rest] = split(name.words());
    if (const Node* definition = declared("table", name.text)) {
        return table(*definition);
    }
    if (const Node* definition = declared("run", head)) {
        auto& tables = run(*definition, top_).tables;
        if (const auto found = tables.find(rest); found != tables.end()) {
            return found->second;
        }
    }
    name.refuse(fmt::format("names {}, which is no [table.NAME] and no table of a run's result",
                            quote(name.text)));
}

std::vector<Scope>& Edition::table(const Node& definition) {
    if (const auto made = tables_.find(definition.name); made != tables_.end()) {
        return made->second;
    }
    std::vector<Values> content = at(definition, [&] {
        if (const Node* command = definition.find("command")) {
            return rows_of_csv(output_of(fill(*command, top_)));
        }
        const double count = number(definition.at("rows"), top_);
        if (count < 1 || count > most_rows) {
            definition.at("rows").refuse(fmt::format("must be from 1 to {}", most_rows));
        }
        return std::vector<Values>(static_cast<std::size_t>(count));
    });
    std::vector<Scope> scopes = scopes_of(std::move(content), definition.name);
    for (Scope& row : scopes) {
        row.definitions = &definition;
    }
    return tables_[definition.name] = std::move(scopes);
}

Edition::Run& Edition::run(const Node& definition, Scope& scope) {
    if (!may_run_) {
        throw NeedsRun();
    }
    return *at(definition, [&] {
        const std::string command = fill(definition, scope);
        if (!runs_.contains(command)) {
            RunValues values = parse_run_values(output_of(command + " --json -"));
            Run& made = runs_[command] = {std::move(values.statistics)};
            for (auto& [title, content] : values.tables) {
                made.tables[title] = scopes_of(std::move(content), definition.name);
            }
        }
        return &runs_.at(command);
    });
}

} // namespace strata::labs
