/* Does the one thing that its arguments name, for the tests of limits, faults and regions. */
#include <fcntl.h>
#include <pthread.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

static volatile long sink;

__attribute__((noinline)) void* spin(void* rounds) {
    for (long left = (long)rounds; left != 0; --left) {
        sink += left;
    }
    return NULL;
}

__attribute__((noinline)) void poke(long address) {
    *(volatile int*)address = 1;
}

/* The same, from code that has been running for long. */
__attribute__((noinline)) void poke_late(long address) {
    static volatile long* volatile places[2] = {&sink};
    places[1] = (long*)address;
    for (long round = 0; round < 1 << 20; ++round) {
        *places[round >> 19] = round;
    }
}

__attribute__((noinline)) void garble(void) {
    __asm__ volatile(".4byte 0xffffffff");
}

static jmp_buf mark;

__attribute__((noinline)) void leap(void) {
    longjmp(mark, 1);
}

static void report(long result) {
    printf(result < 0 ? "%m\n" : "done\n");
}

static void use_files(const char* deed, char** words) {
    if (strcmp(deed, "read") == 0) {
        report(open(words[2], O_RDONLY));
    } else if (strcmp(deed, "write") == 0) {
        report(open(words[2], O_WRONLY | O_CREAT | O_TRUNC, 0644));
    } else if (strcmp(deed, "remove") == 0) {
        report(unlink(words[2]));
    } else if (strcmp(deed, "rename") == 0) {
        report(rename(words[2], words[3]));
    } else if (strcmp(deed, "enter") == 0) {
        report(chdir(words[2]) < 0 ? -1 : open(words[3], O_RDONLY));
    } else if (strcmp(deed, "link") == 0) {
        report(symlink(words[2], words[3]));
    }
}

int main(int count, char** words) {
    const char* deed = words[1];
    const long number = count > 2 ? strtol(words[2], NULL, 0) : 0;
    use_files(deed, words);
    if (strcmp(deed, "allocate") == 0) {
        long megabytes = 0;
        for (char* block = NULL; (block = malloc(1 << 20)) != NULL; ++megabytes) {
            sink = (long)block;
        }
        printf("%ld\n", megabytes);
    } else if (strcmp(deed, "chance") == 0) {
        long bits = 0;
        report(getrandom(&bits, sizeof bits, 0));
        printf("%lx %ld %ld\n", bits, (long)time(NULL), (long)clock());
    } else if (strcmp(deed, "spin") == 0) {
        spin((void*)number);
        puts("between");
        fflush(stdout);
        spin((void*)(2 * number));
    } else if (strcmp(deed, "forever") == 0) {
        fputs("started\n", stderr);
        spin((void*)-1L);
    } else if (strcmp(deed, "poke") == 0) {
        poke(number);
    } else if (strcmp(deed, "leap") == 0) {
        if (setjmp(mark) == 0) {
            leap();
        }
        spin((void*)100000);
    } else if (strcmp(deed, "late") == 0) {
        poke_late(number);
    } else if (strcmp(deed, "garble") == 0) {
        garble();
    } else if (strcmp(deed, "abort") == 0) {
        abort();
    } else if (strcmp(deed, "thread") == 0) {
        pthread_t thread = 0;
        report(pthread_create(&thread, NULL, spin, (void*)number) + pthread_join(thread, NULL));
    } else if (strcmp(deed, "fork") == 0) {
        fork() == 0 ? (void)spin((void*)number) : report(wait(NULL));
    } else if (strcmp(deed, "exec") == 0) {
        execl("/bin/sh", "sh", "-c", "exit 5", NULL);
    }
    return 0;
}
