"""`devices --test` ends with the status 1 unless a GPU passes in time."""

from harness import Promise


class GpuTest(Promise):
    def test_no_gpu_passes_in_a_microsecond(self) -> None:
        self.call("devices", "--test", "--devices", 0, "--chains", 32, "--max-seconds", 1e-6, status=1)
