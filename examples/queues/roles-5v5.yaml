# A ranked hero shooter: roles, regions, a map vote, fair premades and a ready check.
ladders:
  - name: ranked
queues:
  - name: ranked
    ladder: ranked
    team_sizes: [5, 5]
    roles: {tank: 1, damage: 2, support: 2}
    max_latency_ms: {start: 50, end: 150, over: 60s}
    same_attributes: [version, platform]
    lapsing_attributes: {platform: 45s} # then cross-play
    shared_attributes: [maps] # such as "harbour,ruins"
    max_premade_gap: {start: 0, end: 4, over: 80s}
    ready_check: 15s
