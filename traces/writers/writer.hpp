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

    /// If the format can store disassembly and source lines, it stores those of the instructions
    /// that are written.
    virtual void keep_notes(const CodeMap& /*code*/) {}

    virtual void write(Records records) = 0;
    virtual void finish() {}

    /// A phrase for each kind of information that the format has had to drop so far.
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

/// The names of the formats that can be written, each of which is also a file extension.
std::vector<std::string> writable_formats();

/// `format` must be one of the `writable_formats`.
std::unique_ptr<TraceWriter> make_writer(std::string_view format, const StreamTraits& traits,
                                         TraceWriter::Sink sink);

} // namespace strata
