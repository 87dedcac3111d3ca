/* One pass over three long arrays, which only the bandwidth of memory limits. */
#include "workload.h"

enum { length = 1 << 18 };
static double a[length], b[length], c[length];

WHOLE void kernel(void) {
    for (int i = 0; i < length; ++i) {
        a[i] = b[i] + 3 * c[i];
    }
}

int main(int count, char** words) {
    for (long round = rounds(count, words); round > 0; --round) {
        for (int i = 0; i < length; ++i) {
            b[i] = c[i] = i;
        }
        kernel();
    }
    printf("%.0f\n", a[length - 1]);
    return 0;
}
