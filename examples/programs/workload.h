/* What the workloads share. Each does its measured work in `kernel`, and prints a checksum. */
#pragma once

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

/* Keeps a function whole, so that --region and --profile can see it. */
#define WHOLE __attribute__((noinline))

static inline uint32_t next_random(void) {
    static uint64_t state = 1;
    state = state * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)(state >> 32);
}

/* The first argument, if any, says how many times to do the work. */
static inline long rounds(int count, char** words) {
    return count > 1 ? strtol(words[1], NULL, 10) : 1;
}
