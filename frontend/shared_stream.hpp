/// One reading of a stream that feeds several simulations, each on a thread of its own.
#pragma once

#include <strata/frontend/seeking_replay.hpp>

#include <array>
#include <deque>
#include <functional>

namespace strata {

/// Limits how many threads compute at once. A reader of a `SharedStream` holds one permit. It
/// is a counting semaphore; GCC 12's own can lose a wake-up (GCC bug 104928).
class Permits {
public:
    explicit Permits(std::size_t count) : free_(count) {}

    void acquire();
    void release();

private:
    std::mutex mutex_;
    std::condition_variable freed_;
    std::size_t free_;
};

/// Every reader gets the batches that it would get alone, so the source may be a pipe or a running
/// program. The reader that is ahead fetches them into a small ring, and waits when that is full,
/// so all keep pace with the slowest. Any reader may stop early. Those that seek must all do so at
/// the same places. The first exception that leaves a reader ends them all.
class SharedStream {
public:
    struct Options {
        /// Threads meet only between chunks. Longer ones cost less, but read further ahead.
        std::size_t batches_per_chunk = 1;
        Permits* permits = nullptr;                 ///< null for no limit
        const std::atomic<bool>* abandon = nullptr; ///< once true, every reader's stream has ended
    };

    /// The thread that makes it is its first reader, and already holds a permit if there are any.
    SharedStream(FrontEnd& source, const Options& options);
    SharedStream(const SharedStream&) = delete;
    SharedStream& operator=(const SharedStream&) = delete;
    /// Without `finish`, it ends the other readers at their next chunk.
    ~SharedStream();

    /// Runs `read` on a new thread. All are added before the first reader asks for anything.
    void add_reader(std::function<void(SeekingFrontEnd&)> read);

    SeekingFrontEnd& first_reader() { return readers_.front(); }

    /// The first reader wants no more. Waits for the others, and throws the first exception.
    void finish();

private:
    static constexpr std::uint64_t gone = ~std::uint64_t{0};

    struct Chunk {
        struct Copy {
            std::vector<Instruction> instructions;
            std::vector<Reference> references;
            std::vector<Address> origins;
        };

        std::vector<Copy> copies;
        std::vector<Records> batches;
    };

    class Reader final : public SeekingFrontEnd {
    public:
        explicit Reader(SharedStream& stream) : stream_(stream) {}

        StreamTraits traits() const override { return stream_.traits_; }
        /// A fault of the source is thrown only once all that came before it has been returned.
        Records next() override;
        std::optional<std::uint64_t> seek(std::uint64_t position) override;

    private:
        friend class SharedStream;

        SharedStream& stream_;
        std::uint64_t next_chunk_ = 0;
        std::uint64_t held_chunk_ = 0;     // the ring keeps this chunk and all later ones
        std::span<const Records> batches_; // what is left of that chunk
    };

    using Lock = std::unique_lock<std::mutex>;

    std::span<const Records> take_chunk(Reader& reader);
    void fill_chunk(Lock& lock);
    void hold(Reader& reader, std::uint64_t chunk);
    void wait(std::condition_variable& change, Lock& lock, const std::function<bool()>& is_over);
    std::optional<std::uint64_t> seek_together(std::uint64_t position);
    void leave(Reader& reader, const std::exception_ptr& failure);
    void join();

    FrontEnd& source_;
    StreamTraits traits_;
    Options options_;
    std::array<Chunk, 4> ring_;

    std::mutex mutex_; // guards all below but `threads_`
    std::condition_variable ring_changed_;
    std::condition_variable seekers_changed_;
    std::deque<Reader> readers_;
    std::size_t active_ = 1;
    std::uint64_t oldest_held_ = 0;
    std::uint64_t filled_ = 0;
    bool filling_ = false;
    bool ended_ = false;
    std::exception_ptr source_failure_;  // what the source threw after the last chunk
    std::exception_ptr reached_failure_; // the same, once a reader has come to it
    std::exception_ptr failure_;         // a reader's own, which ends the others
    std::size_t seekers_ = 0;
    std::uint64_t seeks_ = 0;
    std::optional<std::uint64_t> sought_;
    std::vector<std::jthread> threads_;
};

/// Holds one of `permits`, unless that is null, for as long as it lives.
class Permit {
public:
    explicit Permit(Permits* permits) : permits_(permits) {
        if (permits_ != nullptr) {
            permits_->acquire();
        }
    }
    Permit(const Permit&) = delete;
    Permit& operator=(const Permit&) = delete;
    ~Permit() {
        if (permits_ != nullptr) {
            permits_->release();
        }
    }

private:
    Permits* permits_;
};

} // namespace strata
