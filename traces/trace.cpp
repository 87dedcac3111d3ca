#include <strata/kernel/quantity.hpp>
#include <strata/traces/input/text_reader.hpp>
#include <strata/traces/parsers/number_list.hpp>
#include <strata/traces/trace.hpp>

#include <fmt/core.h>

#include <algorithm>

namespace strata {
namespace {

/// Detection reads this many bytes, which is a whole number of records in both of ChampSim's
/// layouts.
constexpr std::size_t head_size = std::size_t{96} << 10;

/// Returns an explanation if the file is something that people mistake for a trace, such as a web
/// page.
std::optional<std::string> explain_non_trace(std::string_view text) {
    const std::size_t start = text.find_first_not_of(" \t\r\n");
    if (start == std::string_view::npos) {
        return "the trace is empty";
    }
    const std::string lower = lower_case(text.substr(start, 1024));
    if (lower.starts_with('<') &&
        (lower.find("html") != std::string::npos || lower.starts_with("<?xml"))) {
        return "offset 0: this is a web page, not a trace; download the raw file again";
    }
    if (lower.starts_with("version https://git-lfs")) {
        return "offset 0: this is a Git LFS pointer, not a trace; run `git lfs pull`";
    }
    if (text.starts_with("PK\x03\x04") || text.starts_with("7z\xbc\xaf") ||
        text.starts_with("Rar!")) {
        return "offset 0: this is a zip, 7z or rar archive; unpack it first";
    }
    if (text.starts_with("\x7f\x45LF")) {
        return "offset 0: this is a program, not a trace; name its file, unpacked, to `strata run` "
               "or `strata record`";
    }
    return std::nullopt;
}

std::string explain_unknown(std::string_view text) {
    if (text.find("#include") != std::string_view::npos) {
        return "offset 0: this is source code, not a trace; build it with gcc -g, or with "
               "riscv64-linux-gnu-gcc -g -static, and run the program";
    }
    if (text.starts_with("#!")) {
        return "offset 0: this is a script, not a trace; to run it, name its interpreter and then "
               "it after --";
    }
    const std::size_t start = text.find_first_not_of(" \t\r\n");
    const std::string_view first_line =
        text.substr(start, text.find_first_of("\r\n", start) - start);
    return fmt::format(
        "offset 0: this is no trace that Strata knows, or is cut or corrupt from the "
        "start; it begins {}. If it is a trace, name it with --format (see `strata list formats`)",
        quote(first_line.substr(0, 32)));
}

TraceFormat detect(Input& input, const std::vector<TraceFormat>& formats) {
    const Bytes bytes = input.peek(head_size + 1);
    const Bytes head = bytes.first(std::min(bytes.size(), head_size));
    for (const TraceFormat& format : formats) {
        if (!format.signature.empty() && as_text(head).starts_with(format.signature)) {
            return format;
        }
    }
    Fit best = Fit::none;
    TraceFormat chosen{};
    std::vector<std::string> best_fitting;
    for (const TraceFormat& format : formats) {
        const Fit fit = format.fit(head, bytes.size() <= head_size);
        if (fit > best) {
            best = fit;
            chosen = format;
            best_fitting.clear();
        }
        if (fit == best) {
            best_fitting.emplace_back(format.name);
        }
    }
    if (best == Fit::none) {
        input.raise_damage();
    }
    if (best != Fit::certain) {
        Input decoded = as_utf8(input_from(head));
        const std::string_view text = as_text(decoded.peek(head_size));
        if (const auto explanation = explain_non_trace(text)) {
            throw Error(*explanation);
        }
        if (best == Fit::none) {
            throw Error(explain_unknown(text));
        }
    }
    if (best_fitting.size() > 1) {
        throw Error(fmt::format("the content fits more than one format; choose {} with --format",
                                alternatives(best_fitting)));
    }
    return chosen;
}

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

} // namespace

Trace::Trace(const std::string& path, TraceOptions options)
    : name_(display_name(path)), options_(std::move(options)) {
    const auto requested = options_.format.empty()
                               ? std::nullopt
                               : std::optional(find_format(options_.format, options_.formats));
    auto file = open_file(path, *file_);
    try {
        Unwrapped content = unwrap(std::move(file));
        wrappers_ = std::move(content.wrappers);
        TraceFormat format = requested ? *requested : detect(content.input, options_.formats);
        if (!requested && format.name == "decimal" &&
            largest_listed(content.input.peek(head_size)) < options_.page) {
            format = find_format("blocks", options_.formats);
        }
        format_ = format.name;
        reader_ = format.open(std::move(content.input));
        traits_ = reader_->traits();
        if (options_.code != nullptr) {
            reader_->describe_into(*options_.code);
        }
        assumption_ =
            requested || reader_->assumption().empty() ? "" : name_ + ": " + reader_->assumption();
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
        fail(fmt::format("{}; the {} before that were read. Get the trace again, or "
                         "use that part with --allow-truncated",
                         *damage_, extent()));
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
