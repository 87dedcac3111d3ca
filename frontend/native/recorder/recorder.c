/* A Valgrind tool that sends out each block's code once, and then only block numbers and addresses.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 * It is linked with Valgrind, and so is under that licence, unlike the rest of Strata. */
#include "protocol.h"

#include <pub_tool_aspacemgr.h>
#include <pub_tool_basics.h>
#include <pub_tool_libcassert.h>
#include <pub_tool_libcbase.h>
#include <pub_tool_libcfile.h>
#include <pub_tool_libcprint.h>
#include <pub_tool_libcproc.h>
#include <pub_tool_machine.h>
#include <pub_tool_options.h>
#include <pub_tool_tooliface.h>
#include <pub_tool_vki.h>
#include <pub_tool_vkiscnums.h>

/* Moves a descriptor out of the program's reach. Valgrind's core exports this function, but no
 * installed header declares it. */
extern Int VG_(safe_fd)(Int descriptor);

enum { buffer_words = 1 << 15, longest_message = 1 << 13, first_thread = 1 };

static ULong buffer[buffer_words + 2 * longest_message];
static ULong* next = buffer;
static Long descriptor = -1;
static Bool in_first_thread = True;
static Bool in_child = False;
static ULong blocks = 0;

static void flush(void) {
    const UChar* bytes = (const UChar*)buffer;
    while (in_first_thread && !in_child && bytes < (const UChar*)next) {
        const Int count = VG_(write)((Int)descriptor, bytes, (Int)((const UChar*)next - bytes));
        if (count <= 0 && count != -VKI_EINTR) {
            VG_(exit)(1); /* Strata has gone */
        }
        bytes += count > 0 ? count : 0;
    }
    next = buffer;
}

static ULong header(enum RecorderMessage kind, ULong words, ULong number) {
    return kind | words << 8 | number << 32;
}

/* Sends a message from any thread, whereas the blocks' own messages are kept only for the first. */
static void send(enum RecorderMessage kind, const ULong* words, Int count, ULong number) {
    const Bool was_first = in_first_thread;
    if (!was_first || kind > recorder_file || next >= buffer + buffer_words) {
        flush();
    }
    *next = header(kind, (ULong)count, number);
    VG_(memcpy)(next + 1, words, sizeof(ULong) * (SizeT)count);
    next += count + 1;
    in_first_thread = True;
    if (!was_first || kind > recorder_file) {
        flush();
    }
    in_first_thread = was_first;
}

static void send_file_of(Addr address) {
    static NSegment latest;
    static ULong words[2 + VKI_PATH_MAX / sizeof(ULong) + 1];
    const NSegment* segment = VG_(am_find_nsegment)(address);
    const HChar* name = segment == NULL ? NULL : VG_(am_get_filename)(segment);
    if (name != NULL && (segment->start != latest.start || segment->ino != latest.ino)) {
        latest = *segment;
        words[0] = address;
        words[1] = (ULong)segment->offset + (address - segment->start);
        VG_(strncpy)((HChar*)&words[2], name, VKI_PATH_MAX);
        send(recorder_file, words, 3 + (Int)(VG_(strlen)((HChar*)&words[2]) / sizeof(ULong)), 0);
    }
}

/* A block on its way through instrumentation. */
typedef struct {
    IRSB* out;
    IRExpr* start; /* where this run's message goes */
    ULong accesses;
    ULong exits;
    Int length;
    ULong events[longest_message];
} Block;

static IRExpr* constant(ULong value) {
    return IRExpr_Const(IRConst_U64(value));
}

static IRExpr* assign(Block* block, IRType type, IRExpr* value) {
    const IRTemp temporary = newIRTemp(block->out->tyenv, type);
    addStmtToIRSB(block->out, IRStmt_WrTmp(temporary, value));
    return IRExpr_RdTmp(temporary);
}

static IRExpr* word_at(Block* block, ULong index) {
    return assign(block, Ity_I64, IRExpr_Binop(Iop_Add64, block->start, constant(8 * index)));
}

static void store(Block* block, IRExpr* address, IRExpr* value) {
    addStmtToIRSB(block->out, IRStmt_Store(Iend_LE, address, value));
}

static void add_event(Block* block, ULong word) {
    tl_assert(block->length < longest_message);
    block->events[block->length++] = word;
}

/* The buffer is written by the block's own code; only emptying it takes a call. */
static void open_block(Block* block) {
    IRExpr* before = assign(block, Ity_I64, IRExpr_Load(Iend_LE, Ity_I64, constant((HWord)&next)));
    IRDirty* call = unsafeIRDirty_0_N(0, "flush", VG_(fnptr_to_fnentry)(flush), mkIRExprVec_0());
    call->guard = assign(
        block, Ity_I1, IRExpr_Binop(Iop_CmpLE64U, constant((HWord)&buffer[buffer_words]), before));
    addStmtToIRSB(block->out, IRStmt_Dirty(call));
    block->start = assign(block, Ity_I64, IRExpr_ITE(call->guard, constant((HWord)buffer), before));
}

static void add_instruction(Block* block, Addr address, UInt length) {
    add_event(block, recorder_instruction | length << 8);
    add_event(block, address);
    for (UInt at = 0; at < length; at += 8) {
        ULong word = 0;
        VG_(memcpy)(&word, (const void*)(address + at), length - at < 8 ? length - at : 8);
        add_event(block, word);
    }
}

static void add_access(Block* block, enum RecorderEvent kind, IRExpr* address, Int size,
                       IRExpr* guard) {
    add_event(block, kind | (ULong)size << 8);
    IRExpr* value = guard == NULL
                        ? address
                        : assign(block, Ity_I64, IRExpr_ITE(guard, address, constant(~0ULL)));
    store(block, word_at(block, 2 + block->accesses++), value);
}

/* Each exit completes the run message. If the block goes on, the next exit overwrites it. */
static void add_exit(Block* block) {
    add_event(block, recorder_exit);
    store(block, block->start, constant(header(recorder_run, 1 + block->accesses, blocks)));
    store(block, word_at(block, 1), constant(block->exits++));
    store(block, constant((HWord)&next), word_at(block, 2 + block->accesses));
}

static void add_accesses(Block* block, const IRStmt* statement) {
    const IRTypeEnv* types = block->out->tyenv;
    if (statement->tag == Ist_WrTmp && statement->Ist.WrTmp.data->tag == Iex_Load) {
        const IRExpr* load = statement->Ist.WrTmp.data;
        add_access(block, recorder_load, load->Iex.Load.addr, sizeofIRType(load->Iex.Load.ty),
                   NULL);
    } else if (statement->tag == Ist_Store) {
        add_access(block, recorder_store, statement->Ist.Store.addr,
                   sizeofIRType(typeOfIRExpr(types, statement->Ist.Store.data)), NULL);
    } else if (statement->tag == Ist_StoreG) {
        const IRStoreG* guarded = statement->Ist.StoreG.details;
        add_access(block, recorder_store, guarded->addr,
                   sizeofIRType(typeOfIRExpr(types, guarded->data)), guarded->guard);
    } else if (statement->tag == Ist_LoadG) {
        const IRLoadG* guarded = statement->Ist.LoadG.details;
        IRType widened = Ity_INVALID;
        IRType read = Ity_INVALID;
        typeOfIRLoadGOp(guarded->cvt, &widened, &read);
        add_access(block, recorder_load, guarded->addr, sizeofIRType(read), guarded->guard);
    } else if (statement->tag == Ist_Dirty) {
        const IRDirty* call = statement->Ist.Dirty.details;
        if (call->mFx == Ifx_Read || call->mFx == Ifx_Modify) {
            add_access(block, recorder_load, call->mAddr, call->mSize, call->guard);
        }
        if (call->mFx == Ifx_Write || call->mFx == Ifx_Modify) {
            add_access(block, recorder_store, call->mAddr, call->mSize, call->guard);
        }
    } else if (statement->tag == Ist_CAS) {
        const IRCAS* swap = statement->Ist.CAS.details;
        const Int size =
            sizeofIRType(typeOfIRExpr(types, swap->dataLo)) * (swap->dataHi == NULL ? 1 : 2);
        add_access(block, recorder_load, swap->addr, size, NULL);
        add_access(block, recorder_store, swap->addr, size, NULL);
    } else if (statement->tag == Ist_LLSC) {
        const IRExpr* data = statement->Ist.LLSC.storedata;
        const IRType type = data == NULL ? typeOfIRTemp(types, statement->Ist.LLSC.result)
                                         : typeOfIRExpr(types, data);
        add_access(block, data == NULL ? recorder_load : recorder_store, statement->Ist.LLSC.addr,
                   sizeofIRType(type), NULL);
    }
}

static IRSB* instrument(VgCallbackClosure* closure, IRSB* in, const VexGuestLayout* layout,
                        const VexGuestExtents* extents, const VexArchInfo* host, IRType guest_word,
                        IRType host_word) {
    (void)layout, (void)extents, (void)host, (void)guest_word, (void)host_word;
    static Block block;
    block.out = deepCopyIRSBExceptStmts(in);
    block.start = NULL;
    block.accesses = block.exits = 0;
    block.length = 0;
    for (Int index = 0; index < in->stmts_used; ++index) {
        IRStmt* statement = in->stmts[index];
        /* What comes before the first instruction is Valgrind's own. */
        if (statement->tag == Ist_IMark && statement->Ist.IMark.len > 0) {
            if (block.start == NULL) {
                open_block(&block);
            }
            add_instruction(&block, statement->Ist.IMark.addr, statement->Ist.IMark.len);
        } else if (block.start != NULL && statement->tag == Ist_Exit) {
            add_exit(&block);
        } else if (block.start != NULL) {
            add_accesses(&block, statement);
        }
        addStmtToIRSB(block.out, statement);
    }
    if (block.start != NULL) {
        add_exit(&block);
        send_file_of(closure->readdr);
        send(recorder_block, block.events, block.length, blocks++);
    }
    return block.out;
}

static void on_thread_runs(ThreadId thread, ULong dispatched) {
    (void)dispatched;
    if (in_first_thread != (thread == first_thread)) {
        flush();
        in_first_thread = !in_first_thread;
    }
}

static void on_thread_made(ThreadId parent, ThreadId child) {
    (void)child;
    if (parent != 0) {
        send(recorder_thread, NULL, 0, 0);
    }
}

static void on_fork_in_parent(ThreadId thread) {
    (void)thread;
    send(recorder_fork, NULL, 0, 0);
}

static void on_fork_in_child(ThreadId thread) {
    (void)thread;
    if (!in_child) {
        VG_(close)((Int)descriptor);
    }
    in_child = True;
}

static void before_call(ThreadId thread, UInt number, UWord* arguments, UInt count) {
    (void)thread, (void)arguments, (void)count;
    if (number == __NR_execve || number == __NR_execveat) {
        send(recorder_exec, NULL, 0, 0);
    } else {
        flush(); /* the call may wait for long, or be the last thing that the program does */
    }
}

static void after_call(ThreadId thread, UInt number, UWord* arguments, UInt count, SysRes result) {
    (void)thread, (void)number, (void)arguments, (void)count, (void)result;
}

static Bool read_option(const HChar* argument) {
    return VG_INT_CLO(argument, "--trace-fd", descriptor);
}

static void print_usage(void) {
    VG_(printf)("    --trace-fd=N  where the trace goes; `strata record` runs this tool\n");
}

static void start(void) {
    if (descriptor < 0) {
        VG_(fmsg_bad_option)("--trace-fd", "is needed\n");
    }
    descriptor = VG_(safe_fd)((Int)descriptor);
    /* Chasing would run both sides of some branches, and record instructions that never ran. */
    VG_(clo_vex_control).guest_chase = False;
}

static void finish(Int status) {
    (void)status;
    send(recorder_end, NULL, 0, 0);
}

static void register_tool(void) {
    VG_(details_name)("strata-recorder");
    VG_(details_description)("records a trace for Strata");
    VG_(details_copyright_author)("Under the GNU GPL, version 2 or later.");
    VG_(details_bug_reports_to)("the Strata project");
    VG_(details_avg_translation_sizeB)(400);
    VG_(basic_tool_funcs)(start, instrument, finish);
    VG_(needs_command_line_options)(read_option, print_usage, print_usage);
    VG_(needs_syscall_wrapper)(before_call, after_call);
    VG_(track_start_client_code)(on_thread_runs);
    VG_(track_pre_thread_ll_create)(on_thread_made);
    VG_(atfork)(NULL, on_fork_in_parent, on_fork_in_child);
    VG_(clo_vex_control).iropt_register_updates_default = VG_(clo_px_file_backed) =
        VexRegUpdSpAtMemAccess;
}

VG_DETERMINE_INTERFACE_VERSION(register_tool)
