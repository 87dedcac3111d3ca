#include <strata/kernel/quantity.hpp>
#include <strata/traces/detection.hpp>
#include <strata/traces/parsers/csv_trace.hpp>
#include <strata/traces/parsers/number_list.hpp>
#include <strata/traces/trace.hpp>

#include <fmt/core.h>

#include <algorithm>

namespace strata {
namespace {

TraceFormat find_format(const std::string& name, const std::vector<TraceFormat>& formats) {
    std::vector<std::string> names;
    for (const TraceFormat& format : formats) {
        names.emplace_back(format.name);
        if (format.name == lower_case(name)) {
            return format;
        }
    }
    if (lower_case(name).starts_with("pixie")) {
        throw Error(
            "--format: SGI's pixie formats are not read; convert the trace to extended din");
    }
    throw UsageError(
        fmt::format("--format: unknown format {}; it takes {}", quote(name), alternatives(names)));
}

/// What the reader left out of the file, and what it guessed unless the user named the format.
std::string doubts_of(const RecordReader& reader, bool named) {
    const auto* reviewed = dynamic_cast<const ReviewedReader*>(&reader);
    const std::string omissions = reviewed == nullptr ? "" : reviewed->review().omissions;
    const std::string guesses = named ? "" : reader.assumption();
    return omissions + (omissions.empty() || guesses.empty() ? "" : "; ") + guesses;
}

} // namespace

Trace::Trace(const std::string& path, TraceOptions options)
    : name_(display_name(path)), options_(std::move(options)) {
    const std::optional<CsvMapping> mapping = CsvMapping::parse(options_.format);
    const auto requested =
        options_.format.empty()
            ? std::nullopt
            : std::optional(find_format(mapping ? "csv" : options_.format, options_.formats));
    auto file = open_file(path, *file_);
    try {
        Unwrapped content = unwrap(std::move(file));
        wrappers_ = std::move(content.wrappers);
        TraceFormat format =
            requested ? *requested : detect_format(content.input, options_.formats);
        if (!requested && format.name == "decimal" &&
            largest_listed(Head::of(content.input).bytes) < options_.page) {
            format = find_format("blocks", options_.formats);
        }
        reader_ = mapping ? open_csv(std::move(content.input), *mapping)
                          : format.open(std::move(content.input));
        format_ = mapping ? dynamic_cast<ReviewedReader&>(*reader_).full_name() : format.name;
        traits_ = reader_->traits();
        if (options_.code != nullptr) {
            reader_->describe_into(*options_.code);
        }
        if (const std::string doubts = doubts_of(*reader_, requested.has_value());
            !doubts.empty()) {
            assumption_ = name_ + ": " + doubts;
        }
        position_ = options_.skip == 0 ? 0 : reader_->seek_towards(options_.skip);
    } catch (const Error& error) {
        fail(error.what());
    }
}

Trace::Trace(std::string name, std::string_view format, TraceOptions options,
             const MakeReader& make)
    : name_(std::move(name)), options_(std::move(options)), format_(format) {
    try {
        reader_ = make(*file_);
        traits_ = reader_->traits();
    } catch (const Error& error) {
        fail(error.what());
    }
}

Records Trace::read(Batch& batch) {
    if (position_ == 0 && options_.skip > 0) {
        position_ = reader_->pass_over(options_.skip);
    }
    for (;;) {
        fill(batch);
        Records records = batch.records();
        if (records.empty()) {
            finish();
            return {};
        }
        if (position_ < options_.skip) {
            records.take(options_.skip - position_);
        }
        position_ += batch.size();
        if (!records.empty()) {
            return records;
        }
    }
}

void Trace::fill(Batch& batch) {
    batch.clear();
    try {
        if (!damage_) {
            reader_->read(batch);
        }
    } catch (const Damage& damage) {
        damage_ = damage.what();
    } catch (const Error& error) {
        fail(error.what());
    }
}

void Trace::finish() const {
    if (const auto ending = outcome(); ending && position_ <= options_.skip) {
        fail(!ending->fault.empty()
                 ? ending->fault
                 : fmt::format("it ended{} after {}, so none is left after skipping {}",
                               ending->signal ? fmt::format(" by signal {}", *ending->signal) : "",
                               extent(), format_count(options_.skip)));
    }
    if (position_ == 0) {
        fail(damage_ ? *damage_ + "; no record comes before that"
                     : "the trace is empty: it holds no record");
    }
    if (damage_ && !options_.allow_truncated) {
        // A line that does not parse may be a sound line of another format.
        const std::string remedy =
            damage_->starts_with("line ")
                ? fmt::format("Correct the line, or give --format if the trace is not {}", format_)
                : "Get the trace again";
        fail(fmt::format("{}; the {} before that were read. {}, or use that part with "
                         "--allow-truncated",
                         *damage_, extent(), remedy));
    }
    if (position_ <= options_.skip) {
        fail(fmt::format("the trace has only {}, so none is left after skipping {}", extent(),
                         format_count(options_.skip)));
    }
}

std::optional<std::string> Trace::warning() const {
    if (!damage_) {
        return std::nullopt;
    }
    return fmt::format("{}: {}; only the {} before that were used", name_, *damage_, extent());
}

std::string Trace::extent() const {
    return fmt::format("{} {}", format_count(position_), name_of(traits_.kind));
}

void Trace::fail(std::string_view problem) const {
    throw Error(fmt::format("{}: {}", name_, problem));
}

} // namespace strata
