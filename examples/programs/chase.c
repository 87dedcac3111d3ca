/* Follows a shuffled linked list: each miss waits for the one before. */
#include "workload.h"

enum { nodes = 1 << 17, steps = 150000 };
static struct {
    uint32_t next, payload[15];
} list[nodes];
static uint32_t position;

WHOLE void kernel(void) {
    for (int i = 0; i < steps; ++i) {
        position = list[position].next;
    }
}

int main(int count, char** words) {
    for (long round = rounds(count, words); round > 0; --round) {
        list[0].next = 0;
        for (uint32_t i = 1; i < nodes; ++i) {
            const uint32_t before = next_random() % i;
            list[i].next = list[before].next;
            list[before].next = i;
        }
        kernel();
    }
    printf("%u\n", position);
    return 0;
}
