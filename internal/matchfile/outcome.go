package matchfile

import (
	"cmp"
	"regexp"
	"strconv"
	"strings"
)

// verdict is how a match went for one side.
type verdict int

const (
	undecided verdict = iota
	won
	lost
	drawn
)

func parseVerdict(text string) verdict {
	switch strings.ToLower(text) {
	case "w", "win", "won", "winner", "victory", "1-0":
		return won
	case "l", "loss", "lose", "lost", "loser", "defeat", "0-1":
		return lost
	case "d", "draw", "drawn", "t", "tie", "tied", "x", "0.5", "0,5", "0.50", "0,50", "½", "1/2", "1/2-1/2", "½-½", "0.5-0.5":
		return drawn
	}
	switch set, ok := parseFlag(text); {
	case !ok:
		return undecided
	case set:
		return won
	}
	return lost
}

var (
	scorePair = regexp.MustCompile(`^(\d+) ?[-–:] ?(\d+)$`)
	// scoreAside matches a tie-break or a half-time score, and the marks of extra time.
	scoreAside  = regexp.MustCompile(`(?i)\(.*?\)|\[.*?\]|\b(aet|ot)\b`)
	setScore    = regexp.MustCompile(`\d+ ?[-–:] ?\d+`)
	decidingSet = regexp.MustCompile(`(?:\[| \()(\d+ ?[-–:] ?\d+)[\])]$`)
	scoreDash   = regexp.MustCompile(` ?([-–:]) ?`)
)

// setsLead returns how many more sets the first side won than the second.
// A tie-break in brackets after level sets, as in 6-4 3-6 [10-8], is the deciding set.
func setsLead(text string) (lead int) {
	for _, set := range setScore.FindAllString(scoreAside.ReplaceAllString(text, " "), -1) {
		games, _ := parseScoreLine(set)
		lead += cmp.Compare(games[0], games[1])
	}
	if m := decidingSet.FindStringSubmatch(text); m != nil && lead == 0 {
		points, _ := parseScoreLine(m[1])
		return cmp.Compare(points[0], points[1])
	}
	return lead
}

// parseScoreLine reads 2-1, or sums the games of 6-4 6-7(5) 6-3. A line with other
// words, such as that of a retirement, has no score.
func parseScoreLine(text string) (scores [2]float64, sets int) {
	text = scoreDash.ReplaceAllString(scoreAside.ReplaceAllString(text, " "), "$1")
	for set := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == ' ' || r == ',' || r == ';' }) {
		m := scorePair.FindStringSubmatch(set)
		if m == nil {
			return [2]float64{}, 0
		}
		for i := range scores {
			games, _ := strconv.ParseFloat(m[i+1], 64) // an infinite one is refused with its match
			scores[i] += games
		}
		sets++
	}
	return scores, sets
}

var roundName = regexp.MustCompile(`^(q|r|round|roundof|last|)(\d{1,4})$`)

// parseRound returns a number that grows as a tournament goes on, or 0 for an unknown round.
// It orders the matches of files that date each by the tournament's first day.
func parseRound(text string) uint32 {
	const qualifying, group, numbered, final = 0, 10_000, 20_000, 50_000
	name := strings.TrimSuffix(normal(text), "s")
	if m := roundName.FindStringSubmatch(name); m != nil {
		n, _ := strconv.Atoi(m[2])
		switch {
		case m[1] == "q":
			return uint32(qualifying + n)
		case m[1] == "roundof", m[1] == "last", m[1] == "r" && n >= 16 && n&(n-1) == 0:
			return uint32(final - n) // n are left in the draw
		}
		return uint32(numbered + n)
	}
	switch name {
	case "rr", "roundrobin", "group", "groupstage":
		return group
	case "qf", "quarterfinal":
		return final - 8
	case "sf", "semifinal":
		return final - 4
	case "br", "bronze", "thirdplace":
		return final - 3
	case "f", "final", "thefinal":
		return final - 2
	}
	return 0
}
