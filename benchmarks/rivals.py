"""Asking the greedy loop and the hand-written models, each in a process that can be killed."""

import multiprocessing
import time
from multiprocessing.connection import Connection

import domsolve as ds

from . import by_hand, greedy
from .drawn import PARTIAL, ROWS
from .question import Answer, Question
from .verdicts import Record

GREEDY_SECONDS = 20  # its set is compared even if it comes after the limit
MODEL_VERTICES = 30_000  # for each second of the limit; no model is run on more
GRACE = 0.5  # seconds past its limit, after which a peer is killed
PROCESSES = multiprocessing.get_context("forkserver")
PROCESSES.set_forkserver_preload([__name__, "domsolve.cli.warm"])


def _peer(who: str, question: Question, limit: float, pipe: Connection) -> None:
    """Neither the solver's first call nor making the adjacency lists is timed."""
    if who != "greedy":
        by_hand.solve(who, Question(ds.load("cycle:7")), 1)
    pipe.send(len(question.adjacent))
    try:
        pipe.send(
            greedy.solve(question) if who == "greedy" else by_hand.solve(who, question, limit)
        )
    except Exception as error:
        pipe.send(RuntimeError(f"{who}: {error!r}"))


def ask_peer(who: str, question: Question, limit: float) -> Answer:
    here, there = PROCESSES.Pipe(duplex=False)
    process = PROCESSES.Process(target=_peer, args=(who, question, limit, there))
    process.start()
    there.close()
    try:
        here.recv()
        began = time.perf_counter()
        found = here.recv() if here.poll(limit + GRACE) else None
        seconds = time.perf_counter() - began
    except EOFError:
        raise RuntimeError(f"{who}: its process died") from None
    finally:
        process.kill()
        process.join()
    if isinstance(found, RuntimeError):
        raise found
    if found is None or isinstance(found, Answer):
        return found or Answer(seconds)
    if not (verdict := ds.verify(question.problem(), found)):
        raise RuntimeError(f"greedy: {verdict}")
    return Answer(seconds, int(verdict.value or 0))


def ask_peers(record: Record, question: Question) -> None:
    """The likeliest solver goes first, and each gets only as long as the best proof so far took."""
    solvers = ["CP-SAT", "SCIP", "HiGHS"]
    if by_hand.is_lazy(question):
        solvers = ["SCIP", "CP-SAT"]
    elif ROWS[record.row].group == PARTIAL or question.graph.directed:
        solvers.reverse()
    for who in ["greedy", *solvers * (len(question) <= MODEL_VERTICES * record.limit)]:
        limit = GREEDY_SECONDS if who == "greedy" else record.theirs or record.limit
        try:
            record.answers[who] = ask_peer(who, question, limit)
        except RuntimeError as error:
            record.answers[who] = Answer(limit)
            record.failures.append(str(error))
