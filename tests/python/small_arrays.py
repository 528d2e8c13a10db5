"""A small library of arrays on a GPU. It has its own stream, and speaks DLPack through ctypes."""

import ctypes as c
import sys

import numpy as np

cuda = c.CDLL("libcudart.so.13")
TO_DEVICE, TO_HOST = 1, 2


class Tensor(c.Structure):
    _fields_ = [
        ("data", c.c_void_p), ("device_type", c.c_int32), ("device_id", c.c_int32), ("ndim", c.c_int32),
        ("code", c.c_uint8), ("bits", c.c_uint8), ("lanes", c.c_uint16), ("shape", c.POINTER(c.c_int64)),
        ("strides", c.POINTER(c.c_int64)), ("byte_offset", c.c_uint64), ("context", c.c_void_p),
        ("deleter", c.c_void_p),
    ]  # fmt: skip


new_capsule = c.PYFUNCTYPE(c.py_object, c.c_void_p, c.c_char_p, c.c_void_p)(("PyCapsule_New", c.pythonapi))
content_of = c.PYFUNCTYPE(c.c_void_p, c.py_object, c.c_char_p)(("PyCapsule_GetPointer", c.pythonapi))
CAPSULE_NAME = b"dltensor"


def call(function, *arguments):
    assert getattr(cuda, function)(*arguments) == 0, function


stream = c.c_void_p()
call("cudaStreamCreateWithFlags", c.byref(stream), 1)
# What the tests look at: the streams that results were asked for on, and the addresses that came in.
consumers, addresses = [], []
# A capsule here has no deleter, so the last few arrays are kept.
exported = []


class Array:
    def __init__(self, pointer, shape, dtype, capsule=None):
        self.pointer, self.shape, self.dtype, self.capsule = pointer, shape, np.dtype(dtype), capsule

    def __del__(self):
        if self.capsule is None:
            cuda.cudaFree(self.pointer)

    def __array_namespace__(self):
        return sys.modules[__name__]

    def __dlpack_device__(self):
        return 2, 0

    def __dlpack__(self, *, stream=None):
        consumers.append(stream)
        shape = (c.c_int64 * len(self.shape))(*self.shape)
        tensor = Tensor(self.pointer, 2, 0, len(shape), 2, 8 * self.dtype.itemsize, 1, shape)
        exported[:] = [*exported[-8:], (self, tensor)]
        return new_capsule(c.addressof(tensor), CAPSULE_NAME, None)


def copy(target, source, size, direction):
    call("cudaMemcpyAsync", target, source, c.c_size_t(size), direction, stream)
    call("cudaStreamSynchronize", stream)


def to_device(values):
    values, pointer = np.ascontiguousarray(values), c.c_void_p()
    call("cudaMalloc", c.byref(pointer), c.c_size_t(values.nbytes))
    copy(pointer, c.c_void_p(values.ctypes.data), values.nbytes, TO_DEVICE)
    return Array(pointer, values.shape, values.dtype)


def to_host(array):
    values = np.empty(array.shape, array.dtype)
    copy(c.c_void_p(values.ctypes.data), array.pointer, values.nbytes, TO_HOST)
    return values


def from_dlpack(source):
    assert source.__dlpack_device__() == (2, 0)
    capsule = source.__dlpack__(stream=stream.value)
    tensor = Tensor.from_address(content_of(capsule, CAPSULE_NAME))
    assert (tensor.code, tensor.bits) == (2, 64)
    addresses.append(tensor.data + tensor.byte_offset)
    return Array(c.c_void_p(addresses[-1]), tuple(tensor.shape[: tensor.ndim]), np.float64, capsule)
