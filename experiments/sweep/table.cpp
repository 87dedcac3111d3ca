#include <strata/experiments/results/numbers.hpp>
#include <strata/experiments/sweep/table.hpp>
#include <strata/kernel/quantity.hpp>

#include <fmt/core.h>

#include <cmath>
#include <list>

namespace strata::sweep {
namespace {

using Cell = ResultTable::Cell;

/// The names of several points as one list, each new one after its own predecessor.
class NameOrder {
public:
    void add(const std::vector<std::string>& names) {
        auto place = order_.begin();
        for (const std::string& name : names) {
            const auto [known, added] = places_.try_emplace(name);
            if (added) {
                known->second = order_.insert(place, name);
            }
            place = std::next(known->second);
        }
    }

    std::vector<std::string> names() const { return {order_.begin(), order_.end()}; }

private:
    std::list<std::string> order_;
    std::map<std::string, std::list<std::string>::iterator> places_;
};

/// Calls `visit(name, value)` for each statistic, with any ends of its interval and exact value.
template <class Visit>
void for_each_figure(const Result& result, Visit visit) {
    for (const Statistic& statistic : result.stats) {
        const std::string& name = statistic.name;
        visit(name, statistic.value.is_undefined()
                        ? Cell(std::string())
                        : std::visit([](auto value) { return Cell(value); }, statistic.value));
        if (const auto interval = result.intervals.find(name); interval != result.intervals.end()) {
            visit(name + ".low", Cell(interval->second[0]));
            visit(name + ".high", Cell(interval->second[1]));
        }
        if (const auto exact = result.exact.find(name); exact != result.exact.end()) {
            visit(name + ".exact", Cell(exact->second));
        }
    }
}

bool mentions(const std::string& name, std::initializer_list<const char*> words) {
    return std::ranges::any_of(words,
                               [&](const char* word) { return name.find(word) != name.npos; });
}

std::string figure(double value, const std::string& name) {
    const bool share = name.ends_with("hit_rate") || name.ends_with("miss_rate") ||
                       name.ends_with("misprediction_rate");
    if (share) {
        return fmt::format("{:.{}f}%", 100 * value, value > 0 && value < 1e-3 ? 4 : 2);
    }
    const double size = std::abs(value);
    return size >= 1e-3 && size < 1e3 ? fmt::format("{:#.4g}", value) : format_real(value, 4);
}

} // namespace

Table::Table(const Grid& grid, const std::vector<Entry>& entries, const SweepFocus& focus)
    : grid_(grid), entries_(entries) {
    NameOrder order;
    for (const Entry& entry : entries) {
        std::vector<std::string> names(entry.result.stats.size());
        std::ranges::transform(entry.result.stats, names.begin(), &Statistic::name);
        order.add(names);
    }
    statistics_ = order.names();
    choose_headline(focus);
    rank();
}

const Entry* Table::entry_at(std::size_t index) const {
    const auto found = std::ranges::lower_bound(entries_, index, {},
                                                [](const Entry& each) { return each.point.index; });
    return found != entries_.end() && found->point.index == index ? &*found : nullptr;
}

std::optional<double> Table::score(std::size_t combination, const std::string& name) const {
    double logarithms = 0;
    double inputs = 0;
    for (std::size_t index = combination; index < grid_.size(); index += grid_.combinations()) {
        const Entry* entry = entry_at(index);
        const Statistic* statistic = entry == nullptr ? nullptr : entry->result.find(name);
        if (statistic == nullptr || !std::isfinite(statistic->number())) {
            return std::nullopt;
        }
        if (statistic->value.is_undefined()) {
            continue;
        }
        if (grid_.inputs() == 1) {
            return statistic->number();
        }
        logarithms += std::log(statistic->number());
        ++inputs;
    }
    const double mean = std::exp(logarithms / inputs);
    return std::isnan(mean) ? std::nullopt : std::optional(mean);
}

/// Candidates, of which those that no point has are dropped.
std::vector<std::string> Table::usual_headline() const {
    const SweepSpec& spec = grid_.spec();
    std::vector<std::string> names;
    const auto add_of_varied = [&](std::initializer_list<const char*> endings) {
        for (const Axis& axis : spec.axes) {
            for (const char* ending : endings) {
                names.push_back(axis.key.substr(0, axis.key.rfind('.')) + ending);
            }
        }
    };
    if (spec.command == "run") {
        names = {"core.ipc", "core.cycles", "cores.weighted_speedup"};
        add_of_varied({".hit_rate"});
        names.insert(names.end(), {"branch.mpki", "l1d.hit_rate"});
    } else if (spec.command == "cache") {
        names = {"paging.faults", "paging.disk_writes"};
        add_of_varied({".miss_rate"});
        add_of_varied({".misses"});
        // A cache's own miss rate says little of a change to its neighbours.
        const bool one_cache = std::ranges::all_of(spec.axes, [&](const Axis& axis) {
            const std::string section = axis.key.substr(0, axis.key.rfind('.'));
            return spec.axes[0].key.starts_with(section + ".") ||
                   std::ranges::count(statistics_, section + ".misses") == 0;
        });
        names.insert(one_cache ? names.end() : names.begin(), "counting.average_access_time");
        names.insert(names.end(), {"l1d.miss_rate", "memory.traffic"});
    } else if (spec.command == "branch") {
        names = {"branch.misprediction_rate", "branch.mispredictions", "branch.mpki",
                 "branch.storage_bits"};
    } else {
        const std::string& leads = entries_.front().point.leads;
        names = {"capacity",      leads.substr(0, leads.find(',')),
                 "response.mean", "wait.mean",
                 "response.p95",  "throughput",
                 "utilization"};
        if (std::ranges::find_first_of(statistics_, names) == statistics_.end()) {
            names = statistics_;
        }
    }
    return names;
}

void Table::choose_headline(const SweepFocus& focus) {
    constexpr std::size_t usual_count = 4;
    const auto add = [this](const std::string& name) {
        const bool known = std::ranges::count(statistics_, name) > 0;
        if (known && std::ranges::count(headline_, name) == 0) {
            headline_.push_back(name);
        }
        return known;
    };
    const std::string& main = focus.maximize.empty() ? focus.minimize : focus.maximize;
    if (!main.empty() && add(main)) {
        aim_ = focus.maximize.empty() ? Aim::lowest : Aim::highest;
    } else if (!main.empty()) {
        unknown_.push_back(main);
    }
    for (const std::string& name : focus.shown) {
        headline_was_chosen_ |= add(name);
        if (!add(name)) {
            unknown_.push_back(name);
        }
    }
    if (!headline_was_chosen_) {
        std::ranges::for_each(usual_headline(), add);
        headline_.resize(std::min(headline_.size(), usual_count));
    }
    if (aim_ == Aim::unknown && !headline_.empty()) {
        const std::string& name = headline_[0];
        aim_ = mentions(name, {"ipc", "hit_rate", "throughput", "capacity", "speedup", "fairness"})
                   ? Aim::highest
               : mentions(name, {"miss", "mispredict", "mpki", "cycles", "cpi", "faults", "traffic",
                                 "access_time", "response", "wait", "turnaround", "loss"})
                   ? Aim::lowest
                   : Aim::unknown;
    }
}

void Table::rank() {
    std::vector<std::pair<double, std::size_t>> scores;
    for (std::size_t each = 0; !headline_.empty() && each < grid_.combinations(); ++each) {
        if (const auto value = score(each, headline_[0])) {
            scores.emplace_back(aim_ == Aim::lowest ? *value : -*value, each);
        }
    }
    std::sort(scores.begin(), scores.end());
    for (const auto& [value, combination] : scores) {
        ranking_.push_back(combination);
    }
}

ResultTable Table::points_table() const {
    NameOrder order;
    for (const Entry& entry : entries_) {
        std::vector<std::string> names;
        for_each_figure(entry.result,
                        [&](const std::string& name, const Cell&) { names.push_back(name); });
        order.add(names);
    }
    ResultTable table{"points", {"input"}};
    for (const Axis& axis : grid_.spec().axes) {
        table.columns.push_back(axis.key);
    }
    table.columns.emplace_back("status");
    const std::vector<std::string> leading = table.columns;
    std::map<std::string, std::size_t> places;
    for (const std::string& name : order.names()) {
        places[name] = table.columns.size();
        table.columns.push_back(std::ranges::count(leading, name) == 0 ? name : name + ".result");
    }
    table.cells.assign(entries_.size() * table.columns.size(), std::string());
    auto row = table.cells.begin();
    for (const Entry& entry : entries_) {
        *row = grid_.input_at(entry.point.index);
        *std::ranges::copy(entry.point.values, row + 1).out =
            std::string(status_names[static_cast<std::size_t>(entry.status)]);
        for_each_figure(entry.result, [&](const std::string& name, const Cell& value) {
            row[places.at(name)] = value;
        });
        row += table.columns.size();
    }
    return table;
}

ResultTable Table::means_table() const {
    ResultTable table{"geometric_means"};
    for (const Axis& axis : grid_.spec().axes) {
        table.columns.push_back(axis.key);
    }
    table.columns.insert(table.columns.end(), headline_.begin(), headline_.end());
    for (const Entry& entry : entries_) {
        if (entry.point.index >= grid_.combinations()) {
            break;
        }
        table.cells.insert(table.cells.end(), entry.point.values.begin(), entry.point.values.end());
        for (const std::string& name : headline_) {
            const std::optional<double> mean = score(entry.point.index, name);
            table.cells.push_back(mean ? Cell(*mean) : Cell(std::string()));
        }
    }
    return table;
}

/// Whether every point is done, and equals its neighbour along the axis in every statistic.
bool Table::changes_nothing(std::size_t axis) const {
    const std::vector<Axis>& axes = grid_.spec().axes;
    std::size_t stride = 1;
    for (const Axis& later : std::span(axes).subspan(axis + 1)) {
        stride *= later.follows ? 1 : later.values.size();
    }
    const std::size_t length = axes[axis].values.size();
    const auto same = [](const Statistic& a, const Statistic& b) {
        return a.name == b.name && a.number() == b.number();
    };
    return length > 1 && !axes[axis].follows && entries_.size() == grid_.size() &&
           std::ranges::all_of(entries_, [&](const Entry& entry) {
               const std::size_t index = entry.point.index;
               return entry.status == Status::done &&
                      (index / stride % length == 0 ||
                       std::ranges::equal(entry.result.stats, entries_[index - stride].result.stats,
                                          same));
           });
}

/// Each different one once, with the first point that gave it.
std::vector<std::string> Table::warnings() const {
    constexpr std::size_t most = 6;
    std::vector<std::pair<const std::string*, const Entry*>> firsts;
    std::map<std::string, std::size_t> counts;
    for (const Entry& entry : entries_) {
        for (const std::string& warning : entry.result.warnings) {
            if (++counts[warning] == 1) {
                firsts.emplace_back(&warning, &entry);
            }
        }
    }
    std::vector<std::string> all;
    for (const std::string& name : statistics_.empty() ? statistics_ : unknown_) {
        all.push_back(fmt::format("no point has a statistic {}{}", quote(name),
                                  suggestion(name, statistics_)));
    }
    for (std::size_t axis = 0; axis < grid_.spec().axes.size(); ++axis) {
        if (changes_nothing(axis)) {
            all.push_back(fmt::format("every value of {} gives the same statistics; this input or "
                                      "these settings may have no use for it",
                                      grid_.spec().axes[axis].key));
        }
    }
    for (const auto& [warning, entry] : std::span(firsts).first(std::min(firsts.size(), most))) {
        const std::size_t count = counts[*warning];
        all.push_back(count == entries_.size()
                          ? *warning
                          : fmt::format("{}{}: {}", grid_.name_at(entry->point.index),
                                        count == 1 ? "" : fmt::format(" and {} more", count - 1),
                                        *warning));
    }
    if (firsts.size() > most) {
        all.push_back(
            fmt::format("{} more warnings are in the points' files", firsts.size() - most));
    }
    return all;
}

std::string Table::cell(std::size_t index, const std::string& name) const {
    const Entry* entry = entry_at(index);
    if (entry != nullptr && entry->status != Status::done) {
        return status_names[static_cast<std::size_t>(entry->status)];
    }
    const Statistic* statistic = entry == nullptr ? nullptr : entry->result.find(name);
    if (statistic == nullptr || statistic->value.is_undefined()) {
        return "-";
    }
    if (const auto* count = std::get_if<std::uint64_t>(&statistic->value)) {
        return format_count(*count);
    }
    const auto interval = entry->result.intervals.find(name);
    const bool bounded = interval != entry->result.intervals.end() &&
                         std::isfinite(interval->second[1] - interval->second[0]);
    return bounded ? with_interval(entry->result, name) : figure(statistic->number(), name);
}

std::string Table::score_cell(std::size_t combination, const std::string& name) const {
    if (grid_.inputs() == 1) {
        return cell(combination, name);
    }
    const std::optional<double> mean = score(combination, name);
    return mean ? figure(*mean, name) : "-";
}

std::string Table::answer() const {
    if (ranking_.empty()) {
        return "";
    }
    const std::string& name = headline_[0];
    const auto line = [&](const char* word, std::size_t combination) {
        const std::optional<double> own = score(combination, name);
        const auto ties = std::ranges::count_if(
            ranking_, [&](std::size_t other) { return score(other, name) == own; });
        const bool varied = !grid_.spec().axes.empty();
        return fmt::format(
            "{}{} {}{}{}{}\n", varied ? word : "", name, score_cell(combination, name),
            grid_.inputs() == 1 ? "" : fmt::format(" (geometric mean of {})", grid_.inputs()),
            varied ? " at " + grid_.settings_at(combination) : "",
            ties == 1 ? "" : fmt::format(", and at {} more", ties - 1));
    };
    return aim_ != Aim::unknown || ranking_.size() == 1
               ? line("Best: ", ranking_.front())
               : line("Highest: ", ranking_.front()) + line("Lowest: ", ranking_.back());
}

Result Table::result() const {
    const SweepSpec& spec = grid_.spec();
    Result result{.input = {spec.inputs[0], "sweep"}, .warnings = warnings()};
    for (std::size_t i = 1; i < spec.inputs.size(); ++i) {
        result.input.path += ", " + spec.inputs[i];
    }
    result.answer = answer();
    const auto record = [&result](const std::string& key, const std::string& value) {
        result.config.push_back({key, value, value});
    };
    record("sweep.command", spec.command);
    if (!spec.machine.empty()) {
        record("sweep.machine", spec.machine);
    }
    if (aim_ != Aim::unknown) {
        record("sweep.best", aim_ == Aim::highest ? "highest" : "lowest");
    }
    for (const Setting& setting : spec.settings) {
        record(setting.key, setting.value);
    }
    for (std::size_t i = 0; !ranking_.empty() && i < headline_.size(); ++i) {
        if (const std::optional<double> value = score(ranking_[0], headline_[i])) {
            Statistic& best =
                result.stats.emplace_back(*entry_at(ranking_[0])->result.find(headline_[i]));
            best.value = grid_.inputs() == 1 ? best.value : *value;
        }
    }
    ResultTable varied{"varied"};
    ResultTable files{"files"};
    ResultTable failures{"failures", {"point", "error"}};
    for (const Axis& axis : spec.axes) {
        varied.cells.emplace_back(axis.key);
    }
    for (const Entry& entry : entries_) {
        files.cells.emplace_back(entry.file);
        result.partial |= entry.status != Status::done && entry.status != Status::failed;
        if (entry.status == Status::failed) {
            failures.cells.insert(failures.cells.end(),
                                  {grid_.name_at(entry.point.index), entry.error});
        }
    }
    result.tables = {varied, {"headline", {}, {headline_.begin(), headline_.end()}}, files};
    result.tables.push_back(points_table());
    if (grid_.inputs() > 1 && !headline_.empty()) {
        result.tables.push_back(means_table());
    }
    if (!failures.cells.empty()) {
        result.tables.push_back(failures);
    }
    result.main_table = "points";
    return result;
}

} // namespace strata::sweep
