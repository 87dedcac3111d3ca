#include "fuzz/targets.hpp"

#include "scratch_file.hpp"
#include <strata/experiments/models/prepared_model.hpp>
#include <strata/experiments/results/saved_result.hpp>
#include <strata/experiments/simulate.hpp>
#include <strata/experiments/sweep/spec.hpp>
#include <strata/experiments/sweep/values.hpp>
#include <strata/frontend/elf/executable.hpp>
#include <strata/frontend/elf/symbols.hpp>
#include <strata/frontend/program.hpp>
#include <strata/kernel/formula.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/labs/grading/roster.hpp>
#include <strata/system/config/setup.hpp>
#include <strata/tools/dinero/options.hpp>
#include <strata/tools/report/page.hpp>
#include <strata/traces/native/layout.hpp>
#include <strata/traces/tables/access_log.hpp>
#include <strata/traces/tables/block_trace.hpp>
#include <strata/traces/tables/number_table.hpp>
#include <strata/traces/writers/writer.hpp>

#include <zstd.h>

#include <future>

namespace strata::test {
namespace {

/// Whether `work` ended without a refusal.
bool accepted(const std::function<void()>& work) {
    try {
        work();
        return true;
    } catch (const Error&) {
        return false;
    }
}

/// Reads its start, writes that in a format that `choice` picks, and runs it.
void use_trace(const std::string& path, std::string_view format, std::size_t choice) {
    StreamKind kind{};
    const bool read = accepted([&] {
        CodeMap code;
        Trace trace =
            open_input(path, {std::string(format), true, choice % 3 == 0 ? 2U : 0U, 0, &code},
                       {.natively = false});
        kind = trace.traits().kind;
        const std::vector<std::string> formats = writable_formats();
        const auto writer =
            make_writer(formats[choice % formats.size()], trace.traits(), [](std::string_view) {});
        writer->keep_notes(code);
        Batch batch;
        for (Records records; trace.position() < 500 && !(records = trace.read(batch)).empty();) {
            writer->write(records.take(100));
        }
        writer->finish();
    });
    if (read && choice % 4 == 1) {
        const Job job{path, "inorder", {{"run.instructions", "300"}}, std::string(format)};
        accepted([&] {
            (kind == StreamKind::instructions ? run_machine
             : kind == StreamKind::references ? count_caches
                                              : predict_branches)(job);
        });
    }
}

void feed_trace(std::string_view bytes) {
    const ScratchFile file(bytes);
    const std::vector<TraceFormat> formats = trace_formats();
    use_trace(file.path(), "", bytes.size());
    use_trace(file.path(), formats[bytes.size() % formats.size()].name, bytes.size() / 7);
}

/// No mutation would pass the checksums, so the bytes are the chunks' contents, each after a length
/// of two bytes, and are packed here.
void feed_native(std::string_view bytes) {
    std::string packed(native::signature);
    const auto append = [&](auto number) {
        packed.append(reinterpret_cast<const char*>(&number), sizeof number);
    };
    append(native::version);
    const std::unique_ptr<ZSTD_CCtx, decltype(&ZSTD_freeCCtx)> context(ZSTD_createCCtx(),
                                                                       ZSTD_freeCCtx);
    ZSTD_CCtx_setParameter(context.get(), ZSTD_c_checksumFlag, 1);
    std::uint64_t last_chunk = 0;
    for (std::string_view rest = bytes; rest.size() > 2;) {
        const std::string_view content = rest.substr(
            2, load_little<std::uint16_t>(reinterpret_cast<const std::uint8_t*>(rest.data())));
        rest.remove_prefix(2 + content.size());
        std::string chunk(ZSTD_compressBound(content.size()), '\0');
        chunk.resize(ZSTD_compress2(context.get(), chunk.data(), chunk.size(), content.data(),
                                    content.size()));
        last_chunk = packed.size();
        append(static_cast<std::uint32_t>(chunk.size()));
        packed += chunk;
    }
    append(last_chunk);
    use_trace(ScratchFile(packed += native::signature).path(), "strata", bytes.size());
}

/// A RISC-V program is also started, within its usual limits. One for this machine is not.
void feed_elf(std::string_view bytes) {
    const ScratchFile file(bytes);
    accepted([&] {
        const Executable executable(file.path());
        Symbols symbols;
        symbols.add(file.path(), 0);
        symbols.locate(executable.entry());
        symbols.explain_missing("main");
    });
    if (Executable::is_elf(file.path())) {
        use_trace(file.path(), "", bytes.size());
    }
}

void feed_listing(std::string_view bytes) {
    use_trace(ScratchFile(bytes).path(), "listing", bytes.size());
}

/// A model that is accepted runs for a moment, and has to heed Ctrl-C then.
void use_model(std::string_view bytes, bool gpss) {
    const ScratchFile file(bytes);
    accepted([&] {
        ModelSource source(file.path(), {});
        if (source.parameters.has("gpss.source") != gpss) {
            return;
        }
        const std::unique_ptr<PreparedModel> model = prepare_model(source, bytes.size() % 5 == 0);
        model->detailed = bytes.size() % 3 == 0;
        std::atomic<bool> interrupt = false;
        Result result;
        auto run = std::async(std::launch::async, [&] { model->run({1, &interrupt}, {}, result); });
        run.wait_for(std::chrono::milliseconds(4));
        interrupt = true;
        run.get();
        result.json();
        result.csv();
    });
}

/// The bytes as each kind of file that configures a run, or holds its result.
void feed_settings(std::string_view bytes) {
    const ScratchFile file(bytes);
    const std::array runs{run_machine, count_caches, predict_branches};
    const ScratchFile listing("top: ld x1, 0(x2)\naddi x2, x2, 64\nsd x1, 8(x2)\nj top\n");
    accepted([&] {
        runs[bytes.size() % runs.size()](
            {listing.path(),
             file.path(),
             {{"run.instructions", "50"}, {"run.warmup", "0"}, {"run.skip", "0"}}});
    });
    accepted([&] {
        const Result result = parse_result(bytes, "result");
        result.csv();
        report::page_of({{"", &result}});
    });
    accepted([&] {
        sweep::SweepSpec spec{.inputs = {file.path()}};
        sweep::SweepFocus focus;
        sweep::take_in_study_file(spec, focus);
    });
    accepted([&] { dinero::Options::parse(labs::parts_of(bytes, " \n")).hierarchy(); });
}

/// The bytes as each kind of value that a key or a flag takes.
void feed_expression(std::string_view bytes) {
    const std::string text(bytes);
    parse_count(text), parse_size(text), parse_real(text), parse_duration(text);
    accepted([&] { Formula::value(text, {{"x", 2}, {"x'", -1}, {"l1d.size", 0}}); });
    accepted([&] {
        const Distribution distribution = Distribution::parse(text);
        Variate draw(distribution, Streams()("values"));
        for (const auto& function : {distribution.cdf, distribution.density}) {
            function ? function(draw()) : draw();
        }
    });
    accepted([&] {
        for (const std::string& item : sweep::split_list(text)) {
            std::vector<std::string> warnings;
            sweep::values_of(
                item, "--vary", [&] { return text.size() % 2 == 0; }, warnings);
        }
    });
}

/// The bytes as an access log, a block trace and a table of measurements.
void feed_log(std::string_view bytes) {
    const ScratchFile file(bytes);
    accepted([&] { AccessLog::read(file.path()); });
    accepted([&] {
        BlockTrace trace(file.path(), "auto", bytes.size() % 2 == 0);
        for (BlockRecord record; trace.next(record);) {
        }
        trace.warnings();
    });
    const std::array columns{"", "all", "2", "time"};
    accepted([&] { read_number_column(file.path(), columns[bytes.size() % columns.size()]); });
}

/// The bytes as an answer sheet, a roster, and the form that a sheet is checked against.
void feed_sheet(std::string_view bytes) {
    using namespace labs;
    const ScratchFile file(bytes);
    const std::vector<Blank> blanks{
        {.unit = "ms"},      {.unit = "%"},
        {.unit = "bytes"},   {.hex = true, .none = true},
        {.among = {1, 2.5}}, {.several = true, .words = {"a|hit", "b|miss"}},
        {.free = true}};
    Form form{.sections = {{.lines = {{"row.1", "", blanks}}}}};
    for (const Blank& blank : blanks) {
        form.sections[0].lines.push_back(
            {std::to_string(form.sections[0].lines.size()), "", {blank}});
    }
    accepted([&] { form = Form::read(file.path()); });
    accepted([&] {
        const Sheet sheet(Spreadsheet::read(file.path(), 1 << 20), form);
        Row remarks;
        for (const Section& section : form.sections) {
            for (const Line& line : section.lines) {
                sheet.replies(line, remarks);
            }
        }
        form.sheet();
    });
    accepted([&] {
        for (const Student& student : read_roster(file.path(), "")) {
            folder_name(student.id);
        }
    });
}

} // namespace

std::vector<FuzzTarget> fuzz_targets() {
    return {{"traces", feed_trace},
            {"native", feed_native},
            {"elf", feed_elf},
            {"listings", feed_listing},
            {"models", [](std::string_view bytes) { use_model(bytes, false); }},
            {"gpss", [](std::string_view bytes) { use_model(bytes, true); }},
            {"settings", feed_settings},
            {"expressions", feed_expression},
            {"logs", feed_log},
            {"sheets", feed_sheet}};
}

} // namespace strata::test
