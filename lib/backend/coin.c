#include "backend/coin.h"

#include <dlfcn.h>
#include <pthread.h>
#include <string.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

struct coin coin;

static void find(void *library, const char *name, void *pointer, struct error *error)
{
    void *address = dlsym(library, name);
    memcpy(pointer, &address, sizeof address);
    if (!address)
        fail(error, "%s has no %s; CBC 2.10.5 or later is needed", CBC_LIBRARY, name);
}

/* Clp frees its work space after each solve. Handing that back to the system takes longer than a small LP. */
static void keep_freed_memory(void)
{
#ifdef __GLIBC__
    mallopt(M_MMAP_THRESHOLD, 4 << 20);
    mallopt(M_TRIM_THRESHOLD, 16 << 20);
#endif
}

#define COIN_FIND(name) find(library, #name, &coin.name, &load_error);

static struct error load_error;

static void load(void)
{
    keep_freed_memory();
    void *library = dlopen(CBC_FOLDER "/" CBC_LIBRARY, RTLD_LAZY);
    library = library ? library : dlopen(CBC_LIBRARY, RTLD_LAZY);
    if (!library) {
        fail(&load_error, "cannot load CBC: %s", dlerror());
        return;
    }
    COIN_FUNCTIONS(COIN_FIND)
}

bool coin_load(struct error *error)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load);
    return !load_error.fault || fail(error, "%s", load_error.message);
}
