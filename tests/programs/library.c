/* Uses much of the C library, and prints what it finds. The argument is a folder to write in. */
#include <dirent.h>
#include <fcntl.h>
#include <fenv.h>
#include <math.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

static int by_value(const void* a, const void* b) {
    return *(const int*)a - *(const int*)b;
}

static void use_numbers(void) {
    for (int step = 0; step < 12; ++step) {
        const double x = step * step * 0.37 - 3;
        printf("%a %.17g %g %a %Lg\n", sin(x), exp(x), log(x), powf((float)fabs(x), 1.5F),
               cbrtl(x));
    }
    volatile double three = 3;
    fesetround(FE_UPWARD);
    feclearexcept(FE_ALL_EXCEPT);
    printf("%a %ld", 1 / three, lrint(three / 2));
    printf(" %d\n", fetestexcept(FE_ALL_EXCEPT));
    fesetround(FE_TONEAREST);
}

static void use_memory(void) {
    int* values = NULL;
    for (size_t length = 1; length <= 1 << 18; length *= 4) {
        int* longer = realloc(values, length * sizeof *values);
        values = longer;
        for (size_t i = length / 4; i < length; ++i) {
            values[i] = (int)(i * 7919 % 10007);
        }
    }
    qsort(values, 5000, sizeof *values, by_value);
    printf("%d %d\n", values[2500], values[200000]);
    free(values);
    /* addi a0, zero, N and ret, rewritten */
    unsigned* code =
        mmap(NULL, 8, PROT_READ | PROT_WRITE | PROT_EXEC, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    for (unsigned n = 1; n < 4; ++n) {
        code[0] = n << 20 | 0x513;
        code[1] = 0x8067;
        __builtin___clear_cache((char*)code, (char*)(code + 2));
        printf("%d\n", ((int (*)(void))code)());
    }
}

static void use_files(const char* folder) {
    const int base = open(folder, O_RDONLY | O_DIRECTORY);
    FILE* file = fdopen(openat(base, "a", O_RDWR | O_CREAT | O_TRUNC, 0644), "w+");
    char line[99];
    while (fgets(line, sizeof line, stdin) != NULL) {
        fprintf(file, "<%s", line);
    }
    fseek(file, 3, SEEK_SET);
    printf("%s", fgets(line, sizeof line, file));
    printf("%.4s\n", (char*)mmap(NULL, 4, PROT_READ, MAP_PRIVATE, fileno(file), 0));
    fclose(file);
    struct stat status;
    printf("%d", mkdirat(base, "d", 0755) + renameat(base, "a", base, "d/b"));
    printf(" %d", fstatat(base, "d/b", &status, 0));
    printf(" %ld %d\n", (long)status.st_size, S_ISREG(status.st_mode));
    struct dirent** entries = NULL;
    const int count = scandir(folder, &entries, NULL, alphasort);
    printf("%d %s\n", count, entries[count - 1]->d_name);
    printf("%d", unlinkat(base, "d/b", 0));
    printf(" %d\n", unlinkat(base, "d", AT_REMOVEDIR));
    printf("%d %m\n", open("absent", O_RDONLY));
}

int main(int count, char** words) {
    static jmp_buf again;
    if (setjmp(again) == 0) {
        longjmp(again, 1);
    }
    printf("%d [%s]\n", count, words[count - 1]);
    use_numbers();
    use_memory();
    use_files(words[1]);
    return 7;
}
