"""Reading a saved answer, with every field checked."""

import json
from collections.abc import Callable
from typing import Any, TypeVar

from pathproof.model.column_file import is_column_file, read_columns
from pathproof.model.result import Result
from pathproof.support.errors import InputError
from pathproof.support.files import FilePath, label, read_text
from pathproof.support.garbage import uncollected
from pathproof.support.json_columns import parse_document
from pathproof.support.json_records import FORMAT, restore
from pathproof.support.text import quoted

_Answer = TypeVar("_Answer", bound=Result)


def read_answer(path: FilePath, kind_for: Callable[[str], type[_Answer]]) -> _Answer:
    """`kind_for` gives the class of the answer to a question, or refuses that question."""
    text = None if is_column_file(path) else read_text(path, [])
    try:
        with uncollected():
            return restore_answer(read_columns(path) if text is None else parse_document(text), kind_for)
    except json.JSONDecodeError as error:
        raise InputError(f"{label(path)}, line {error.lineno}: not JSON ({error.msg})") from None
    except ValueError as error:
        raise InputError(f"{label(path)}: {error}") from None
    except RecursionError:
        raise InputError(f"{label(path)} is nested too deeply to be an answer") from None


def restore_answer(data: Any, kind_for: Callable[[str], type[_Answer]]) -> _Answer:
    if not isinstance(data, dict) or "format" not in data or "question" not in data:
        raise InputError("this is not an answer of pathproof: it lacks 'format' or 'question'")
    if data["format"] != FORMAT:
        raise InputError(f"the answer has format {quoted(data['format'])}, which needs a newer pathproof")
    answer: _Answer = restore(kind_for(str(data["question"])), {"version": None} | data, "answer")
    return answer
