"""A batch job on Odoo, beside the plainest writes that Neo4j can make.

python -m benchmarks.batch
"""

import secrets
from collections.abc import Iterator
from functools import partial
from statistics import median

from .harness import CORPUS, Bench, Row, own_server, print_rows, timed

TARGETS = 3000  # about as many as Odoo has types
IN_ONE_TRANSACTION = 10_000
ROUNDS = 20  # that count, after as many in which Java is still compiling
BASELINES = {
    "sent by the client, their ends found by key": """
        UNWIND $rows AS row
        MATCH (one:Target {key: row.one}), (other:Target {key: row.other})
        CREATE (one)-[:LEG]->(:Bare {number: row.number})-[:OF_TYPE]->(other)""",
    "the same, but counted out inside the server": """
        UNWIND range(1, $count) AS n
        MATCH (one:Target {key: n * 7 % $targets}), (other:Target {key: n / 10 % $targets})
        CREATE (one)-[:LEG]->(:Bare {number: n})-[:OF_TYPE]->(other)""",
    "inside the server, with no property and no look-up": """
        MATCH (target:Target) WITH collect(target) AS targets
        CREATE (parent:Bare)
        WITH parent, targets UNWIND range(1, $count) AS n
        WITH parent, targets[n * 7 % $targets] AS target
        CREATE (parent)-[:LEG]->(:Bare)-[:OF_TYPE]->(target)""",
}


def bare_rate(bench: Bench, statement: str, nodes: int) -> float:
    counts = [min(IN_ONE_TRANSACTION, nodes - done) for done in range(0, nodes, IN_ONE_TRANSACTION)]
    seconds = 0.0
    for count in counts:
        sent = range(count if "$rows" in statement else 0)
        rows = [{"number": n, "one": n * 7 % TARGETS, "other": n // 10 % TARGETS} for n in sent]
        seconds += timed(partial(bench.cypher, statement, rows=rows, count=count, targets=TARGETS))
    return nodes / seconds


def batch_rate(bench: Bench, schema: str) -> tuple[float, int]:
    """Nodes stored in a second, and in all. The time covers expanding them too."""
    job = f"job-{secrets.token_hex(4)}"
    bench.client._versions.forget()
    seconds = timed(partial(bench.client.batch, schema, job))
    nodes = sum(each.nodes for each in bench.client.queries(f"{job}/"))
    return nodes / seconds, nodes


def rows(bench: Bench) -> Iterator[Row]:
    bench.client.load(CORPUS / "odoo", name="odoo")
    bench.cypher("CREATE CONSTRAINT IF NOT EXISTS FOR (n:Target) REQUIRE n.key IS UNIQUE")
    bench.cypher("UNWIND range(0, $targets - 1) AS key MERGE (:Target {key: key})", targets=TARGETS)
    runs = []
    for _ in range(2 * ROUNDS):
        rate, nodes = batch_rate(bench, "odoo")
        runs.append((rate, *(bare_rate(bench, statement, nodes) for statement in BASELINES.values())))
    ours, *theirs = map(median, zip(*runs[ROUNDS:], strict=True))
    for title, bare in zip(BASELINES, theirs, strict=True):
        yield Row(
            f"`batch` on Odoo, {nodes:,} nodes",
            f"{ours:,.0f} nodes/s",
            f"bare nodes, {title}: {bare:,.0f}/s",
            f"{ours / bare:.2f}×",
            "at least 0.5×",
        )


if __name__ == "__main__":
    with own_server() as started:
        print_rows(rows(started))
