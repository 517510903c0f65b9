"""The handle by which the table of encodings refers to compiled functions."""


cdef class Kernel:
    def __init__(self):
        raise TypeError("kernels are made by the core")

    @property
    def name(self):
        return self.method.name.decode()


cdef Kernel make_kernel(const char* name, Inequality inequality, Equality equality):
    cdef Kernel kernel = Kernel.__new__(Kernel)
    kernel.method = Method(name, inequality, equality)
    return kernel
