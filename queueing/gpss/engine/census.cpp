#include <strata/kernel/quantity.hpp>
#include <strata/queueing/gpss/engine/census.hpp>
#include <strata/queueing/gpss/engine/state.hpp>

#include <fmt/core.h>

namespace strata::gpss {
namespace {

using enum Figure::Kind;

constexpr std::size_t most_measured = 1000;

Figure extra(std::string_view name, double value) {
    return {name, "", "", detail, value};
}

Figure retries(const Entity& entity) {
    std::size_t waiting = 0;
    for (const DelayChain* delay_chain : entity.watchers) {
        waiting += delay_chain->members.size();
    }
    return extra("retry", static_cast<double>(waiting));
}

void add_service(const Place& place, double span, std::vector<Figure>& figures) {
    const double area = place.contents.area();
    const double outage = place.outage.area();
    const double in_outages = place.used_in_outages + (place.available ? 0 : area);
    figures.insert(figures.begin(),
                   {"utilization", "share", "the mean fraction of the capacity that was in use",
                    share, quotient(area, place.capacity * span), span > 0});
    figures.insert(
        figures.end(),
        {{"waiting", "transactions", "the transactions that wait to enter at the end", count,
          place.waiting().first},
         {"load", "ratio", "the work that arrived, divided by the work that could be done", real,
          load_of(place, span), span > outage},
         {"availability", "share", "the fraction of the time for which it was available", share,
          1 - quotient(outage, span), span > 0},
         extra("available", place.available ? 1 : 0),
         extra("while_available", quotient(area - in_outages, place.capacity * (span - outage))),
         extra("while_unavailable", quotient(in_outages, place.capacity * outage))});
}

void add_holders(const Place& facility, std::vector<Figure>& figures) {
    const auto number = [](const Place::Claim& claim) {
        return claim.transaction == nullptr ? 0 : static_cast<double>(claim.transaction->number);
    };
    const Place::Claim& lowest =
        facility.interrupted.empty() ? facility.holder : facility.interrupted[0];
    double pending = 0;
    for (const DelayChain* delay_chain : facility.delay_chains) {
        pending += delay_chain->units < -1 ? static_cast<double>(delay_chain->members.size()) : 0;
    }
    figures.insert(
        figures.end(),
        {extra("owner", number(facility.holder)),
         extra("seizing", lowest.by_preemption ? 0 : number(lowest)),
         extra("preempting", facility.holder.by_preemption ? number(facility.holder) : 0),
         extra("pending", pending),
         extra("interrupted", static_cast<double>(facility.interrupted.size()))});
}

EntityFigures figures_of(const Place& place, Family family, double span) {
    const double area = place.contents.area();
    const std::string_view unit =
        family == Family::storage || family == Family::queue ? "units" : "transactions";
    std::vector<Figure> figures{{"entries", unit, "the number of entries", count, place.entries},
                                {"avg_time", "time",
                                 "the mean length of a stay, including unfinished stays", mean,
                                 quotient(area, place.entries), place.entries > 0},
                                retries(place)};
    if (family != Family::facility) {
        figures.insert(
            figures.end(),
            {{"avg_contents", unit, "the time average of the contents", real, quotient(area, span),
              span > 0},
             {"max", unit, "the largest contents", count, place.contents.most()},
             {"current", unit, "the contents at the end", count, place.contents.value()}});
    }
    if (family == Family::queue) {
        figures.insert(figures.end(),
                       {{"zero_entries", unit, "the entries that left without waiting", count,
                         place.zero_entries},
                        {"avg_time_nonzero", "time",
                         "the mean length of a stay, among the entries that waited", mean,
                         quotient(area, place.entries - place.zero_entries),
                         place.entries > place.zero_entries}});
    } else if (family == Family::storage) {
        add_service(place, span, figures);
        figures.insert(figures.end(),
                       {{"capacity", unit, "the capacity of the storage", count, place.capacity},
                        extra("min", place.least)});
    } else if (family == Family::facility) {
        add_service(place, span, figures);
        add_holders(place, figures);
    }
    return {family,
            title_of(place),
            std::move(figures),
            {},
            place.qtables.empty() ? "" : title_of(*place.qtables[0])};
}

EntityFigures figures_of(const Table& table) {
    return {Family::table,
            title_of(table),
            {{"mean", "value", "the mean of the tabulated values", mean,
              quotient(table.sum, table.entries), table.entries > 0},
             {"sd", "value", "the standard deviation of the tabulated values", mean,
              deviation_from(table.entries, table.sum, table.squares), table.entries > 1},
             {"entries", "values", "the number of tabulated values", count, table.entries},
             extra("first", table.first),
             extra("width", table.width),
             retries(table)},
            {table.counts.begin(), table.counts.end()}};
}

/// GPSS/H allows one name in several types. Each use but the first then gets its type as a suffix.
void add_cells(const std::array<Numbered<Cells>, 4>& widths, Family family, RunSnapshot& census) {
    std::set<std::string> names;
    for (std::size_t width = 0; width < widths.size(); ++width) {
        for (const auto& [number, cells] : widths[width].all) {
            std::string name = title_of(cells);
            if (!names.insert(name).second) {
                name += fmt::format(".{}{}", family == Family::matrix ? 'M' : 'X', "FHBL"[width]);
            }
            if (family == Family::savevalue) {
                census.entities.push_back(
                    {family,
                     name,
                     {{"", "value", "the savevalue's value at the end", signed_, cells.values[0]},
                      retries(cells)}});
            } else if (!cells.values.empty()) {
                census.entities.push_back({family,
                                           name,
                                           {extra("columns", static_cast<double>(cells.columns))},
                                           cells.values});
            }
        }
    }
}

Measured measure(std::string name, const Figure& figure) {
    Statistic statistic{std::move(name), std::string(figure.unit), std::string(figure.description),
                        figure.value};
    if (!figure.defined) {
        statistic.value = Ratio{};
    } else if (figure.kind == count && figure.value < 1e18) {
        statistic.value = static_cast<std::uint64_t>(figure.value);
    }
    return {std::move(statistic), figure.kind};
}

} // namespace

double load_of(const Place& place, double span) {
    return quotient(place.contents.area(), place.capacity * (span - place.outage.area())) *
           quotient(place.entries + place.waiting().second - place.asked_at_reset, place.entries);
}

double EntityFigures::operator[](std::string_view figure) const {
    const auto found = std::ranges::find(figures, figure, &Figure::name);
    return found == figures.end() ? 0 : found->value;
}

RunSnapshot take_snapshot(const State& state) {
    const double span = state.now() - state.reset_at;
    RunSnapshot census{.clock = state.now(), .relative_clock = span};
    for (std::uint32_t number = 1; number + 1 < state.blocks.size(); ++number) {
        const Block& block = state.blocks[number];
        census.blocks.push_back({block.code, block.total, block.current, block.jumps});
        auto& flows = census.blocks.back().flows;
        flows.insert(flows.begin(), block.onward > 0 ? 1 : 0, {number + 1, block.onward});
    }
    for (const Family family : {Family::facility, Family::storage, Family::queue, Family::chain}) {
        for (const auto& [number, place] : state.places[static_cast<int>(family)].all) {
            if (family != Family::storage || place.capacity > 0) {
                census.entities.push_back(figures_of(place, family, span));
            }
        }
    }
    for (const auto& [number, table] : state.tables.all) {
        census.entities.push_back(figures_of(table));
    }
    add_cells(state.savevalues, Family::savevalue, census);
    add_cells(state.matrices, Family::matrix, census);
    for (const auto& [number, each] : state.switches.all) {
        census.entities.push_back(
            {Family::logic_switch,
             title_of(each),
             {{"", "value", "1 if the switch is set at the end", count, each.values[0]},
              retries(each)}});
    }
    for (std::size_t number = 1; number < state.streams.size(); ++number) {
        if (const auto& stream = state.streams[number]) {
            census.entities.push_back(
                {Family::stream,
                 std::to_string(number),
                 {{"draws", "numbers", "the numbers drawn from the stream since it was seeded",
                   count, static_cast<double>(stream->draws())}}});
        }
    }
    return census;
}

bool RunSnapshot::has_unmeasured() const {
    std::map<Family, std::size_t> seen;
    return std::ranges::any_of(
        entities, [&](const EntityFigures& each) { return ++seen[each.family] > most_measured; });
}

std::vector<Measured> RunSnapshot::measured() const {
    constexpr std::size_t most_named_cells = 100;
    std::vector<Measured> all{
        measure("clock", {"", "time", "the clock at the end of the last START", real, clock}),
        measure("relative_clock",
                {"", "time", "the time since the last RESET", real, relative_clock})};
    std::map<Family, std::size_t> seen;
    for (const EntityFigures& entity : entities) {
        if (++seen[entity.family] > most_measured) {
            continue;
        }
        const std::string prefix =
            fmt::format("{}.{}", name_of(entity.family), lower_case(entity.name));
        for (const Figure& figure : entity.figures) {
            if (figure.kind != detail) {
                all.push_back(
                    measure(figure.name.empty() ? prefix : prefix + "." + std::string(figure.name),
                            figure));
            }
        }
        if (entity.family == Family::matrix && entity.cells.size() <= most_named_cells) {
            const auto columns = static_cast<std::size_t>(entity["columns"]);
            for (std::size_t i = 0; i < entity.cells.size(); ++i) {
                all.push_back(measure(
                    fmt::format("{}.{}.{}", prefix, i / columns + 1, i % columns + 1),
                    {"", "value", "the cell's value at the end", signed_, entity.cells[i]}));
            }
        }
    }
    double entries = 0;
    for (const BlockFigures& block : blocks) {
        entries += static_cast<double>(block.total);
        if (!block.code->label.empty() && ++seen[Family::block] <= most_measured) {
            all.push_back(measure("block." + lower_case(block.code->label) + ".entries",
                                  {"", "transactions", "the number of entries into the block",
                                   count, static_cast<double>(block.total)}));
        }
    }
    all.push_back(measure(
        "block_entries", {"", "entries", "the number of entries into all blocks", count, entries}));
    // The statistics that a user most likely wants come first, for tables that show only the first
    // few.
    for (const char* ending : {".utilization", ".mean", ".avg_time"}) {
        const auto lead = std::ranges::find_if(all, [&](const Measured& each) {
            const std::string& name = each.statistic.name;
            return name.ends_with(ending) &&
                   (!name.ends_with("time") || name.starts_with("queue."));
        });
        if (lead != all.end()) {
            std::rotate(all.begin(), lead, lead + 1);
        }
    }
    return all;
}

} // namespace strata::gpss
