/* Quicksort of random keys, whose comparisons no predictor can learn. */
#include "workload.h"

enum { length = 16384 };
static uint32_t keys[length];

static void sort(long low, long high) {
    while (low < high) {
        const uint32_t pivot = keys[(low + high) / 2];
        long i = low;
        long j = high;
        while (i <= j) {
            while (keys[i] < pivot) {
                ++i;
            }
            while (keys[j] > pivot) {
                --j;
            }
            if (i <= j) {
                const uint32_t swapped = keys[i];
                keys[i++] = keys[j];
                keys[j--] = swapped;
            }
        }
        sort(low, j);
        low = i;
    }
}

WHOLE void kernel(void) {
    sort(0, length - 1);
}

int main(int count, char** words) {
    for (long round = rounds(count, words); round > 0; --round) {
        for (int i = 0; i < length; ++i) {
            keys[i] = next_random();
        }
        kernel();
    }
    printf("%u\n", keys[length / 2]);
    return 0;
}
