/* Times hypre's structured solvers on a system that xtask-parts exported.
 *
 *     mpirun -n 2 hypre SYSTEM REPEATS SETTINGS...
 *
 * Each SETTINGS is KRYLOV,MULTIGRID,PRE,POST,SKIP,WEIGHT, as in bicgstab,pfmg,1,1,1,0: the Krylov
 * method (none, bicgstab or gmres), pfmg or smg, the sweeps before and after, whether PFMG skips
 * relaxation on some levels, and its Jacobi weight (0 leaves that to hypre).
 *
 * For each it prints one line of JSON. hypre is told the fewest iterations that bring its error
 * within SLACK of the converged one, so it never oversolves. Only set-up and solve are timed.
 */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include <HYPRE_struct_ls.h>
#include <mpi.h>

#define SLACK 0.03
#define MAX_ITERATIONS 200
#define MAX_POINTS 27
#define WORLD MPI_COMM_WORLD

typedef struct {
    HYPRE_StructMatrix matrix;
    HYPRE_StructVector rhs, u;
    HYPRE_Int lower[3], upper[3];
    size_t unknowns;
    double *exact, *scratch;
} System;

typedef struct {
    char krylov[16], multigrid[16];
    int pre, post, skip;
    double weight;
} Settings;

typedef struct {
    double seconds, cpu_seconds, error;
    HYPRE_Int iterations;
} Run;

static void require(int condition, const char *message) {
    if (!condition) {
        fprintf(stderr, "error: %s\n", message);
        MPI_Abort(WORLD, 1);
    }
}

static double *doubles(size_t count) {
    double *values = malloc(count * sizeof(double));
    require(values != NULL, "out of memory");
    return values;
}

static HYPRE_StructVector new_vector(HYPRE_StructGrid grid, System *system, double *values) {
    HYPRE_StructVector vector;
    HYPRE_StructVectorCreate(WORLD, grid, &vector);
    HYPRE_StructVectorInitialize(vector);
    HYPRE_StructVectorSetBoxValues(vector, system->lower, system->upper, values);
    HYPRE_StructVectorAssemble(vector);
    return vector;
}

/* Each rank takes a share of the slowest axis. xtask/parts/src/export.rs describes the file. */
static System read_system(const char *path, int rank, int ranks) {
    FILE *file = fopen(path, "rb");
    int32_t header[5];
    require(file && fread(header, sizeof header, 1, file) == 1, "cannot read the system");
    int dimension = header[0], points = header[4], slowest = dimension - 1;
    require(2 <= dimension && dimension <= 3 && 0 < points && points <= MAX_POINTS, "not a system");

    HYPRE_StructStencil stencil;
    HYPRE_Int entries[MAX_POINTS];
    HYPRE_StructStencilCreate(dimension, points, &stencil);
    for (int point = 0; point < points; point++) {
        int32_t offset[3];
        require(fread(offset, sizeof offset, 1, file) == 1, "the system is cut short");
        HYPRE_StructStencilSetElement(stencil, point, (HYPRE_Int[]){offset[0], offset[1], offset[2]});
        entries[point] = point;
    }

    System system = {.upper = {header[1] - 1, header[2] - 1, header[3] - 1}};
    size_t layers = header[1 + slowest], layer = (size_t)header[1] * header[2] * header[3] / layers;
    size_t first = layers * rank / ranks, end = layers * (rank + 1) / ranks;
    system.lower[slowest] = first;
    system.upper[slowest] = end - 1;
    system.unknowns = layer * (end - first);
    system.exact = doubles(system.unknowns);
    system.scratch = doubles(system.unknowns);
    double *weights = doubles(system.unknowns * points), row[MAX_POINTS + 2];
    size_t row_bytes = (points + 2) * sizeof(double);
    require(fseek(file, first * layer * row_bytes, SEEK_CUR) == 0, "the system is cut short");
    for (size_t unknown = 0; unknown < system.unknowns; unknown++) {
        require(fread(row, row_bytes, 1, file) == 1, "the system is cut short");
        memcpy(weights + unknown * points, row, points * sizeof(double));
        system.scratch[unknown] = row[points];
        system.exact[unknown] = row[points + 1];
    }
    fclose(file);

    HYPRE_StructGrid grid;
    HYPRE_StructGridCreate(WORLD, dimension, &grid);
    HYPRE_StructGridSetExtents(grid, system.lower, system.upper);
    HYPRE_StructGridAssemble(grid);
    HYPRE_StructMatrixCreate(WORLD, grid, stencil, &system.matrix);
    HYPRE_StructMatrixInitialize(system.matrix);
    HYPRE_StructMatrixSetBoxValues(system.matrix, system.lower, system.upper, points, entries, weights);
    HYPRE_StructMatrixAssemble(system.matrix);
    free(weights);
    system.rhs = new_vector(grid, &system, system.scratch);
    system.u = new_vector(grid, &system, system.scratch);
    return system;
}

static double max_error(System *system) {
    double error = 0;
    HYPRE_StructVectorGetBoxValues(system->u, system->lower, system->upper, system->scratch);
    for (size_t unknown = 0; unknown < system->unknowns; unknown++) {
        double difference = fabs(system->scratch[unknown] - system->exact[unknown]);
        error = isnan(difference) ? INFINITY : fmax(error, difference);
    }
    MPI_Allreduce(MPI_IN_PLACE, &error, 1, MPI_DOUBLE, MPI_MAX, WORLD);
    return error;
}

/* hypre's solvers share the names of these calls, but not their prefix. */
#define CREATE(NAME, solver, tolerance, iterations) \
    HYPRE_Struct##NAME##Create(WORLD, &solver);     \
    HYPRE_Struct##NAME##SetTol(solver, tolerance);  \
    HYPRE_Struct##NAME##SetMaxIter(solver, iterations)
#define SWEEPS(NAME, solver)                                   \
    HYPRE_Struct##NAME##SetZeroGuess(solver);                  \
    HYPRE_Struct##NAME##SetNumPreRelax(solver, settings->pre); \
    HYPRE_Struct##NAME##SetNumPostRelax(solver, settings->post)
#define SOLVE(NAME, solver)                                                  \
    HYPRE_Struct##NAME##Setup(solver, system->matrix, system->rhs, system->u); \
    HYPRE_Struct##NAME##Solve(solver, system->matrix, system->rhs, system->u); \
    MPI_Barrier(WORLD);                                                      \
    run.seconds = MPI_Wtime() - start;                                       \
    run.cpu_seconds = (double)(clock() - cpu_start) / CLOCKS_PER_SEC;        \
    HYPRE_Struct##NAME##GetNumIterations(solver, &run.iterations)
#define KRYLOV(NAME)                                                                            \
    HYPRE_Struct##NAME##SetPrecond(krylov, is_pfmg ? HYPRE_StructPFMGSolve : HYPRE_StructSMGSolve, \
                                   is_pfmg ? HYPRE_StructPFMGSetup : HYPRE_StructSMGSetup, multigrid); \
    SOLVE(NAME, krylov);                                                                        \
    HYPRE_Struct##NAME##Destroy(krylov)

static Run solve(System *system, const Settings *settings, double tolerance, int iterations) {
    int is_pfmg = strcmp(settings->multigrid, "pfmg") == 0, is_alone = strcmp(settings->krylov, "none") == 0;
    HYPRE_StructSolver multigrid, krylov;
    Run run;
    HYPRE_StructVectorSetConstantValues(system->u, 0);
    MPI_Barrier(WORLD);
    double start = MPI_Wtime();
    clock_t cpu_start = clock();
    if (is_pfmg) {
        CREATE(PFMG, multigrid, is_alone ? tolerance : 0, is_alone ? iterations : 1);
        SWEEPS(PFMG, multigrid);
        HYPRE_StructPFMGSetSkipRelax(multigrid, settings->skip);
        if (settings->weight > 0) HYPRE_StructPFMGSetJacobiWeight(multigrid, settings->weight);
    } else {
        require(strcmp(settings->multigrid, "smg") == 0, "the multigrid is pfmg or smg");
        CREATE(SMG, multigrid, is_alone ? tolerance : 0, is_alone ? iterations : 1);
        SWEEPS(SMG, multigrid);
    }
    if (is_alone && is_pfmg) {
        SOLVE(PFMG, multigrid);
    } else if (is_alone) {
        SOLVE(SMG, multigrid);
    } else if (strcmp(settings->krylov, "bicgstab") == 0) {
        CREATE(BiCGSTAB, krylov, tolerance, iterations);
        KRYLOV(BiCGSTAB);
    } else {
        require(strcmp(settings->krylov, "gmres") == 0, "the Krylov method is none, bicgstab or gmres");
        CREATE(GMRES, krylov, tolerance, iterations);
        KRYLOV(GMRES);
    }
    (is_pfmg ? HYPRE_StructPFMGDestroy : HYPRE_StructSMGDestroy)(multigrid);
    HYPRE_ClearAllErrors(); /* Stopping at the limit counts as an error. */
    run.error = max_error(system);
    return run;
}

/* Bisects for the fewest iterations that reach `converged`. Gives 0 if none do. */
static int fewest_iterations(System *system, const Settings *settings, double converged, int guess) {
    int too_few = 0, enough = 0;
    for (int count = guess; enough != too_few + 1 && count <= MAX_ITERATIONS;) {
        int is_close = fabs(solve(system, settings, 0, count).error - converged) <= SLACK * converged;
        *(is_close ? &enough : &too_few) = count;
        count = enough ? (too_few + enough + 1) / 2 : count + (count + 1) / 2;
    }
    return enough;
}

int main(int argc, char **argv) {
    int rank, ranks;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(WORLD, &rank);
    MPI_Comm_size(WORLD, &ranks);
    HYPRE_Init();
    require(argc > 3 && atoi(argv[2]) > 0, "usage: hypre SYSTEM REPEATS SETTINGS...");
    System system = read_system(argv[1], rank, ranks);
    Run converged = solve(&system, &(Settings){"bicgstab", "pfmg", 2, 2, 1, 0}, 1e-14, MAX_ITERATIONS);
    require(converged.iterations < MAX_ITERATIONS && isfinite(converged.error), "hypre does not converge");

    for (int argument = 3; argument < argc; argument++) {
        Settings settings;
        int fields = sscanf(argv[argument], "%15[a-z],%15[a-z],%d,%d,%d,%lf", settings.krylov,
                            settings.multigrid, &settings.pre, &settings.post, &settings.skip, &settings.weight);
        require(fields == 6, "settings look like bicgstab,pfmg,1,1,1,0");
        int iterations = fewest_iterations(&system, &settings, converged.error, converged.iterations + 1);
        if (iterations == 0) {
            if (rank == 0) fprintf(stderr, "%s does not converge\n", argv[argument]);
            continue;
        }
        Run best = {.seconds = INFINITY, .cpu_seconds = INFINITY};
        for (int repeat = atoi(argv[2]); repeat > 0; repeat--) {
            Run run = solve(&system, &settings, 0, iterations);
            best = (Run){fmin(best.seconds, run.seconds), fmin(best.cpu_seconds, run.cpu_seconds), run.error, iterations};
        }
        if (rank == 0) {
            printf("{\"settings\": \"%s, %d iterations\", \"seconds\": %.6f, \"cpu_seconds\": %.6f, "
                   "\"max_error\": %.6e, \"converged_error\": %.6e}\n",
                   argv[argument], iterations, best.seconds, best.cpu_seconds, best.error, converged.error);
            fflush(stdout);
        }
    }
    HYPRE_Finalize();
    MPI_Finalize();
    return 0;
}
