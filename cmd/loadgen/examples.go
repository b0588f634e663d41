package main

const examples = `
loadgen results --duration 30s
loadgen results --team-size 1 --rate 2000

loadgen tickets --queue 5v5 --count 10000 --party-size 3

loadgen loop --queue 2v2 --players 400 --duration 1m
`
