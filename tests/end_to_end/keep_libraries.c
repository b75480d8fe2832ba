/* Preloaded under LeakSanitizer. What an unloaded library's globals pointed to looks like a leak,
 * as Mesa's table of processor caches does, so no library is ever unloaded. */
#include <dlfcn.h>

int dlclose(void *handle)
{
    (void)handle;
    return 0;
}
