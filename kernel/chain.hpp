/// A list whose members carry their own links, so that joining and leaving allocate nothing.
#pragma once

namespace strata {

/// A member leaves its chain when it is destroyed, and a moved one takes over its source's place.
class ChainLink {
public:
    ChainLink() = default;
    ChainLink(ChainLink&& other) noexcept { *this = static_cast<ChainLink&&>(other); }
    ChainLink& operator=(ChainLink&& other) noexcept {
        unlink();
        if (other.linked()) {
            link_before(other);
            other.unlink();
        }
        return *this;
    }
    ~ChainLink() { unlink(); }

    bool linked() const { return next_ != this; }

    void link_before(ChainLink& other) {
        next_ = &other;
        previous_ = other.previous_;
        previous_->next_ = other.previous_ = this;
    }

    void unlink() {
        previous_->next_ = next_;
        next_->previous_ = previous_;
        previous_ = next_ = this;
    }

private:
    template <class Member>
    friend class Chain;

    ChainLink* previous_ = this;
    ChainLink* next_ = this;
};

/// `Member` derives from `ChainLink`. The chain and its members may be destroyed in any order.
template <class Member>
class Chain {
public:
    Chain() = default;
    Chain(const Chain&) = delete;
    Chain& operator=(const Chain&) = delete;
    ~Chain() {
        while (!empty()) {
            ends_.next_->unlink();
        }
    }

    bool empty() const { return !ends_.linked(); }
    Member& front() const { return static_cast<Member&>(*ends_.next_); }
    Member& back() const { return static_cast<Member&>(*ends_.previous_); }

    void push_back(Member& member) { member.link_before(ends_); }

    /// Inserts `member` behind every member whose `priority()` is the same or lower.
    void insert_by_priority(Member& member) {
        ChainLink* place = &ends_;
        while (place->previous_ != &ends_ &&
               static_cast<Member*>(place->previous_)->priority() > member.priority()) {
            place = place->previous_;
        }
        member.link_before(*place);
    }

private:
    ChainLink ends_;
};

} // namespace strata
