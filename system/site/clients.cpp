#include <strata/kernel/special_functions.hpp>
#include <strata/kernel/variates/families.hpp>
#include <strata/queueing/servers.hpp>
#include <strata/system/site/clients.hpp>

#include <fmt/core.h>

#include <numbers>

namespace strata::site {
namespace {

using Kind = LoadConfig::Kind;

constexpr std::size_t hours = 24;
constexpr std::array<const char*, parts> part_words{"at the router",
                                                    "waiting at the web server",
                                                    "computing at the web server",
                                                    "waiting at the application server",
                                                    "computing at the application server",
                                                    "waiting at a data server",
                                                    "computing at a data server",
                                                    "at a disk",
                                                    "before the last try"};

/// The arrival rate has one smooth peak a day, of the shape exp(k cos t). k is chosen to give the
/// configured ratio of the peak to the mean.
Distribution daily_gaps(const LoadConfig& load) {
    constexpr int points = 192;
    const auto height = [&](double steepness, int point) {
        const double angle = 2 * std::numbers::pi * (1.0 * point / points - load.peak_hour / hours);
        return std::exp(steepness * (std::cos(angle) - 1));
    };
    const auto mean = [&](double steepness) {
        double sum = 0;
        for (int point = 0; point < points; ++point) {
            sum += height(steepness, point);
        }
        return sum / points;
    };
    const double steepness = find_root([&](double k) { return mean(k) * load.peak - 1; }, 0, 50);
    std::string times;
    std::string rates;
    for (int point = 0; point < points; ++point) {
        times += fmt::format("{} ", load.day * point / points);
        rates += fmt::format("{} ", load.level * load.peak * height(steepness, point));
    }
    return Distribution::parse(fmt::format("varying([{}], [{}], {})", times, rates, load.day));
}

Distribution gaps_of(const LoadConfig& load) {
    return load.kind == Kind::closed ? load.think
           : load.kind == Kind::daily
               ? daily_gaps(load)
               : Distribution::parse(fmt::format("exponential(rate={})", load.level));
}

} // namespace

Clients::Clients(Model& model, const SiteConfig& site, const Streams& streams,
                 std::function<void(ClientRequest&)> send)
    : model_(model), sim_(model.sim), site_(site), load_(site.load), send_(std::move(send)),
      gaps_(gaps_of(load_), streams("arrivals")), backoff_(load_.backoff, streams("backoff")),
      types_(streams("types")), sessions_(streams("sessions")), present_(sim_),
      by_type_(site.types.size()), by_hour_(load_.kind == Kind::daily ? hours : 0) {
    for (const RequestType& type : site.types) {
        shares_.push_back(type.share + (shares_.empty() ? 0 : shares_.back()));
    }
    if (load_.traffic) {
        replay_.emplace(sim_, load_, streams,
                        [this](const LogReplay::Arrival& arrival) { arrive_from_log(arrival); });
    } else {
        for (std::size_t user = 0; user < (load_.kind == Kind::closed ? sessions() : 1); ++user) {
            sim_.at(gaps_(), call<&Clients::arrive>(*this, user), instant::arrival);
        }
    }
    register_measures(model.measures);
}

std::size_t Clients::sessions() const {
    return replay_                      ? replay_->sessions()
           : load_.kind == Kind::closed ? static_cast<std::size_t>(load_.level)
                                        : load_.sessions;
}

ClientRequest& Clients::new_request(std::uint64_t session) {
    ClientRequest& request = requests_.acquire();
    request = {.first_sent = sim_.now(),
               .type = static_cast<std::uint32_t>(families::invert(shares_, types_.uniform())),
               .session = static_cast<std::uint32_t>(session),
               .new_session = sessions_.uniform() * load_.session_length < 1,
               .clients = this};
    return request;
}

void Clients::arrive(std::uint64_t user) {
    ClientRequest& request = new_request(user);
    if (load_.kind != Kind::closed) {
        // A new session takes the place of an open session, so each session lasts the given length
        // on average.
        request.session = static_cast<std::uint32_t>(sessions_.below(load_.sessions));
        sim_.at(sim_.now() + gaps_(), call<&Clients::arrive>(*this), instant::arrival);
    }
    begin(request);
}

void Clients::arrive_from_log(const LogReplay::Arrival& arrival) {
    ClientRequest& request = new_request(arrival.session);
    request.logged = arrival.request;
    request.is_copy = arrival.is_copy;
    request.new_session = request.logged->starts_visit;
    if (const std::uint32_t matched = load_.traffic->type_of_path[request.logged->object];
        matched < shares_.size()) {
        request.type = matched;
    }
    begin(request);
}

void Clients::begin(ClientRequest& request) {
    ++arrivals_;
    present_.add(1);
    try_once(request);
}

void Clients::try_once(ClientRequest& request) {
    ++tries_;
    request.last_sent = sim_.now();
    if (load_.timeout != forever) {
        const auto give_up = [](void* object, std::uint64_t /*unused*/) {
            ClientRequest& late = *static_cast<ClientRequest*>(object);
            *late.try_link = nullptr;
            ++late.clients->timeouts_;
            late.clients->retry_or_fail(late);
        };
        request.timeout =
            sim_.at(sim_.now() + load_.timeout, {give_up, &request}, instant::patience_ends);
    }
    send_(request);
}

void Clients::refuse(ClientRequest& request) {
    sim_.cancel(request.timeout);
    ++refusals_;
    retry_or_fail(request);
}

void Clients::retry_or_fail(ClientRequest& request) {
    if (request.retries++ == load_.retries) {
        ++failures_;
        end(request);
        return;
    }
    const auto again = [](void* object, std::uint64_t /*unused*/) {
        static_cast<ClientRequest*>(object)->clients->try_once(
            *static_cast<ClientRequest*>(object));
    };
    request.new_session = false;
    sim_.at(sim_.now() + backoff_(), {again, &request}, instant::arrival);
}

void Clients::answer(ClientRequest& request, const std::array<Time, parts>& spent) {
    sim_.cancel(request.timeout);
    const Time response = sim_.now() - request.first_sent;
    responses_.add(response);
    response_histogram_.add(response);
    by_type_[request.type].add(response);
    if (!by_hour_.empty()) {
        by_hour_[static_cast<std::size_t>(request.first_sent / load_.day * hours) % hours].add(
            response);
    }
    std::transform(spent.begin(), spent.end(), spent_.begin(), spent_.begin(), std::plus());
    spent_[in_retries] += request.last_sent - request.first_sent;
    end(request);
}

void Clients::end(ClientRequest& request) {
    ++model_.finished;
    present_.add(-1);
    if (load_.kind == Kind::closed) {
        sim_.at(sim_.now() + gaps_(), call<&Clients::arrive>(*this, request.session),
                instant::arrival);
    }
    requests_.release(request);
}

void Clients::register_measures(Measures& measures) const {
    const Label response{"response", "s", "time from an answered request's first try to its reply"};
    const Measures::Total answered = [this] { return static_cast<double>(responses_.count()); };
    measures.summary(response, responses_);
    measures.quantiles(response, response_histogram_);
    measures.mean({"throughput", "requests/s", "requests answered per second"}, answered,
                  measures.time());
    measures.mean(
        {"in_system.mean", "requests", "mean number of requests whose clients are waiting"},
        present_);
    measures.share({"loss_probability", "share", "share of requests that failed on every try"},
                   Measures::of(failures_), Measures::of(model_.finished));
    measures.count({"arrivals", "requests", "requests that arrived in the whole run"},
                   Measures::of(arrivals_));
    measures.count({"completions", "requests", "requests that were answered"}, answered);
    measures.count({"losses", "requests", "requests that failed on every try"},
                   Measures::of(failures_));
    measures.count({"unfinished", "requests", "requests still waiting at the end"},
                   [this] { return present_.value(); });
    measures.count(
        {"timeouts", "tries", "tries that a client abandoned; the site still does their work"},
        Measures::of(timeouts_));
    measures.count({"refusals", "tries", "tries that a full backlog refused"},
                   Measures::of(refusals_));
    measures.count({"retries", "tries", "tries after a request's first"},
                   [this] { return static_cast<double>(tries_ - arrivals_); });
    for (std::size_t part = 0; part < parts; ++part) {
        measures.mean({std::string("time.") + part_names[part], "s",
                       std::string("the part of the mean response time spent ") + part_words[part]},
                      Measures::of(spent_[part]), answered);
    }
    for (std::size_t type = 0; type < by_type_.size(); ++type) {
        measures.mean({"request." + site_.types[type].name + ".response.mean", "s",
                       "mean response time of requests of this type"},
                      by_type_[type]);
    }
    for (std::size_t hour = 0; hour < by_hour_.size(); ++hour) {
        const std::string name = "hour." + std::to_string(hour);
        measures.mean({name + ".response.mean", "s",
                       "mean response time of the requests that came in this hour"},
                      by_hour_[hour]);
        measures.count({name + ".completions", "requests",
                        "requests that came in this hour and were answered"},
                       [this, hour] { return static_cast<double>(by_hour_[hour].count()); });
    }
}

} // namespace strata::site
