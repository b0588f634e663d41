# A blitz pool: close ratings, one time control, and no rematch while anyone else is free.
ladders:
  - name: blitz
    model: glicko2
queues:
  - name: blitz
    ladder: blitz
    team_sizes: [1, 1]
    same_attributes: [time_control] # such as "3+2"
    max_spread: {start: 0.05, end: 3, over: 45s}
    min_balance: {start: 0, end: 0} # between two players, spread says it all
    avoid_rematch: 20s
    ticket_ttl: 2m
