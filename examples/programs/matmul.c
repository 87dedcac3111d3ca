/* A matrix product by rows. Each column of b falls in a few sets of a cache, and misses. */
#include "workload.h"

enum { order = 128 };
static double a[order][order], b[order][order], c[order][order];

WHOLE void kernel(void) {
    for (int i = 0; i < order; ++i) {
        for (int j = 0; j < order; ++j) {
            for (int k = 0; k < order; ++k) {
                c[i][j] += a[i][k] * b[k][j];
            }
        }
    }
}

int main(int count, char** words) {
    for (long round = rounds(count, words); round > 0; --round) {
        for (int i = 0; i < order * order; ++i) {
            a[i / order][i % order] = i % 7;
            b[i / order][i % order] = i % 5;
        }
        kernel();
    }
    printf("%.0f\n", c[order - 1][order - 1]);
    return 0;
}
