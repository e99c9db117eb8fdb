/* Keeps what a library prints out of the results on standard output. */
#ifndef MX_CORE_BASE_SILENCE_H
#define MX_CORE_BASE_SILENCE_H

/* Discards standard output until mx_silence_end is given the value returned. */
int mx_silence_begin(void);
void mx_silence_end(int saved);

#endif
