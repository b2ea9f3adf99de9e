/* Thrust includes this when it finds a toolkit, and would go on to the real runtime's types. */
#undef _CCCL_HAS_CTK
#define _CCCL_HAS_CTK() 0 /* NOLINT(bugprone-reserved-identifier) */
