/* What the recorder sends to Strata: 64-bit words, in the host's order. This header is under the
 * MIT licence, as Strata is. */
#pragma once

/* A message's first word has its kind in the low 8 bits, a count in the next 24, and a number in
 * the high 32. That many words follow. */
enum RecorderMessage {
    /* The numbered block ran as far as an exit. Words: that exit's number, and an address for each
     * access before it, or all ones for one whose guard failed. */
    recorder_run,
    /* The numbered block's events, which follow. */
    recorder_block,
    /* A file holds code. Words: an address, its offset in the file, and the name, ended by 0. */
    recorder_file,
    /* The remaining messages have no words after the first. */
    recorder_thread,
    recorder_fork,
    recorder_exec,
    recorder_end
};

/* An event is a word with its kind in the low 8 bits and a size above. An instruction is followed
 * by its address, and then its bytes in whole words. */
enum RecorderEvent { recorder_instruction, recorder_load, recorder_store, recorder_exit };
