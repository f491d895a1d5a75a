"""Running parts of a proof through any executor, so that the data they share stays with the workers.

An executor cannot address a worker. So parts go without the data, and a worker that lacks it says so. One
of the parts that it returns is sent again with the data, which is kept; the others wait for that.
"""

import os
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from typing import Any, NamedTuple, TypeVar
from uuid import uuid4

from q8double.common.errors import IncompleteProofError

_Data = TypeVar("_Data")
_Part = TypeVar("_Part")
_Result = TypeVar("_Result")

_INTERPRETER = uuid4().hex
# By proof: the data of those that began in this process, and of the last that was sent here.
_own: dict[str, Any] = {}
_received: dict[str, Any] = {}


class _Lacking(NamedTuple):
    worker: tuple[str, int]


def _work(function: Callable[[Any, Any], Any], proof: str, data: Any, part: Any) -> Any:
    if data is not None:
        _received.clear()
        _received[proof] = data
    elif (data := _own.get(proof, _received.get(proof))) is None:
        return _Lacking((_INTERPRETER, os.getpid()))
    return function(data, part)


def results(
    function: Callable[[_Data, _Part], _Result],
    data: _Data,
    parts: Sequence[_Part],
    executor: Executor | None,
) -> Generator[_Result, None, None]:
    """function(data, part) for every part, in any order."""
    if executor is None:
        yield from (function(data, part) for part in parts)
        return
    proof, waiting = uuid4().hex, list(parts)
    running: dict[Future[Any], _Part] = {}
    deliveries: dict[Future[Any], _Lacking] = {}
    _own[proof] = data
    try:
        while waiting or running:
            if not deliveries:
                for part in waiting:
                    running[executor.submit(_work, function, proof, None, part)] = part
                waiting = []
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                part, result = running.pop(future), future.result()
                deliveries.pop(future, None)
                if not isinstance(result, _Lacking):
                    yield result
                elif result in deliveries.values():
                    waiting.append(part)
                else:
                    delivery = executor.submit(_work, function, proof, data, part)
                    running[delivery], deliveries[delivery] = part, result
    except Exception as error:
        if isinstance(error, BrokenExecutor):
            running.clear()  # It fails them itself, and cancelling them meanwhile can hang it.
        raise IncompleteProofError(f"a part of the proof was lost ({error!r})") from error
    finally:
        del _own[proof]
        for future in running:
            future.cancel()
