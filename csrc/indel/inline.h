#ifndef SC_INDEL_INLINE_H
#define SC_INDEL_INLINE_H

/* A step that is compiled into its caller: with the instructions that SC_BIT_TWIDDLING allows
 * there, and for the arguments that are constant there. */
#define SC_INLINE static inline __attribute__((always_inline))

#endif
