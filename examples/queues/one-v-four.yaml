# A hunter against four survivors. The ladder learns what the extra players are worth.
ladders:
  - name: hunt
    params: {extra_player: 0} # a first guess: the game is designed to be even
queues:
  - name: hunt
    ladder: hunt
    team_sizes: [1, 4]
    team_roles:
      - roles: {hunter: 1}
      - roles: {survivor: 4}
    near_attributes:
      level: {start: 5, end: 100, over: 60s} # account level, so that beginners meet beginners
