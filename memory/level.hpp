/// A level of the timed hierarchy as the one above sees it: a cache, a TLB, DRAM or a fixed delay.
#pragma once

#include <strata/kernel/clock.hpp>
#include <strata/memory/access_kind.hpp>
#include <strata/traces/records.hpp>

namespace strata {

/// A level's place in `Hierarchy::level_names()`.
using LevelId = std::uint8_t;

/// What `Level::access` returns when the answer will come through `Client::on_reply`.
inline constexpr Tick pending = never;

class Client {
public:
    virtual ~Client() = default;

    /// The data, which was found in `source`, arrives at `ready`: now or later. The client must not
    /// access the calling level from here.
    virtual void on_reply(std::uint32_t tag, Tick ready, LevelId source) = 0;

    /// An exclusive level calls this before its reply, if the line that it gives up is dirty.
    virtual void on_dirty(std::uint32_t /*tag*/) {}
};

struct Request {
    Address address = 0;
    Address instruction = 0;  ///< the PC of the instruction that caused the request
    Client* client = nullptr; ///< null if nothing waits for the answer
    std::uint32_t tag = 0;    ///< the client's own name for the request
    AccessKind kind = AccessKind::load;
    std::uint8_t core = 0;
    std::uint16_t address_space = 0;

    /// The usual name for `instruction`.
    Address pc() const { return instruction; }

    void reply(Tick ready, LevelId source) const {
        if (client != nullptr) {
            client->on_reply(tag, ready, source);
        }
    }
};

class Level {
public:
    explicit Level(LevelId id) : id_(id) {}
    Level(const Level&) = delete;
    Level& operator=(const Level&) = delete;
    virtual ~Level() = default;

    LevelId id() const { return id_; }

    /// Starts `request` at the kernel's present time. Returns the cycle in which the data arrives,
    /// or `pending`. A victim needs no answer, so for a victim the result has no meaning.
    virtual Tick access(const Request& request) = 0;

    /// Leaves the contents as `access` would, in no time and with no statistics. Returns whether
    /// an exclusive level gave up a dirty line.
    virtual bool warm(const Request& /*request*/) { return false; }

    /// Whether the level's input queue has room. A sender that can wait does so while the queue is
    /// full.
    virtual bool has_room() const { return true; }

private:
    LevelId id_;
};

} // namespace strata
