"""The views that auditors query, as docs/audit.md describes them. Columns are only ever added.

They hold no data, so each migration ends by making them anew. A change here needs a migration,
if only an empty one.
"""

_RUNS = """
SELECT s.run, s.at AS started_at,
  CASE (SELECT r.kind FROM records r
        WHERE r.run = s.run AND r.kind IN ('run_resumed', 'run_stopped', 'run_completed')
        ORDER BY r.seq DESC LIMIT 1)
    WHEN 'run_completed' THEN 'complete' WHEN 'run_stopped' THEN 'stopped' ELSE 'running'
  END AS status,
  s.product, s.lot, s.operator, s.rig_name AS rig,
  (SELECT c.station FROM chain_started c WHERE c.chain = s.chain) AS station,
  s.simulated, {voided} AS voided, s.part_count AS parts, {passed} AS passed, {failed} AS failed,
  (SELECT count(DISTINCT t.pool) FROM pool_read t WHERE t.run = s.run) AS tests,
  (SELECT count(*) FROM control_read c WHERE c.run = s.run) AS control_tests,
  (SELECT count(*) FROM stage_planned g WHERE g.run = s.run) AS stages,
  s.version
FROM run_started s
"""

_VOIDED = "CASE WHEN EXISTS (SELECT 1 FROM run_voided v WHERE v.run = s.run) THEN 1 ELSE 0 END"

_LAST_SETTLEMENT = """
h.seq = (SELECT max(later.seq) FROM hold_settled later
         WHERE later.run = h.run AND later.position = h.position)
"""

_TALLY = """
CASE WHEN {voided} = 1 THEN 0 ELSE
  (SELECT coalesce(sum(l.{column}), 0) FROM load_judged l WHERE l.run = s.run)
  + (SELECT count(*) FROM hold_settled h
     WHERE h.run = s.run AND h.verdict = '{verdict}' AND {last})
END
"""

_VERDICTS = f"""
SELECT p.serial, s.run, p.position, p.load, p.socket,
  CASE WHEN {_VOIDED} = 1 THEN 'HOLD' ELSE coalesce(h.verdict, j.verdict, 'HOLD') END AS verdict,
  j.verdict AS judged, j.probability, l.at AS judged_at,
  h.name AS settled_by, h.reason AS settled_because, h.at AS settled_at,
  s.at AS started_at, s.product, s.lot,
  coalesce((SELECT r.operator FROM run_resumed r WHERE r.run = s.run AND r.seq < l.seq
            ORDER BY r.seq DESC LIMIT 1), s.operator) AS operator,
  s.rig_name AS rig, s.simulated, {_VOIDED} AS voided
FROM run_started s
JOIN placements p ON p.chain = s.chain AND p.seq = s.seq
LEFT JOIN load_judged l ON l.run = s.run AND l.load = p.load
LEFT JOIN judgements j ON j.chain = l.chain AND j.seq = l.seq AND j.position = p.position
LEFT JOIN hold_settled h ON h.run = s.run AND h.position = p.position AND {_LAST_SETTLEMENT}
"""

_TESTS = """
SELECT g.run, g.load, g.stage, p.pool,
  length(p.positions) - length(replace(p.positions, ',', '')) + 1 AS parts,
  t.passed, t.value, t.at AS read_at,
  (SELECT count(*) - 1 FROM pool_read e WHERE e.run = g.run AND e.pool = p.pool) AS corrections,
  CASE WHEN EXISTS (SELECT 1 FROM load_voided v
                    WHERE v.run = g.run AND v.load = g.load AND v.seq > g.seq)
    THEN 1 ELSE 0 END AS voided
FROM stage_planned g
JOIN planned_pools p ON p.chain = g.chain AND p.seq = g.seq
JOIN pool_read t ON t.run = g.run AND t.pool = p.pool
WHERE NOT EXISTS (SELECT 1 FROM pool_read e
                  WHERE e.run = t.run AND e.pool = t.pool AND e.seq > t.seq)
"""

# CROSS JOIN fixes SQLite's order: from a pool to its parts. The other way is quadratic.
_POOL_PARTS = """
SELECT g.run, p.pool, m.serial, m.socket
FROM run_started s
CROSS JOIN stage_planned g
CROSS JOIN planned_pools p
CROSS JOIN {elements} e
CROSS JOIN placements m
WHERE g.run = s.run AND p.chain = g.chain AND p.seq = g.seq
  AND m.chain = s.chain AND m.seq = s.seq AND m.position = CAST(e.value AS INTEGER)
"""

_ELEMENTS = {
    "sqlite": "json_each(p.positions)",
    "postgresql": "json_array_elements_text(CAST(p.positions AS json))",
}

_CONTROLS = """
SELECT c.run, c.load, c.control, c.closing, c.passed,
  CASE WHEN (c.control = 'empty pool') = (c.passed = 1) THEN 1 ELSE 0 END AS correct,
  c.value, c.at AS read_at
FROM control_read c
"""

_EVENTS = """
SELECT run, at, 'resumed' AS event, CAST(NULL AS INTEGER) AS load, operator AS name,
  CAST(NULL AS TEXT) AS reason FROM run_resumed
UNION ALL SELECT run, at, 'stopped', NULL, NULL, reason FROM run_stopped
UNION ALL SELECT run, at, 'completed', NULL, NULL, NULL FROM run_completed
UNION ALL SELECT run, at, 'load voided', load, NULL, reason FROM load_voided
UNION ALL SELECT run, at, 'run voided', NULL, name, reason FROM run_voided
"""

_RIG_CHECKS = """
SELECT c.rig_name AS rig, c.at AS checked_at, c.operator, c.simulated,
  CASE WHEN c.problem IS NULL AND f.socket IS NULL THEN 1 ELSE 0 END AS passed,
  c.problem, f.socket, f.fault
FROM rig_checked c
LEFT JOIN faulty_sockets f ON f.chain = c.chain AND f.seq = c.seq
"""


def views(dialect: str) -> dict[str, str]:
    """Each view's name and query, for "sqlite" or "postgresql"."""
    tallies = {
        column: _TALLY.format(column=column, verdict=verdict, voided=_VOIDED, last=_LAST_SETTLEMENT)
        for column, verdict in (("passed", "PASS"), ("failed", "FAIL"))
    }
    queries = {
        "runs": _RUNS.format(voided=_VOIDED, **tallies),
        "verdicts": _VERDICTS,
        "tests": _TESTS,
        "pool_parts": _POOL_PARTS.format(elements=_ELEMENTS[dialect]),
        "controls": _CONTROLS,
        "events": _EVENTS,
        "rig_checks": _RIG_CHECKS,
    }
    return {name: query.strip() for name, query in queries.items()}
