from pbenc._core.kernel import Kernel

totalizer_kernel: Kernel
network_kernel: Kernel
