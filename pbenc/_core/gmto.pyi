from pbenc._core.kernel import Kernel

kernel: Kernel
