// Package bench measures Skillserver against its targets, each beside a peer or a baseline
// in the same run. bench/run runs them all, and docs/performance.md gives the method.
package bench
