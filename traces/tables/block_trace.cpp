#include <strata/kernel/quantity.hpp>
#include <strata/traces/tables/block_evidence.hpp>
#include <strata/traces/tables/block_trace.hpp>

#include <fmt/core.h>

#include <algorithm>

namespace strata {
namespace {

/// Beyond this many seconds, a double no longer tells one sector of a track from the next.
constexpr double longest_span = 1e8;
/// A format is judged on this many lines.
constexpr std::size_t probed_lines = 1000;

BlockFormat format_named(std::string_view name) {
    const std::vector<BlockFormat> formats = block_formats();
    const auto found = std::ranges::find(formats, name, &BlockFormat::name);
    if (found == formats.end()) {
        throw Error("there is no format of block traces called " + quote(name));
    }
    return *found;
}

} // namespace

BlockTrace::BlockTrace(const std::string& path, const std::string& format, bool allow_truncated,
                       const std::atomic<bool>* interrupt)
    : name_(display_name(path)), allow_truncated_(allow_truncated) {
    file_.interrupt = interrupt;
    try {
        open(path, format);
    } catch (const Error&) {
        // An interrupt cuts the file short, which is no fault of the file.
        if (!file_.abandoned()) {
            throw;
        }
    }
}

void BlockTrace::open(const std::string& path, const std::string& format) {
    constexpr std::size_t longest_head = 8192;
    try {
        Unwrapped content = unwrap(open_file(path, file_));
        wrappers_ = std::move(content.wrappers);
        Input text = as_utf8(std::move(content.input));
        const std::string head(as_text(text.peek(longest_head)).substr(0, longest_head));
        reader_ = std::make_unique<TextReader>(std::move(text));
        if (!reader_->first_record()) {
            refuse_format("it has no requests, which are rows of numbers");
        }
        foreign_format_ = foreign_block_format(reader_->fields());
        columns_.take(*reader_);
        const BlockHeader header(head, reader_->line_number(), columns_.size());
        if (format == "auto") {
            detect_format(header);
        } else {
            format_ = format_named(format);
            parse_line();
            warn(header.conflict(format_));
        }
        if (header.doubtful_title() > 0) {
            warn(fmt::format("line {} was taken for a title, and left out",
                             header.doubtful_title()));
        }
    } catch (const Damage& damage) {
        throw Error(fmt::format("{}: {}", name_, damage.what()));
    }
    first_time_ = last_time_ = lookahead_.front().time;
    first_host_ = lower_case(lookahead_.front().host);
}

/// No line has the columns of two formats, except that DiskSim's two differ only in their unit.
void BlockTrace::detect_format(const BlockHeader& header) {
    const std::vector<BlockFormat> formats = block_formats();
    const auto found =
        std::ranges::find_if(formats, [&](const BlockFormat& each) { return each.fits(columns_); });
    if (found == formats.end()) {
        refuse_format(fmt::format("line {}: {} has the columns of none", reader_->line_number(),
                                  quote(reader_->line())));
    }
    format_ = *found;
    if (format_.is_disksim() && header.unit_of(0) == "ns") {
        format_ = format_named("disksim-ns");
    }
    if (const std::string conflict = header.conflict(format_); !conflict.empty()) {
        refuse_format(conflict);
    }
    probe();
    const BlockEvidence evidence(format_, lookahead_);
    if (!evidence.objection.empty()) {
        refuse_format(fmt::format("as {}, {}", format_.name, evidence.objection));
    }
    if (format_.is_disksim() && header.unit_of(0).empty()) {
        choose_time_unit();
    }
    std::vector<std::string> doubts = evidence.doubts;
    doubts.push_back(header.unknown_name(format_));
    std::erase(doubts, "");
    for (const std::string& doubt : doubts) {
        warn(fmt::format("{}; if the format is {}, set load.format", doubt, format_.name));
    }
}

/// Reads the first lines ahead. A bad line among them is damage only if the lines around it are
/// mostly good, and otherwise the file is of some other format.
void BlockTrace::probe() {
    constexpr std::size_t lines_past_damage = 20;
    try {
        parse_line();
    } catch (const Damage& damage) {
        damage_ = damage.what();
    }
    while (lookahead_.size() < probed_lines && read_line()) {
    }
    if (damage_.empty() || (allow_truncated_ && !lookahead_.empty())) {
        return;
    }
    const std::size_t before = lookahead_.size();
    std::size_t bad = 1;
    try {
        for (std::size_t i = 0; i < lines_past_damage && reader_->next(); ++i) {
            try {
                parse_line();
            } catch (const Damage&) {
                ++bad;
            }
        }
    } catch (const Damage&) {
        bad = 0; // the file itself is cut short or corrupt, which `next` reports
    }
    if (bad > 0 && bad >= lookahead_.size()) {
        refuse_format(fmt::format("as {}, {}", format_.name, damage_));
    }
    if (before == 0) {
        throw Damage(damage_);
    }
    lookahead_.resize(before);
}

void BlockTrace::refuse_format(std::string_view reason) const {
    std::string forms;
    for (const BlockFormat& format : block_formats()) {
        forms += fmt::format("\n  {:<11} {}", format.name, format.columns);
    }
    const std::string likeness =
        foreign_format_.empty() ? "" : fmt::format(" It looks like {}.", foreign_format_);
    throw Error(fmt::format("{}: is in no format of block traces that Strata reads: {}.{} Convert "
                            "it to one, or if it is in one, set load.format. The formats are:{}",
                            name_, reason, likeness, forms));
}

void BlockTrace::warn(std::string_view problem) {
    if (!problem.empty()) {
        warnings_.push_back(fmt::format("{}: {}", name_, problem));
    }
}

/// DiskSim times with a fraction are milliseconds. Whole-number times are taken in the unit that
/// gives a plausible request rate.
void BlockTrace::choose_time_unit() {
    const long double span =
        std::ranges::max(lookahead_, {}, &BlockLine::time).time - lookahead_.front().time;
    // The unit does not matter if the whole trace has one time.
    if ((span == 0 && lookahead_.size() < probed_lines) ||
        !std::ranges::all_of(lookahead_, &BlockLine::whole_time)) {
        return;
    }
    const auto gap = static_cast<double>(span) / static_cast<double>(lookahead_.size() - 1);
    if (gap >= 500 && gap < 5000) {
        throw Error(fmt::format("{}: its times, about {:.0f} apart, may be milliseconds or "
                                "nanoseconds; set load.format to disksim or disksim-ns",
                                name_, gap));
    }
    format_ = format_named(gap < 500 ? "disksim" : "disksim-ns");
    warnings_.push_back(fmt::format("{}: its times are whole numbers about {:.0f} apart, and were "
                                    "taken as {}seconds; load.format settles the unit",
                                    name_, gap, gap < 500 ? "milli" : "nano"));
}

void BlockTrace::parse_line() {
    columns_.take(*reader_);
    if (!format_.fits(columns_)) {
        reader_->refuse(fmt::format("is not in the format {}: {}", format_.name, format_.columns));
    }
    lookahead_.push_back(format_.parse(columns_));
    lookahead_.back().number = reader_->line_number();
    if (columns_.size() > format_.meanings.size()) {
        extra_columns_.note(reader_->line_number());
    }
}

bool BlockTrace::read_line() {
    try {
        if (damage_.empty() && reader_->next()) {
            parse_line();
            return true;
        }
    } catch (const Damage& damage) {
        damage_ = damage.what();
    }
    return false;
}

bool BlockTrace::next(BlockRecord& record) {
    while (!ended_ && !file_.abandoned() && (!lookahead_.empty() || read_line())) {
        const BlockLine line = std::move(lookahead_.front());
        lookahead_.pop_front();
        record = {.time = time_of(line),
                  .idle_after = line.idle_after / format_.ticks_per_second,
                  .measured = line.measured / format_.ticks_per_second,
                  .device = number_device(line),
                  .block = line.block,
                  .sectors = static_cast<std::uint32_t>(line.sectors),
                  .write = line.write,
                  .line = line.number};
        census_.span = format_.closed_loop ? closed_loop_time_ : record.time;
        closed_loop_time_ += format_.closed_loop ? record.measured + record.idle_after : 0;
        if (std::max(record.time, closed_loop_time_) > longest_span) {
            refuse(record, "this lies more than three years after the first request; is the "
                           "format, " +
                               format_.name + ", right? If not, set load.format");
        }
        note_clock(line);
        ++census_.requests;
        census_.reads += line.write ? 0 : 1;
        census_.bytes += line.bytes;
        if (line.sectors > 0) {
            return true;
        }
        zero_length_.note(line.number);
    }
    if (!ended_ && !damage_.empty() && !file_.abandoned()) {
        const std::string good = format_count(census_.requests);
        if (!allow_truncated_) {
            throw Error(fmt::format("{}: {}. The {} requests before that are good; "
                                    "--set load.allow_truncated=true uses them",
                                    name_, damage_, good));
        }
        warnings_.push_back(fmt::format("{}: {}. Only the {} requests before that were used", name_,
                                        damage_, good));
    }
    ended_ = true;
    return false;
}

void BlockTrace::note_clock(const BlockLine& line) {
    const double step = static_cast<double>(line.time - last_time_) / format_.ticks_per_second;
    last_time_ = line.time;
    census_.ties += step == 0 && census_.requests > 0 ? 1 : 0;
    if (step > 0 && (census_.tick == 0 || step < census_.tick)) {
        census_.tick = step;
    }
}

/// Tracers that run on several processors write a few lines slightly out of order.
double BlockTrace::time_of(const BlockLine& line) {
    if (format_.closed_loop) {
        return 0;
    }
    const auto time = static_cast<double>(line.time - first_time_) / format_.ticks_per_second;
    if (time < census_.span - 1) {
        refuse({.line = line.number},
               fmt::format("its time lies {:g} s before that of an earlier line; sort the trace",
                           census_.span - time));
    }
    if (time < census_.span) {
        out_of_order_.note(line.number);
    }
    return std::max(time, census_.span);
}

std::uint32_t BlockTrace::number_device(const BlockLine& line) {
    const auto [found, is_new] = devices_.try_emplace({lower_case(line.host), line.device},
                                                      static_cast<std::uint32_t>(devices_.size()));
    if (is_new) {
        if (devices_.size() > most_devices) {
            refuse({.line = line.number},
                   fmt::format("there are more than {} devices; are the columns \"{}\"?",
                               most_devices, format_.columns));
        }
        std::string name = found->first.first == first_host_ ? "" : line.host + ":";
        std::erase_if(name, [](unsigned char c) { return c < ' '; });
        census_.devices.push_back(name + std::to_string(line.device));
    }
    return found->second;
}

double BlockTrace::share_read() const {
    const std::uint64_t length = file_.length.value_or(0);
    return length == 0 ? 0 : static_cast<double>(file_.position) / static_cast<double>(length);
}

std::vector<std::string> BlockTrace::warnings() const {
    std::vector<std::string> all = warnings_;
    const auto add = [&](const AnomalyCount& anomaly, std::string_view what) {
        if (anomaly.count > 0) {
            all.push_back(fmt::format("{}: {}: {}, the first on line {}", name_, what,
                                      format_count(anomaly.count), anomaly.first_line));
        }
    };
    add(extra_columns_, fmt::format("lines whose columns after the first {} were ignored",
                                    format_.meanings.size()));
    add(zero_length_, "requests of no bytes were left out");
    add(out_of_order_, "requests out of order were issued with the one before");
    return all;
}

void BlockTrace::refuse(const BlockRecord& record, std::string_view problem) const {
    throw Error(fmt::format("{}: line {}: {}", name_, record.line, problem));
}

} // namespace strata
