/// Entities, which exchange messages over channels and nest into compound ones.
#pragma once

#include <strata/kernel/simulation.hpp>

#include <any>
#include <string>

namespace strata {

class Entity;

struct Message {
    std::any content;
    double size = 0; ///< in the unit of the channels' rates
    Time sent = 0;   ///< set by `send`
};

/// A message takes `size / rate` to be put on the channel, after those before it, and then `delay`.
struct Channel {
    Time delay = 0;
    double rate = forever;
};

/// Where messages leave or reach an entity. A message that reaches a gate with a channel out of it
/// goes on, which is how a compound entity's gates lead to those of its parts.
class Gate {
public:
    Gate(Entity& owner, std::string name) : owner_(owner), name_(std::move(name)) {}
    Gate(const Gate&) = delete;
    Gate& operator=(const Gate&) = delete;

    /// The gate's full name, such as "shop.till.in".
    std::string path() const;

    /// One channel leads out of a gate, and any number into it. Throws `Error` for a second one, or
    /// for a ring of gates.
    void connect(Gate& to, Channel channel = {});

    /// Throws `Error` if no channel leads out.
    void send(Message message);

    /// The time at which the channel will have sent all the messages that it was given.
    Time busy_until() const { return busy_until_; }

private:
    void pass(Message message);

    Entity& owner_;
    std::string name_;
    Gate* to_ = nullptr;
    Channel channel_;
    Time busy_until_ = 0;
};

/// The base of a model's parts. A derived class has its gates and inner entities as members. An
/// entity must outlive the run.
class Entity {
public:
    Entity(Simulation& sim, std::string name);
    /// Makes an entity that is a part of `whole`.
    Entity(Entity& whole, const std::string& name);
    Entity(const Entity&) = delete;
    Entity& operator=(const Entity&) = delete;
    virtual ~Entity() = default;

    /// The entity's full name, such as "shop.till".
    const std::string& path() const { return path_; }
    Simulation& sim() const { return sim_; }

protected:
    /// This is called before any other event of the instant at which the entity was made. A
    /// compound entity starts before its parts.
    virtual void on_start() {}
    /// Receives a message. Unless it is overridden, it throws `Error`.
    virtual void on_message(Message& message, const Gate& gate);
    /// This is called by `Simulation::finish`. The parts of a compound entity finish before it
    /// does.
    virtual void on_finish() {}

    /// A timer: the message comes back through the gate `self`.
    Event send_self(Time delay, Message message = {});

    const Gate self{*this, "self"};

private:
    friend class Gate;

    Simulation& sim_;
    std::string path_;
};

} // namespace strata
