/// Replays a trace, reading ahead on a second thread through a bounded buffer where that pays.
#pragma once

#include <strata/frontend/front_end.hpp>
#include <strata/traces/trace.hpp>

#include <condition_variable>
#include <exception>
#include <mutex>
#include <thread>

namespace strata {

class Replay final : public FrontEnd {
public:
    /// `trace` belongs to the second thread until `next` returns nothing. If `interrupt` is given
    /// and becomes true, the stream ends there, even while it waits on a pipe.
    explicit Replay(Trace& trace, const std::atomic<bool>* interrupt = nullptr);
    Replay(const Replay&) = delete;
    Replay& operator=(const Replay&) = delete;
    ~Replay() override;

    StreamTraits traits() const override { return trace_.traits(); }

    /// A fault in the trace is thrown only once all that came before it has been returned.
    Records next() override;

private:
    struct Slot {
        Batch batch;
        Records records;
    };

    /// Native traces, unpacked references and a RISC-V program's records cost less to make than to
    /// hand between threads.
    static bool reads_inline(Trace& trace);

    Records take_slot();
    void read_ahead();
    bool interrupted() const { return trace_.file().abandoned(); }

    Trace& trace_;
    std::vector<Slot> slots_;
    std::mutex mutex_; // guards all below
    std::condition_variable changed_;
    std::uint64_t filled_ = 0;
    std::uint64_t taken_ = 0;    // slots handed to the caller
    std::uint64_t released_ = 0; // slots that the caller is done with
    bool ended_ = false;
    std::exception_ptr failure_;
    std::thread thread_;
};

} // namespace strata
