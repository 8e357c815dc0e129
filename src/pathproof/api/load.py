"""Opening saved answers."""

from dataclasses import replace
from typing import Any

from pathproof.api.catalogue import QUESTIONS, find
from pathproof.model.result import Result
from pathproof.model.stored import read_answer, restore_answer
from pathproof.support.errors import InputError
from pathproof.support.files import FilePath, label
from pathproof.support.text import quoted

_ANSWERS = {name: (f"questions.{name}", entry.answer) for name, entry in QUESTIONS.items()}
_ANSWERS["tor path"] = "tor", "TorResult"


def load(path: FilePath) -> Result:
    """Open an answer written by `--json`, `--output` or `Result.save`, in this release or an earlier one."""
    answer = read_answer(path, _kind_for)
    if answer.proof_file is None:
        return answer
    from pathproof.model.proof_file import read_proofs

    try:
        proofs = read_proofs(answer.proof_file, path)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{label(path)}: {error}") from None
    return answer if proofs is None else replace(answer, proofs=proofs, proof_file=None)


def from_dict(data: Any) -> Result:
    return restore_answer(data, _kind_for)


def _kind_for(question: str) -> type[Result]:
    if question not in _ANSWERS:
        raise InputError(f"the answer is to {quoted(question)}, which this pathproof does not know")
    folder, answer = _ANSWERS[question]
    kind: type[Result] = find(f"{folder}.result", answer)
    return kind
