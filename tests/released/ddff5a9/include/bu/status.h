/* How every bu call reports failure. */
#ifndef BU_STATUS_H
#define BU_STATUS_H

#define BU_API __attribute__((visibility("default")))

/* Values are fixed, and new ones are only appended. */
typedef enum bu_status {
    BU_OK = 0,
    BU_INVALID = 1,        /* a bad argument, name or input file */
    BU_NO_MEMORY = 2,      /* the size does not fit the host or the device */
    BU_SINGULAR = 3,       /* the basis has no inverse in double precision */
    BU_REFUSED = 4,        /* the pivot is tiny or not finite; nothing has changed */
    BU_UNSUPPORTED = 5,    /* past a limit of this device, scheme or method */
    BU_NO_MODULE = 6,      /* the CUDA module was not built, or does not load */
    BU_NO_DRIVER = 7,      /* no NVIDIA driver, or one older than the toolkit */
    BU_NO_DEVICE = 8,      /* no such GPU */
    BU_OLD_DEVICE = 9,     /* the module holds no code for this GPU */
    BU_DEVICE_FAILED = 10, /* the device failed; destroy whatever lives on it */
    BU_FAILED = 11         /* anything else, such as a write that failed */
} bu_status;

/* A status with a message for people. Calls that take one accept NULL. */
typedef struct bu_error {
    bu_status status;
    char message[508];
} bu_error;

#endif
