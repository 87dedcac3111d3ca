/* The product of matmul.c in tiles, each of which stays in the cache while it is used. */
#include "workload.h"

enum { order = 128, tile = 16 };
static double a[order][order], b[order][order], c[order][order];

WHOLE void kernel(void) {
    for (int jj = 0; jj < order; jj += tile) {
        for (int kk = 0; kk < order; kk += tile) {
            for (int i = 0; i < order; ++i) {
                for (int j = jj; j < jj + tile; ++j) {
                    for (int k = kk; k < kk + tile; ++k) {
                        c[i][j] += a[i][k] * b[k][j];
                    }
                }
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
