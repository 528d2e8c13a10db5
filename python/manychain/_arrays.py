"""Hands batches to an array library and takes its results back, through DLPack."""

import sys
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native

_CUDA = 2  # DLPack's number for that kind of device
_LEGACY_STREAM = 1
_NO_WAIT = -1


class _Ordered:
    """An array on a GPU whose values a stream may still be writing."""

    def __init__(self, array: Any, stream: int) -> None:
        self._array, self._stream = array, stream

    def __dlpack_device__(self) -> Any:
        return self._array.__dlpack_device__()

    def __dlpack__(self, *, stream: int | None = None, **keywords: Any) -> Any:
        if stream != _NO_WAIT:
            _native.make_wait(stream or _LEGACY_STREAM, self._stream, self.__dlpack_device__()[1])
        return self._array.__dlpack__(**keywords)


def _importer(example: Any) -> Callable[[Any], Any] | None:
    """None for NumPy, which gets its arrays as they are."""
    if isinstance(example, np.ndarray) or not hasattr(example, "__dlpack__"):
        return None
    if hasattr(example, "__array_namespace__"):
        return example.__array_namespace__().from_dlpack
    packages = (sys.modules.get(kind.__module__.partition(".")[0]) for kind in type(example).__mro__)
    return next(
        (package.from_dlpack for package in packages if hasattr(package, "from_dlpack") and package), None
    )


class Arrays:
    """The library and the device of an example, which a function's argument then has too."""

    def __init__(self, example: Any) -> None:
        self._import = _importer(example)
        kind, number = example.__dlpack_device__() if self._import else (None, None)
        self.gpu: int | None = number if kind == _CUDA else None
        if self.gpu is not None and not _native.has_cuda:
            raise _native.InputError("start is on a GPU, and this build has no CUDA. Move start to the CPU.")

    def lent(self, positions: Any, stream: int) -> Any:
        if self._import is None:
            return positions
        return self._import(positions if self.gpu is None else _Ordered(positions, stream or _LEGACY_STREAM))

    def lent_copy(self, points: NDArray[np.float64]) -> Any:
        return self.lent(
            points.copy() if self.gpu is None else _native.upload(points, self.gpu), _LEGACY_STREAM
        )

    def taken(self, result: Any, stream: int) -> Any:
        """On a GPU a capsule, which that stream may read. Otherwise a NumPy array."""
        if self._import is not None and hasattr(result, "detach"):  # PyTorch's
            result = result.detach().double().contiguous()
        if self.gpu is None:
            return np.asarray(result, dtype=np.float64, order="C")
        if not hasattr(result, "__dlpack_device__") or result.__dlpack_device__()[0] != _CUDA:
            raise _native.InputError(
                "start is on a GPU, so the function's results must be arrays on that GPU."
            )
        return result.__dlpack__(stream=stream or _LEGACY_STREAM)

    def on_host(self, array: Any) -> NDArray[np.float64]:
        taken = self.taken(array, _LEGACY_STREAM)
        return taken if self.gpu is None else _native.download(taken)
