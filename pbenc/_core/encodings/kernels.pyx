"""The encodings as one extension."""

from ..engine cimport EncodeEquality, EncodeInequality, Kernel, Method, make_kernel

# from adder.pxi: adder_at_most, encode_adder_equality
# from auto.pxi: choose, choose_for_equality
# from ggt.pxi: encode_ggt
# from glpw.pxi: encode_glpw
# from gmto.pxi: encode_gmto
# from gswc.pxi: encode_gswc
# from kinds.pxi: encode_bitwise, encode_k_modulo, encode_modulo, encode_network, encode_totalizer
# from mdd.pxi: encode_mdd
# from rggt.pxi: encode_rggt
# from watchdog.pxi: encode_gbm, encode_ggpw

include "keys.pxi"
include "tree.pxi"
include "sumset.pxi"
include "totalizer.pxi"
include "counter.pxi"
include "tallies.pxi"
include "buckets.pxi"

include "diagram.pxi"
include "diagram_cache.pxi"
include "mdd.pxi"
include "gswc.pxi"
include "ggt.pxi"
include "rggt.pxi"
include "watchdog.pxi"
include "glpw.pxi"
include "gmto.pxi"
include "adder.pxi"
include "cardinality.pxi"
include "kinds.pxi"
include "small_weights.pxi"
include "classes.pxi"
include "windows.pxi"
include "coarse.pxi"

include "../proofs/restating.pxi"
include "../proofs/mdd_meanings.pxi"
include "../proofs/tree_meanings.pxi"
include "../proofs/counter_meanings.pxi"
include "../proofs/adder_meanings.pxi"

include "traits.pxi"
include "attempts.pxi"
include "families.pxi"
include "auto.pxi"
include "shares.pxi"
include "moving.pxi"


cdef Kernel kernel_of(const char* name, EncodeInequality inequality, EncodeEquality equality=NULL):
    return make_kernel(Method(name, inequality, equality, chooses=False, takes_at_most_one=False))


cdef Kernel kind_of(const char* name, EncodeInequality inequality):
    return make_kernel(Method(name, inequality, NULL, chooses=False, takes_at_most_one=True))


KERNELS = {
    kernel.name: kernel
    for kernel in [
        make_kernel(Method("auto", choose, choose_for_equality, chooses=True, takes_at_most_one=False)),
        kernel_of("mdd", encode_mdd),
        kernel_of("gswc", encode_gswc),
        kernel_of("ggt", encode_ggt),
        kernel_of("rggt", encode_rggt),
        kernel_of("ggpw", encode_ggpw),
        kernel_of("gbm", encode_gbm),
        kernel_of("glpw", encode_glpw),
        kernel_of("gmto", encode_gmto),
        kernel_of("adder", adder_at_most, encode_adder_equality),
    ]
}

# The kinds of cardinality encoding that the stand-in for PySAT can be asked for by name.
COUNTING_KERNELS = {
    kernel.name: kernel
    for kernel in [
        kind_of("sequential", encode_gswc),  # Sinz's counter, which for an at-most-one is the ladder encoding
        kind_of("totalizer", encode_totalizer),
        kind_of("network", encode_network),
        kind_of("modulo", encode_modulo),
        kind_of("k-modulo", encode_k_modulo),
        kind_of("bitwise", encode_bitwise),
    ]
}
