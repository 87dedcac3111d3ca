/// A first-in, first-out buffer of items between processes.
#pragma once

#include <strata/kernel/process/process.hpp>

#include <deque>

namespace strata {

/// With a capacity of 0, an item passes only directly from a waiting putter to a getter, or the
/// other way round.
template <class Item>
class Store {
public:
    /// Awaiting a put gives false, and drops the item, after a time-out.
    class [[nodiscard]] Put final : public Impatient<Put> {
    public:
        Put(Store& store, Item item) : store_(store), item_(std::move(item)) {}

        bool await_suspend(Process::Frame frame) {
            if (!this->begin(frame) || store_.take_in(item_)) {
                return false;
            }
            store_.putters_.push_back(*this);
            return this->suspend();
        }
        bool await_resume() const { return this->finish(); }

    private:
        friend class Store;
        Store& store_;
        Item item_;
    };

    /// Awaiting a get gives the item, or nothing after a time-out.
    class [[nodiscard]] Get final : public Impatient<Get> {
    public:
        explicit Get(Store& store) : store_(store) {}

        bool await_suspend(Process::Frame frame) {
            if (!this->begin(frame)) {
                return false;
            }
            item_ = store_.try_get();
            if (item_) {
                return false;
            }
            store_.getters_.push_back(*this);
            return this->suspend();
        }
        std::optional<Item> await_resume() {
            this->finish();
            return std::move(item_);
        }

    private:
        friend class Store;
        Store& store_;
        std::optional<Item> item_;
    };

    explicit Store(std::size_t capacity = std::numeric_limits<std::size_t>::max())
        : capacity_(capacity) {}

    Put put(Item item) { return {*this, std::move(item)}; }
    Get get() { return Get(*this); }

    /// `try_put` and `try_get` never wait, so events and entities can use them too.
    bool try_put(Item item) { return take_in(item); }
    std::optional<Item> try_get() {
        if (!putters_.empty()) {
            items_.push_back(std::move(putters_.front().item_));
            putters_.front().grant();
        }
        if (items_.empty()) {
            return std::nullopt;
        }
        std::optional<Item> item = std::move(items_.front());
        items_.pop_front();
        return item;
    }

    std::size_t size() const { return items_.size(); }

private:
    bool take_in(Item& item) {
        if (!getters_.empty()) {
            getters_.front().item_ = std::move(item);
            getters_.front().grant();
        } else if (items_.size() < capacity_) {
            items_.push_back(std::move(item));
        } else {
            return false;
        }
        return true;
    }

    std::size_t capacity_;
    std::deque<Item> items_;
    Chain<Put> putters_;
    Chain<Get> getters_;
};

} // namespace strata
