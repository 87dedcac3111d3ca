/// Writes a stream of records in one of the formats that Strata can produce.
#pragma once

#include <strata/traces/code_map.hpp>

#include <functional>
#include <set>
#include <string>

namespace strata {

class TraceWriter {
public:
    using Sink = std::function<void(std::string_view bytes)>;

    virtual ~TraceWriter() = default;

    /// A format that has room for them keeps the notes of the instructions that it is given.
    virtual void keep_notes(const CodeMap& /*code*/) {}

    virtual void write(Records records) = 0;
    virtual void finish() {}

    /// What the format could not hold of the records so far, each as a phrase.
    const std::set<std::string_view>& losses() const { return losses_; }

protected:
    void lose_if(bool condition, std::string_view what) {
        if (condition) {
            losses_.insert(what);
        }
    }

private:
    std::set<std::string_view> losses_;
};

/// Each is also the ending of a file's name.
std::vector<std::string> writable_formats();

/// `format` is one of those.
std::unique_ptr<TraceWriter> make_writer(std::string_view format, const StreamTraits& traits,
                                         TraceWriter::Sink sink);

} // namespace strata
