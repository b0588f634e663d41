// Package matchmaker forms matches from waiting tickets and splits them into
// teams. It is pure: time arrives as an argument, and the same calls always give
// the same matches.
//
// [Splits] finds the fairest teams for one lobby. A [Pool] decides who shares a
// lobby. It sorts tickets into venues, one for each region and set of equal
// attributes, and a ticket stands in all that are open to it. It fills running games
// first, then serves the longest wait, and takes each ticket through four steps:
//
//  1. Gather its neighbours in strength from each line. A line holds tickets that
//     can take each other's seats, so a glut of one kind hides no other.
//  2. Slide a window as wide as the spread limit over them, tightest group first.
//  3. Pick tickets from the window, asking before each whether the party sizes (the
//     seating) and the roles (the casting) can still fill the teams.
//  4. Have the referee split each full lobby and hold it to the limits.
//
// A rule that parts tickets into camps belongs to the venues; one about who can take
// a seat to the lines, the seating and the casting; and one about a whole match to
// the referee, who passes every new match that leaves the pool. A rule about two
// tickets is cheapest to apply while gathering and picking. A backfill has the
// filler for its search and its referee.
package matchmaker
