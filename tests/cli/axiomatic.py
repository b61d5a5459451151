"""The outcomes of a small straight-line program under sc, tso and jmm, by the axioms of each model.

jmmvm runs a program step by step. This does the opposite, and shares nothing with it: it tries every way to say which
write each read sees and how the writes are ordered, and keeps the graphs that have no forbidden cycle. The relations
have their usual names (Alglave, Maranget and Tautschnig, "Herding Cats", 2014):

    po  program order         rf  from a write to a read that sees it
    co  coherence order       fr  from a read to the writes that come after the one that it sees
    so  the total order of volatile accesses and full fences          hb  happens-before
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import combinations, permutations, product

Edge = tuple[int, int]
Relation = set[Edge]
Outcome = tuple[int, ...]


@dataclass(frozen=True)
class Action:
    kind: str  # "read", "write", "swap" (an atomic exchange) or "fence".
    mode: str  # "plain", "opaque", "acquire", "release" or "volatile", which makes a fence a full one.
    variable: str = ""
    value: int = 0  # What it writes.

    @property
    def reads(self) -> bool:
        return self.kind in ("read", "swap")

    @property
    def writes(self) -> bool:
        return self.kind in ("write", "swap")

    @property
    def acquires(self) -> bool:
        return self.kind != "write" and self.mode in ("acquire", "volatile")

    @property
    def releases(self) -> bool:
        return self.kind != "read" and self.mode in ("release", "volatile")


def closure(edges: Iterable[Edge]) -> Relation:
    after: dict[int, set[int]] = {}
    for first, second in edges:
        after.setdefault(first, set()).add(second)
    for middle, beyond in after.items():
        for reached in after.values():
            if middle in reached:
                reached |= beyond
    return {(first, second) for first, reached in after.items() for second in reached}


def is_acyclic(edges: Iterable[Edge]) -> bool:
    return all(first != second for first, second in closure(edges))


class Program:
    """Actions are numbered across all threads. Each variable has an initial write of 0, which is in no thread."""

    def __init__(self, threads: list[list[Action]]) -> None:
        self.actions = [action for thread in threads for action in thread]
        self.thread_of = [number for number, thread in enumerate(threads) for _ in thread]
        own = range(len(self.actions))
        self.po = {(a, b) for a, b in combinations(own, 2) if self.thread_of[a] == self.thread_of[b]}
        self.initial = {}
        for variable in sorted({action.variable for action in self.actions} - {""}):
            self.initial[variable] = len(self.actions)
            self.actions.append(Action("write", "initial", variable))
            self.thread_of.append(-1)
        self.reads = [a for a in own if self.actions[a].reads]
        self.writes = {variable: [a for a in own if self.actions[a].writes and self.actions[a].variable == variable]
                       for variable in self.initial}

    def sources(self) -> Iterator[dict[int, int]]:
        """Each choice of a write for every read in which no read sees a later write, even through other threads."""
        choices = [[self.initial[self.actions[read].variable], *self.writes[self.actions[read].variable]]
                   for read in self.reads]
        for chosen in product(*choices):
            if is_acyclic(self.po | set(zip(chosen, self.reads))):
                yield dict(zip(self.reads, chosen))

    def communications(self, variable: str, source: dict[int, int]) -> Iterator[Relation]:
        """rf, co and fr of one variable, for each coherence order that puts a swap right after the write it sees."""
        reads = [read for read in self.reads if self.actions[read].variable == variable]
        for rest in permutations(self.writes[variable]):
            order = [self.initial[variable], *rest]
            if all(order[order.index(read) - 1] == source[read] for read in reads if read in order):
                later = {(read, write) for read in reads for write in order[order.index(source[read]) + 1:]}
                yield ({(source[read], read) for read in reads} | set(combinations(order, 2))
                       | {(read, write) for read, write in later if read != write})

    def all_communications(self, source: dict[int, int]) -> Iterator[Relation]:
        for parts in product(*(self.communications(variable, source) for variable in self.initial)):
            yield set().union(*parts)

    def outcomes(self, allows: Callable[["Program", dict[int, int]], bool]) -> set[Outcome]:
        return {tuple(self.actions[source[read]].value for read in self.reads)
                for source in self.sources() if allows(self, source)}


def sc(program: Program, source: dict[int, int]) -> bool:
    return any(is_acyclic(program.po | com) for com in program.all_communications(source))


def tso(program: Program, source: dict[int, int]) -> bool:
    """x86-TSO (Owens, Sarkar and Sewell, 2009): only a read may pass an earlier write, unless a barrier is between."""
    actions = program.actions

    def is_barrier(index: int) -> bool:
        return actions[index].kind == "swap" or (actions[index].mode == "volatile" and actions[index].kind != "read")

    accesses = {(a, b) for a, b in program.po if actions[a].variable and actions[b].variable}
    same_variable = {(a, b) for a, b in accesses if actions[a].variable == actions[b].variable}
    preserved = {(a, b) for a, b in accesses
                 if (actions[a].kind, actions[b].kind) != ("write", "read") or any(map(is_barrier, range(a, b)))}
    forwarded = {(write, read) for read, write in source.items() if (write, read) in program.po}
    return any(is_acyclic(same_variable | com) and is_acyclic(preserved | com - forwarded)
               for com in program.all_communications(source))


def synchronizes_with(program: Program, source: dict[int, int], order: tuple[int, ...]) -> Relation:
    actions = program.actions
    edges = {(a, b) for a, b in combinations(order, 2)
             if actions[a].variable == actions[b].variable and actions[a].releases and actions[b].acquires}
    for read in program.reads:
        # The write that it sees, and the writes before that which swaps have passed on: a release sequence.
        sequence = [source[read]]
        while sequence[-1] in source:
            sequence.append(source[sequence[-1]])
        fences = [a for a, action in enumerate(actions) if action.kind == "fence"]
        releases = [a for a in [*sequence, *(fence for fence in fences for write in sequence
                                             if (fence, write) in program.po)] if actions[a].releases]
        acquires = [a for a in [read, *(fence for fence in fences if (read, fence) in program.po)]
                    if actions[a].acquires]
        edges |= set(product(releases, acquires))
    return edges


def jmm(program: Program, source: dict[int, int], are_plain_reads_coherent: bool = False) -> bool:
    """JLS 17.4.5 and 17.4.7 for plain and volatile variables, and coherence for those with the modes in between.

    All accesses to one variable must be plain, or all volatile, or all of the modes in between.
    """
    actions = program.actions
    rf = {(write, read) for read, write in source.items()}

    def is_last_in_order(read: int, order: tuple[int, ...]) -> bool:
        variable = actions[read].variable
        earlier = [a for a in order[:order.index(read)] if a in program.writes[variable]]
        return source[read] == [program.initial[variable], *earlier][-1]

    def is_consistent(variable: str, hb: Relation) -> bool:
        reads = [read for read in program.reads if actions[read].variable == variable]
        modes = {action.mode for action in actions if action.variable == variable} - {"initial"}
        if modes == {"plain"} and not are_plain_reads_coherent:
            return not any((source[read], write) in hb and (write, read) in hb
                           for read in reads for write in program.writes[variable])
        return any(not any((b, a) in hb for a, b in closure(com)) and is_acyclic(com)
                   for com in program.communications(variable, source))

    for order in permutations(a for a, action in enumerate(actions) if action.mode == "volatile"):
        if any((b, a) in program.po for a, b in combinations(order, 2)):
            continue
        if not all(is_last_in_order(read, order) for read in program.reads if read in order):
            continue
        if not is_acyclic(program.po | rf | set(zip(order, order[1:]))):
            continue
        start = {(write, a) for write in program.initial.values() for a in range(len(actions))
                 if program.thread_of[a] >= 0}
        hb = closure(program.po | synchronizes_with(program, source, order)) | start
        if all(is_consistent(variable, hb) for variable in program.initial):
            return True
    return False
