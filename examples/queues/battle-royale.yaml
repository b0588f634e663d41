# 25 squads of 4. After a minute, 15 squads will do.
ladders:
  - name: royale
queues:
  - name: royale
    ladder: royale
    team_sizes: [4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4]
    undersize: {after: 60s, min_teams: 15}
    max_spread: {start: 1, end: 20, over: 90s}
    min_balance: {start: 0, end: 0} # squads are still made as even as they can be
    max_latency_ms: {start: 60, end: 180, over: 60s}
    same_attributes: [version]
