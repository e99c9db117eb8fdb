/* A small zero-sum game. Its solution only guides: no bound rests on it. */
#ifndef MX_NLP_BOUNDS_FAMILY_GAME_H
#define MX_NLP_BOUNDS_FAMILY_GAME_H

enum { MX_GAME_CAPACITY = 20 };

typedef struct {
    int rows, columns;
    double payoffs[MX_GAME_CAPACITY][MX_GAME_CAPACITY]; /* to the player of the rows */
} mx_game;

/* Returns the value. Each player's weights are at least 0 and sum to 1. */
double mx_game_solve(const mx_game *game, double *row_weights, double *column_weights);

#endif
