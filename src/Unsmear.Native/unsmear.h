/* Unsmear finds the motion blur in a picture and removes it. MIT licence.
 *
 * Each function that returns an int gives UNSMEAR_OK or an error's code, and unsmear_error() then says why.
 * Any thread may call any function. A plan takes one frame at a time. Strings are UTF-8. */
#ifndef UNSMEAR_H
#define UNSMEAR_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

enum {
    UNSMEAR_OK = 0,
    UNSMEAR_INVALID_ARGUMENT = 1, /* a wrong option or format, a null pointer, or a plan that is closed */
    UNSMEAR_MISMATCH = 2,         /* a buffer, a box or a blur does not fit the frame */
    UNSMEAR_NOTHING_FOUND = 3,
    UNSMEAR_TOO_LARGE = 4, /* also when memory runs out */
    UNSMEAR_UNSUPPORTED = 6,
    UNSMEAR_FAULT = 100 /* a fault of the library's own */
};

enum { UNSMEAR_GREY, UNSMEAR_RGB, UNSMEAR_BGR, UNSMEAR_RGBA, UNSMEAR_BGRA, UNSMEAR_BAYER };
enum { UNSMEAR_UINT8, UNSMEAR_UINT16, UNSMEAR_FLOAT32 };
enum { UNSMEAR_RESTORED, UNSMEAR_SHARP, UNSMEAR_UNRESOLVED };

typedef struct {
    int32_t width, height;
    int32_t layout;  /* UNSMEAR_GREY ... */
    int32_t samples; /* UNSMEAR_UINT8 ... */
    int32_t stride;  /* bytes from one row to the next, or 0 if rows have no padding */
} unsmear_format;

typedef struct {
    int32_t verdict;         /* UNSMEAR_RESTORED ...; for the other two the target is a copy of the frame */
    int32_t ran_out_of_time; /* 1 if the "budget" ended the work */
    double confidence;       /* from 0 to 1 */
    double length, angle;    /* of the straight smear that is most like the blur: pixels, and degrees anticlockwise */
} unsmear_result;

/* A number that is never given out twice, and never 0. */
typedef uint64_t unsmear_plan;

/* The options are NULL or a JSON object, such as {"length": 50, "angle": 10, "quality": "fast", "threads": 1}. */
int unsmear_plan_open(const unsmear_format *format, const char *options, unsmear_plan *plan);
int unsmear_plan_close(unsmear_plan plan);

/* The target may be the frame itself, and the result may be NULL. */
int unsmear_plan_restore(unsmear_plan plan, const void *frame, size_t frame_bytes, void *target, size_t target_bytes,
                         unsmear_result *result);

/* The same with this frame's own smear, as an encoder reports it. */
int unsmear_plan_restore_smear(unsmear_plan plan, const void *frame, size_t frame_bytes, void *target,
                               size_t target_bytes, double length, double angle, unsmear_result *result);

/* The same with any blur as JSON, such as one of the "guesses" in unsmear_details(). */
int unsmear_plan_restore_blur(unsmear_plan plan, const void *frame, size_t frame_bytes, void *target,
                              size_t target_bytes, const char *blur, unsmear_result *result);

/* One picture, with no plan. */
int unsmear_restore(const unsmear_format *format, const char *options, const void *frame, size_t frame_bytes,
                    void *target, size_t target_bytes, unsmear_result *result);

/* The calling thread's latest error, and its latest result in the JSON of `unsmear restore --json`. Either is empty
 * if there was none. It belongs to the library, and lasts until that thread's next call. */
const char *unsmear_error(void);
const char *unsmear_details(void);

#ifdef __cplusplus
}
#endif

#endif
