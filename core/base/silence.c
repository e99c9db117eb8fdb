#include "core/base/silence.h"

#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

int mx_silence_begin(void) {
    fflush(stdout);
    int saved = dup(STDOUT_FILENO), sink = open("/dev/null", O_WRONLY);
    if (saved >= 0 && sink >= 0)
        dup2(sink, STDOUT_FILENO);
    if (sink >= 0)
        close(sink);
    return saved;
}

void mx_silence_end(int saved) {
    fflush(stdout);
    if (saved >= 0) {
        dup2(saved, STDOUT_FILENO);
        close(saved);
    }
}
