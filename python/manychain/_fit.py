"""The result of a run."""

import html
import json
from collections.abc import Sequence
from typing import Any, NamedTuple

from . import _native
from ._messages import announce, reworded, reworded_errors
from ._options import Path, words_of
from ._tables import Draws, Summary


class Measurement(NamedTuple):
    """An estimate and its standard error."""

    estimate: float
    se: float


class Fit:
    """What a run found, and whether to trust it.

    converged: whether it passed the verdict
    verdict: that in words; a failing one says why, and what to try
    warnings, notices: what failed the verdict, and what is only worth knowing
    summary, draws: the table, and the stored draws
    log_evidence: the log marginal likelihood, or None if the run did not estimate it
    run: what run.json holds
    """

    def __init__(self, native: _native.Fit) -> None:
        self._native = native
        self.run: dict[str, Any] = json.loads(native.record())
        self.converged: bool = self.run["converged"]
        self.verdict = reworded(native.verdict())
        self.warnings = [reworded(text) for text in self.run["warnings"]]
        self.notices = [reworded(text) for text in self.run["notices"]]
        self.summary = Summary(native.summary())
        self.draws = Draws(native.draws())
        evidence = self.run.get("log_evidence")
        self.log_evidence = Measurement(evidence["estimate"], evidence["se"]) if evidence else None

    def write(self, folder: Path, *, format: str | Sequence[str] | None = None, force: bool = False) -> None:
        """Writes the files that `output` would have, but for the checkpoint."""
        words = words_of("run", {"output": folder, "format": format, "force": force})
        with reworded_errors():
            self._native.write(["run", "-", *words])

    def to_arviz(self) -> Any:
        """ArviZ's InferenceData, or from ArviZ 1 on a DataTree.

        ArviZ's R-hat needs long chains, so whole superchains are laid end to end, as 8 of them.
        """
        from ._arviz import to_arviz

        return to_arviz(self._native, self.run)

    def _ending(self) -> str:
        if self.log_evidence is None:
            return self.verdict
        estimate, se = self.log_evidence
        evidence = f"Log evidence: {estimate:.4f}, with a standard error of {se:.2g}."
        return "\n".join([evidence, _native.unseen_modes, self.verdict])

    def __repr__(self) -> str:
        return f"{self.summary!r}\n\n{self._ending()}"

    def _repr_html_(self) -> str:
        colour = "#2a7" if self.converged else "#d33"
        style = f"border-left: 4px solid {colour}; padding-left: 8px; white-space: pre-line"
        return f'<p style="{style}">{html.escape(self._ending())}</p>{self.summary._repr_html_()}'


def announced(native: _native.Fit, quiet: bool | None, unwritten: str | None = None) -> Fit:
    fit = Fit(native)
    announce(fit.notices, "" if fit.converged else fit.verdict, quiet)
    if unwritten:
        error = _native.RunError(f"{reworded(unwritten)} The result is this exception's `fit`.")
        error.fit = fit
        raise error
    return fit
