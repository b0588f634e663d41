package main

const examples = `
skillserver serve
skillserver serve --redis redis://127.0.0.1:6379 --config queues.yaml
skillserver serve --listen :50051 --api-keys keys --tls-cert cert.pem --tls-key key.pem

skillserver demo
skillserver demo --keep --http-listen 127.0.0.1:8080
skillserver demo --model trueskill --players 500

skillserver import history.csv
skillserver import league.csv --ladder league --date-order dmy --column player=Nick

skillserver export --output ratings.csv
skillserver export results --ladder ranked --format jsonl

skillserver backtest history.csv --report out.html

skillserver tune history.csv --model trueskill > ladder.yaml
skillserver tune history.csv --model glicko2 --grid tau=0.2,0.5 --grid initial_sigma=100,350

skillserver simulate --queue 2v2 --rate 5
skillserver simulate --config queues.yaml --queue chess --sweep

skillserver engagement events.jsonl
skillserver engagement peek.csv --model novelty --params '{"beta": 0.5}'

skillserver arena -a v1 -a v2 -a v3 --workers 4 -- python3 play.py

skillserver leaderboard --limit 10
skillserver leaderboard --ladder ranked --around ann

skillserver player ann --ladder ranked

skillserver void m17 m18 --reason "server crash"
skillserver void --player cheat --since 2026-03-01 --reason aimbot --dry-run

skillserver amend m19 --ranks 2,1 --reason "sides swapped"

skillserver rebuild --model glicko2 --param tau=0.3 --dry-run
skillserver rebuild --by-played-at

skillserver period close "week 12" --ladder club

skillserver season close spring --pull 0.3 --doubt 0.5
skillserver season list --ladder ranked

skillserver erase ann bob

skillserver delete queue duel

skillserver result m19

skillserver backup monday.backup
skillserver backup monday.backup --redis redis://127.0.0.1:6379

skillserver restore monday.backup --data ./copy

skillserver models
skillserver models glicko2
`
