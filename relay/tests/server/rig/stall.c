// Preloaded into a server, this stalls its disk for as long as the file named by STALL_FLAG exists.
#define _GNU_SOURCE
#include <fcntl.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

static void stall(void) {
    while (access(getenv("STALL_FLAG"), F_OK) == 0) usleep(10000);
}

static void stall_if_on_disk(int file) {
    struct stat facts;
    if (file > STDERR_FILENO && fstat(file, &facts) == 0 && S_ISREG(facts.st_mode)) stall();
}

int open64(const char *path, int flags, ...) {
    va_list rest;
    va_start(rest, flags);
    int mode = flags & O_CREAT ? va_arg(rest, int) : 0;
    va_end(rest);
    if (strncmp(path, "/proc/", 6) != 0 && strncmp(path, "/sys/", 5) != 0) stall();
    return syscall(SYS_openat, AT_FDCWD, path, flags, mode);
}

int unlink(const char *path) {
    stall();
    return syscall(SYS_unlinkat, AT_FDCWD, path, 0);
}

ssize_t write(int file, const void *bytes, size_t length) {
    stall_if_on_disk(file);
    return syscall(SYS_write, file, bytes, length);
}

ssize_t pread64(int file, void *bytes, size_t length, off64_t offset) {
    stall_if_on_disk(file);
    return syscall(SYS_pread64, file, bytes, length, offset);
}
