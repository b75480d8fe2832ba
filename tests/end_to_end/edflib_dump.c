/* Prints what EDFlib's strict reader finds in a file: the number of signals, a line of digital
 * samples for each, and a line for each annotation with its onset in units of 100 ns. */
#include <edflib.h>
#include <stdio.h>

int main(int argc, char **argv)
{
    static struct edf_hdr_struct header;
    if (argc != 2 || edfopen_file_readonly(argv[1], &header, EDFLIB_READ_ALL_ANNOTATIONS) != 0) {
        fprintf(stderr, "EDFlib refuses the file, with error %d\n", header.filetype);
        return 1;
    }
    printf("%d\n", header.edfsignals);
    for (int signal = 0; signal < header.edfsignals; signal++) {
        int samples[4096];
        for (int count;
             (count = edfread_digital_samples(header.handle, signal, 4096, samples)) > 0;) {
            for (int i = 0; i < count; i++) {
                printf("%d ", samples[i]);
            }
        }
        putchar('\n');
    }
    struct edf_annotation_struct annotation;
    for (int i = 0; edf_get_annotation(header.handle, i, &annotation) == 0; i++) {
        printf("%lld\t%s\n", annotation.onset, annotation.annotation);
    }
    return edfclose_file(header.handle) != 0;
}
