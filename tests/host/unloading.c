/* Loads the drop-in, solves on its threads, unloads it, and stays until those threads have ended. */
#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { order = 300 };

typedef void Reduce(const int*, const int*, const int*, double*, const int*, double*, double*, const int*,
                    int*);

int main(int count, char** arguments) {
    static double a[order * order];
    double tau[order];
    double work[order];
    const int n = order;
    const int one = 1;
    int info = count;
    for (int round = 0; round < 3; ++round) {
        void* library = dlopen(arguments[1], RTLD_NOW);
        void* symbol = library != NULL ? dlsym(library, "dgehrd_") : NULL;
        Reduce* reduce = NULL;
        if (symbol == NULL) return 1;
        memcpy((void*)&reduce, (const void*)&symbol, sizeof(reduce));
        for (int k = 0; k < n * n; ++k) a[k] = rand() % 100;
        reduce(&n, &one, &n, a, &n, tau, work, &n, &info);
        dlclose(library);
    }
    sleep(2);
    return info;
}
