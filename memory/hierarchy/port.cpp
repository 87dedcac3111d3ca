#include <strata/memory/hierarchy/port.hpp>

namespace strata {

Tick Port::access_through_tlb(AccessKind kind, Address address, Address pc, PortClient* client,
                              std::uint32_t tag) {
    if (!translate_at_once(address)) {
        translate({address, pc, client, tag, kind, core_, space_});
        return pending;
    }
    tlb_->count_hit();
    return access_physical(kind, address, pc, client, tag);
}

Tick Port::access_first(AccessKind kind, Address address, Address pc, PortClient* client,
                        std::uint32_t tag) {
    const Request request{address, pc, client, tag, kind, core_, space_};
    return cache_ != nullptr ? cache_->access(request) : first_.access(request);
}

bool Port::find_page(Address address, CachedTranslation& recent) {
    const Place place = tlb_->tags().find(tlb_->geometry().block_of(address));
    if (place.hit()) {
        recent = {place, address ^ table_->translate(address, space_)};
    }
    return place.hit();
}

void Port::translate(const Request& request) {
    const std::uint32_t index = waiting_.acquire();
    waiting_[index] = request;
    ++translating_;
    Request look_up = request;
    look_up.client = this;
    look_up.tag = index;
    look_up.kind = AccessKind::load;
    if (const Tick ready = tlb_->access(look_up); ready != pending) {
        on_reply(index, ready, tlb_->id());
    }
}

void Port::on_reply(std::uint32_t index, Tick ready, LevelId /*source*/) {
    events_.schedule(ready, call<&Port::resume>(*this, index));
}

void Port::resume(std::uint64_t index) {
    Request request = waiting_[index];
    waiting_.release(index);
    --translating_;
    request.address = table_->translate(request.address, request.address_space);
    if (request.client != nullptr) {
        static_cast<PortClient*>(request.client)->on_translated(request.tag);
    }
    if (const Tick ready = first_.access(request); ready != pending) {
        request.reply(ready, first_.id());
    }
}

} // namespace strata
