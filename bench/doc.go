// Package bench measures Skillserver against its targets, each beside a peer or a baseline
// in the same run. bench/run runs them all, and docs/performance.md gives the method.
//
// Most benchmarks here take one measurement of a fixed size, so ask for -benchtime 1x.
package bench
