/* Counts keys in a hash table that is larger than the second cache: independent misses. */
#include "workload.h"

enum { bits = 18, keys = 100000 };
static struct {
    uint32_t key, uses;
} table[1 << bits];
static uint32_t distinct;

WHOLE void kernel(void) {
    for (int i = 0; i < keys; ++i) {
        const uint32_t key = next_random() % 150000 + 1;
        uint32_t slot = key * 2246822519U * (key | 1) >> (32 - bits);
        while (table[slot].key != 0 && table[slot].key != key) {
            slot = (slot + 1) % (1 << bits);
        }
        table[slot].key = key;
        distinct += table[slot].uses++ == 0;
    }
}

int main(int count, char** words) {
    for (long round = rounds(count, words); round > 0; --round) {
        distinct = 0;
        kernel();
    }
    printf("%u\n", distinct);
    return 0;
}
