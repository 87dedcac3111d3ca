#include <strata/kernel/quantity.hpp>
#include <strata/system/disk/synthetic_load.hpp>

#include <fmt/core.h>

namespace strata::disk {
namespace {

constexpr double most_sectors = 1 << 21;
/// Beyond this many seconds, a double no longer tells one sector of a track from the next.
constexpr Time latest = 1e9;

} // namespace

SyntheticSpec SyntheticSpec::read(ModelSource& source) {
    Parameters& parameters = source.parameters;
    const auto parse = [&](const std::string& text) {
        return Distribution::parse_time(text, source.column_reader());
    };
    const auto parse_any = [&](const std::string& text) {
        return text.empty() ? std::nullopt : std::optional(parse(text));
    };
    SyntheticSpec spec;
    const double rate = parameters.real("load.arrival_rate", 0, 0, 1e9,
                                        "the rate of Poisson arrivals, per second; 0 for none");
    const auto gap = parameters.parsed(
        "load.interarrival", "",
        "in place of a rate: the distribution of the time between arrivals", parse_any);
    spec.population = parameters.count(
        "load.population", 0, {0, 100'000},
        "in place of arrivals: the number of users, each with one request at a time");
    spec.gap = parameters.parsed("load.think", "0",
                                 "the time from the end of a user's request to the next", parse);
    if (rate > 0 && gap) {
        parameters.refuse("load.interarrival", "and load.arrival_rate both give the arrivals; set "
                                               "load.arrival_rate = 0");
    }
    if (rate > 0 || gap) {
        if (spec.population > 0) {
            parameters.refuse(
                "load.population",
                "is a closed load, but there are open arrivals too; keep one, and set "
                "the other to 0",
                {"load.arrival_rate", "load.interarrival"});
        }
        spec.gap =
            gap ? *gap : parse(fmt::format("exponential(mean={})", std::min(1 / rate, 1e30)));
    } else if (spec.population == 0 && parameters.peek("load.trace").empty()) {
        parameters.refuse("load.arrival_rate", "leaves the disk with no load; set it, "
                                               "load.interarrival, load.population or load.trace");
    }
    spec.sectors = parameters.parsed(
        "load.sectors", "8", "the distribution of a request's size in sectors, rounded up", parse);
    if (spec.sectors.mean > most_sectors ||
        (spec.sectors.is_constant() && spec.sectors.mean == 0)) {
        parameters.refuse("load.sectors", "is not from 1 sector to 1 GiB");
    }
    spec.reads = parameters.real("load.reads", 1, 0, 1, "the share of requests that read");
    spec.sequential =
        parameters.real("load.sequential", 0, 0, 1,
                        "the share of requests that start where the previous one ended");
    spec.span =
        parameters.real("load.span", 1, 0, 1,
                        "the share of the disk, from its start, on which random requests fall");
    spec.block = parameters.parsed(
        "load.block", "", "in place of a span: the distribution of a random request's first block",
        parse_any);
    return spec;
}

SyntheticLoad::SyntheticLoad(const SyntheticSpec& spec, const StorageConfig& storage,
                             std::uint64_t most_present, const Streams& streams,
                             RequestObserver observer, const Control& control)
    : LoadDriver(storage, most_present, std::move(observer), control), spec_(spec),
      gap_(spec.gap, streams("arrivals")), sectors_(spec.sectors, streams("sectors")),
      places_(streams("places")), kinds_(streams("kinds")) {
    if (spec.block) {
        block_.emplace(*spec.block, streams("blocks"));
    }
    for (std::uint32_t i = 0; i < std::max(1U, spec.population); ++i) {
        schedule_arrival();
    }
}

void SyntheticLoad::schedule_arrival() {
    if (const Time time = sim.after(gap_()); time <= latest) {
        sim.at(time, call<&SyntheticLoad::arrive>(*this));
    } else if (time != forever) {
        ending = "the load ended after 30 years, beyond which the clock is too coarse for a disk";
    }
}

void SyntheticLoad::arrive() {
    const double size = std::max(1.0, std::ceil(sectors_()));
    const bool follows = kinds_.uniform() < spec_.sequential;
    const double drawn = block_ && !follows ? std::floor((*block_)()) : 0;
    if (size == forever || drawn == forever) { // a list has run out
        return;
    }
    const auto capacity = static_cast<double>(blocks());
    if (size > std::min(most_sectors, capacity)) {
        throw Error(fmt::format("load.sectors gave {:g}, which is more than the disk's {} blocks "
                                "or the limit of 1 GiB; ask for smaller sizes",
                                size, format_count(blocks())));
    }
    if (drawn + size > capacity) {
        throw Error(
            fmt::format("load.block gave {:.0f}, from which {:.0f} sectors reach past the end "
                        "of the disk's {} blocks; lower it, or use a larger drive",
                        drawn, size, format_count(blocks())));
    }
    const auto sectors = static_cast<std::uint32_t>(size);
    auto block = static_cast<std::uint64_t>(drawn);
    if (follows) {
        block = next_block_ + sectors <= blocks() ? next_block_ : 0;
    } else if (!block_) {
        // A request is aligned to its size, as a file system's is.
        const auto places = static_cast<std::size_t>(std::max(1.0, spec_.span * capacity / size));
        block = places_.below(places) * sectors;
    }
    next_block_ = block + sectors;
    issue({.block = block, .sectors = sectors, .write = kinds_.uniform() >= spec_.reads});
    if (spec_.population == 0) {
        schedule_arrival();
    }
}

void SyntheticLoad::completed(const IssuedRequest& /*request*/, Time /*response*/) {
    if (spec_.population > 0) {
        schedule_arrival();
    }
}

std::string SyntheticLoad::overload() const {
    // A stable queue stays far shorter than the standard deviation of the number of arrivals.
    const auto waiting = static_cast<double>(present());
    const auto served = static_cast<double>(finished);
    if (std::string text = LoadDriver::overload();
        !text.empty() || spec_.population > 0 || waiting < 100 + 3 * std::sqrt(served)) {
        return text;
    }
    return fmt::format(
        "the disk is overloaded: it served {:.4g} requests a second of {:.4g}, so its "
        "queue grows and there is no steady state; lighten the load, or add drives",
        served / sim.now(), (served + waiting) / sim.now());
}

} // namespace strata::disk
