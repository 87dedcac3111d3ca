#include <strata/kernel/quantity.hpp>
#include <strata/system/site/site.hpp>

#include <fmt/core.h>

namespace strata::site {

Site::Site(const SiteConfig& config, const Streams& streams, const Control& control)
    : config_(config), interrupt_(control.interrupt),
      clients_(*this, config, streams,
               [this](ClientRequest& client_request) { receive(client_request); }),
      router_(sim, config.router, streams, router_program_),
      web_(sim, config.web, streams, web_program_), app_(sim, config.app, streams, app_program_),
      data_(sim, config.data, streams, data_program_), sessions_(clients_.sessions()),
      new_session_(config.new_session.time, streams("router.new_session")),
      ongoing_session_(config.ongoing_session.time, streams("router.ongoing_session")),
      accept_(config.accept.time, streams("web.accept")),
      reply_(config.reply.time, streams("web.reply")),
      lookup_(config.store.lookup.time, streams("data.lookup")),
      placement_(streams("data.placement")), hits_(streams("data.hits")),
      most_in_flight_(config.most_present +
                      (config.load.kind == LoadConfig::Kind::closed ? sessions_.size() : 0)) {
    if (config.store.popularity) {
        popularity_.emplace(*config.store.popularity, streams("data.objects"));
    }
    for (const RequestType& type : config.types) {
        std::vector<Burst>& bursts = bursts_.emplace_back();
        for (const RequestType::Burst& burst : type.bursts) {
            const std::string name = fmt::format("{}.{}.", type.name, bursts.size() + 1);
            bursts.push_back({{burst.compute.time, streams(name + "compute")},
                              {burst.queries, streams(name + "queries")}});
        }
    }
    while (stores_.size() < config.data.servers) {
        stores_.emplace_back(sim, config.store);
    }
    register_measures();
}

void Site::count_in_flight() {
    if (std::max(++in_flight_, clients_.waiting()) > most_in_flight_ && ending.empty())
        [[unlikely]] {
        end(fmt::format("the run was stopped at {:.6g} s, when what is in flight had grown to the "
                        "limit of {} (run.most_present)",
                        sim.now(), format_count(config_.most_present)));
    }
}

void Site::receive(ClientRequest& client_request) {
    count_in_flight();
    Request& request = requests_.acquire();
    request.client_request = &client_request;
    client_request.try_link = &request.client_request;
    request.logged = client_request.logged;
    request.type = client_request.type;
    request.session = client_request.session;
    // Copies of logged requests begin sessions only as often as the logged ones do.
    request.new_session = client_request.new_session ||
                          (sessions_[client_request.session] == nullptr && !client_request.is_copy);
    request.refused = request.replying = false;
    request.burst = request.queries_sent = 0;
    request.front.request = request.app.request = &request;
    request.spent = {};
    router_[0].accept(request.front);
}

void Site::start_switching(RequestThread& thread) {
    thread.server->compute(thread,
                           thread.request->new_session ? new_session_() : ongoing_session_());
}

void Site::switched(RequestThread& thread) {
    Request& request = *thread.request;
    thread.server->finish(thread);
    request.spent[at_router] = sim.now() - thread.entered;
    Server*& server = sessions_[request.session];
    new_sessions_ += request.new_session ? 1 : 0;
    if (request.new_session || server == nullptr) {
        server = &web_.pick();
    }
    if (!server->accept(thread)) {
        request.refused = true;
        end_try(request);
    }
}

void Site::start_accepting(RequestThread& thread) {
    thread.server->compute(thread, accept_());
}

void Site::web_computed(RequestThread& thread) {
    Request& request = *thread.request;
    if (request.replying) {
        thread.server->finish(thread);
        request.spent[web_queue] = thread.queued(sim.now());
        request.spent[web_compute] = thread.computed;
        end_try(request);
    } else if (bursts_[request.type].empty()) {
        reply(request);
    } else {
        thread.server->suspend(thread);
        if (!app_.pick().accept(request.app)) {
            request.refused = true;
            reply(request);
        }
    }
}

void Site::start_burst(RequestThread& thread) {
    const Request& request = *thread.request;
    thread.server->compute(thread, bursts_[request.type][request.burst].compute());
}

/// A burst's queries go to neighbouring data servers, so that they run side by side.
void Site::burst_computed(RequestThread& thread) {
    constexpr double most_queries = 10'000;
    Request& request = *thread.request;
    const auto count = static_cast<std::uint32_t>(
        std::min(most_queries, bursts_[request.type][request.burst].queries() + 0.5));
    if (count > 0) {
        thread.server->suspend(thread);
        const std::size_t first = request.logged != nullptr
                                      ? request.logged->object + request.queries_sent
                                      : placement_.below(stores_.size());
        // The extra count keeps a query that takes no time from ending the burst early.
        request.queries_out = count + 1;
        for (std::size_t i = 0; i < count; ++i) {
            send_query(request, (first + i) % stores_.size());
        }
        if (--request.queries_out > 0) {
            return;
        }
    }
    queries_returned(request);
}

/// A logged request's first query is for its own object, and each later query is for a further
/// object that belongs to that path.
void Site::send_query(Request& request, std::size_t server) {
    count_in_flight();
    Query& query = queries_.acquire();
    query.request = &request;
    query.site = this;
    query.bytes = config_.store.object_size;
    if (request.logged != nullptr) {
        query.object = std::uint64_t{request.queries_sent} << 32 | request.logged->object;
        query.bytes = request.queries_sent == 0 && request.logged->bytes > 0 ? request.logged->bytes
                                                                             : query.bytes;
    } else {
        query.object = popularity_ ? static_cast<std::uint64_t>((*popularity_)())
                                   : placement_.below(std::size_t{1} << 40);
    }
    ++request.queries_sent;
    if (!data_[server].accept(query)) {
        request.refused = true;
        --request.queries_out;
        --in_flight_;
        queries_.release(query);
    }
}

void Site::start_lookup(RequestThread& thread) {
    thread.server->compute(thread, lookup_());
}

void Site::looked_up(RequestThread& thread) {
    auto& query = static_cast<Query&>(thread);
    DataStore& store = stores_[thread.server->number()];
    const DataConfig& data = config_.store;
    const bool write = data.writes > 0 && hits_.uniform() < data.writes;
    store.reads += write ? 0 : 1;
    if (!write &&
        (data.cache_size > 0 ? store.cache.holds(query.object) : hits_.uniform() < data.hit_rate)) {
        ++store.hits;
        answer_query(query);
        return;
    }
    // An object lies in one piece, at a place that its number decides.
    constexpr std::uint64_t most_sectors = 1 << 24;
    const std::uint64_t blocks = store.disk->blocks();
    const std::uint64_t sectors =
        std::min({(query.bytes + sector_bytes - 1) / sector_bytes, blocks, most_sectors});
    const std::uint64_t block = Random(query.object, "").below(blocks - sectors + 1) / 8 * 8;
    const auto done = [](void* object, std::uint64_t /*unused*/) {
        static_cast<Query*>(object)->site->disk_done(*static_cast<Query*>(object));
    };
    ++store.disk_arrivals;
    thread.server->suspend(thread);
    store.disk->submit({block, static_cast<std::uint32_t>(sectors), write, {done, &query}});
}

void Site::disk_done(Query& query) {
    DataStore& store = stores_[query.server->number()];
    store.disk_response_times.add(sim.now() - query.suspended_at);
    store.cache.fill(query.object, query.bytes);
    answer_query(query);
    // A scheduler that searches a long queue makes events too slow to wait for the kernel's check.
    if (interrupt_ != nullptr && *interrupt_) {
        end();
    }
}

void Site::answer_query(Query& query) {
    Request& request = *query.request;
    query.server->finish(query);
    const bool last = --request.queries_out == 0;
    if (last) {
        request.spent[data_queue] += query.queued(sim.now());
        request.spent[data_compute] += query.computed;
        request.spent[at_disk] += query.suspended_time;
    }
    --in_flight_;
    queries_.release(query);
    if (last) {
        queries_returned(request);
    }
}

void Site::queries_returned(Request& request) {
    RequestThread& thread = request.app;
    if (++request.burst < bursts_[request.type].size() && !request.refused) {
        start_burst(thread);
        return;
    }
    thread.server->finish(thread);
    request.spent[app_queue] = thread.queued(sim.now());
    request.spent[app_compute] = thread.computed;
    reply(request);
}

void Site::reply(Request& request) {
    request.replying = true;
    request.front.server->compute(request.front, reply_());
}

void Site::end_try(Request& request) {
    served_tries_ += request.refused ? 0 : 1;
    if (request.client_request != nullptr) {
        request.refused ? clients_.refuse(*request.client_request)
                        : clients_.answer(*request.client_request, request.spent);
    }
    --in_flight_;
    requests_.release(request);
}

} // namespace strata::site
