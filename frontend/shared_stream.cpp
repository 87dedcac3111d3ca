#include <strata/frontend/shared_stream.hpp>
#include <strata/kernel/error.hpp>

#include <algorithm>
#include <utility>

namespace strata {

void Permits::acquire() {
    std::unique_lock lock(mutex_);
    freed_.wait(lock, [this] { return free_ > 0; });
    --free_;
}

void Permits::release() {
    const std::lock_guard lock(mutex_);
    ++free_;
    freed_.notify_one();
}

SharedStream::SharedStream(FrontEnd& source, const Options& options)
    : source_(source), traits_(source.traits()), options_(options) {
    readers_.emplace_back(*this);
    for (Chunk& chunk : ring_) {
        chunk.copies.resize(options.batches_per_chunk);
    }
}

SharedStream::~SharedStream() {
    if (!threads_.empty()) {
        leave(readers_.front(), std::make_exception_ptr(Error("the run was given up")));
        join();
    }
}

void SharedStream::add_reader(std::function<void(SeekingFrontEnd&)> read) {
    const std::lock_guard lock(mutex_);
    Reader& reader = readers_.emplace_back(*this);
    try {
        threads_.emplace_back([this, &reader, work = std::move(read)] {
            std::exception_ptr failure;
            try {
                const Permit permit(options_.permits);
                work(reader);
            } catch (...) {
                failure = std::current_exception();
            }
            leave(reader, failure);
        });
    } catch (...) {
        readers_.pop_back(); // no thread could be started
        throw;
    }
    ++active_;
}

void SharedStream::finish() {
    leave(readers_.front(), nullptr);
    join();
    if (failure_) {
        std::rethrow_exception(failure_);
    }
}

/// The first reader gives up its permit while it waits for the others.
void SharedStream::join() {
    if (options_.permits != nullptr) {
        options_.permits->release();
    }
    threads_.clear();
    if (options_.permits != nullptr) {
        options_.permits->acquire();
    }
}

Records SharedStream::Reader::next() {
    if (stream_.options_.abandon != nullptr && *stream_.options_.abandon) {
        return {};
    }
    if (batches_.empty()) {
        batches_ = stream_.take_chunk(*this);
    }
    return batches_.empty() ? Records{} : std::exchange(batches_, batches_.subspan(1)).front();
}

std::optional<std::uint64_t> SharedStream::Reader::seek(std::uint64_t position) {
    return stream_.seek_together(position);
}

std::span<const Records> SharedStream::take_chunk(Reader& reader) {
    Lock lock(mutex_);
    const std::uint64_t wanted = reader.next_chunk_;
    hold(reader, wanted);
    const auto is_settled = [&] { return wanted < filled_ || ended_ || failure_; };
    const auto can_fill = [&] { return !filling_ && filled_ < oldest_held_ + ring_.size(); };
    while (!is_settled()) {
        if (can_fill()) {
            fill_chunk(lock);
        } else {
            wait(ring_changed_, lock, [&] { return is_settled() || can_fill(); });
        }
    }
    if (failure_) {
        std::rethrow_exception(failure_);
    }
    if (wanted < filled_) {
        return ring_[reader.next_chunk_++ % ring_.size()].batches;
    }
    if (source_failure_) {
        reached_failure_ = source_failure_;
        std::rethrow_exception(source_failure_);
    }
    return {};
}

/// The source is read without the lock, so the other readers go on with earlier chunks.
void SharedStream::fill_chunk(Lock& lock) {
    Chunk& chunk = ring_[filled_ % ring_.size()];
    filling_ = true;
    lock.unlock();
    chunk.batches.clear();
    std::exception_ptr failure;
    try {
        for (Chunk::Copy& copy : chunk.copies) {
            const Records records = source_.next();
            if (records.empty()) {
                break;
            }
            copy.instructions.assign(records.instructions.begin(), records.instructions.end());
            copy.references.assign(records.references.begin(), records.references.end());
            copy.origins.assign(records.origins.begin(), records.origins.end());
            chunk.batches.push_back({copy.instructions, copy.references, copy.origins});
        }
    } catch (...) {
        failure = std::current_exception();
    }
    lock.lock();
    filling_ = false;
    source_failure_ = failure;
    ended_ = chunk.batches.size() < chunk.copies.size();
    filled_ += chunk.batches.empty() ? 0 : 1;
    ring_changed_.notify_all();
}

/// Frees the chunks before `chunk`, as far as `reader` is concerned.
void SharedStream::hold(Reader& reader, std::uint64_t chunk) {
    reader.held_chunk_ = chunk;
    const std::uint64_t oldest =
        std::ranges::min_element(readers_, {}, &Reader::held_chunk_)->held_chunk_;
    if (std::exchange(oldest_held_, oldest) != oldest) {
        ring_changed_.notify_one(); // any of those that wait can fill the next chunk
    }
}

/// A thread that waits does not compute, so it lends out its permit.
void SharedStream::wait(std::condition_variable& change, Lock& lock,
                        const std::function<bool()>& is_over) {
    if (options_.permits == nullptr) {
        change.wait(lock, is_over);
        return;
    }
    options_.permits->release();
    change.wait(lock, is_over);
    lock.unlock();
    options_.permits->acquire();
    lock.lock();
}

/// The last reader to arrive seeks for them all.
std::optional<std::uint64_t> SharedStream::seek_together(std::uint64_t position) {
    auto* const seeking = dynamic_cast<SeekingFrontEnd*>(&source_);
    if (seeking == nullptr) {
        return std::nullopt;
    }
    Lock lock(mutex_);
    const std::uint64_t round = seeks_;
    ++seekers_;
    wait(seekers_changed_, lock,
         [&] { return failure_ || seeks_ != round || seekers_ == active_; });
    if (failure_) {
        std::rethrow_exception(failure_);
    }
    if (seeks_ == round) {
        sought_ = seeking->seek(position);
        if (sought_) { // what the ring holds is from before the jump
            for (Reader& reader : readers_) {
                reader.next_chunk_ = filled_;
                reader.batches_ = {};
            }
            ended_ = false;
            source_failure_ = nullptr;
        }
        seekers_ = 0;
        ++seeks_;
        seekers_changed_.notify_all();
    }
    return sought_;
}

/// A fault of the source keeps its own message, whichever reader came to it first.
void SharedStream::leave(Reader& reader, const std::exception_ptr& failure) {
    const std::lock_guard lock(mutex_);
    if (failure && !failure_) {
        failure_ = reached_failure_ ? reached_failure_ : failure;
    }
    active_ -= reader.held_chunk_ == gone ? 0 : 1;
    hold(reader, gone);
    ring_changed_.notify_all();
    seekers_changed_.notify_all();
}

} // namespace strata
