// Package matchmaker forms matches from waiting tickets and splits them into
// teams. It is pure: time arrives as an argument, and the same calls always give
// the same matches.
//
// [Split] finds the fairest teams for one lobby. A [Pool] decides who shares a
// lobby. It serves the longest wait first, and takes each ticket through four steps:
//
//  1. Gather its neighbours in strength from each line. A line holds tickets that
//     can take each other's seats, so a glut of one kind hides no other.
//  2. Slide a window as wide as the spread limit over them, tightest group first.
//  3. Pick tickets from the window, asking the seating before each whether the
//     teams can still be filled, so that no pick leads to a dead end.
//  4. Have the referee split each full lobby and hold it to the limits.
//
// A rule about who can take a seat belongs to the lines and the seating, and a rule
// about a whole match to the referee, who passes every match that leaves the pool.
// A rule about two tickets is cheapest to apply while gathering and picking.
package matchmaker
