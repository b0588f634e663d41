package matchfile

import (
	"regexp"
	"strings"
)

// personalDate matches the titles of dates that are a player's and not a match's.
var personalDate = regexp.MustCompile(`birth|born|dob$|joined|registered`)

// takeTime finds a match's time, and a time of day that may stand beside it.
func takeTime(h *header) (date, clock column) {
	date = h.take("time", timeNames)
	if clock = h.find("clock timeofday time kickoff starttime"); clock == date || !date.found() {
		return date, column{}
	}
	if h.mapped(clock) {
		h.use("clock", clock)
	}
	return date, clock
}

// confirmClock returns the clock column if it holds times of day, not lap times or durations.
func (t *table) confirmClock(clock, matchID column) column {
	if !clock.found() || t.header.mapped(clock) {
		return clock
	}
	var last row
	for _, r := range t.sample() {
		text, id := r.cell(clock), r.cell(matchID)
		if text != "" && !isTimeOfDay(text) || clockPattern.MatchString(r.cell(t.dates.column)) ||
			id != "" && id == last.cell(matchID) && text != last.cell(clock) {
			return column{}
		}
		last = r
	}
	return t.header.use("clock", clock)
}

// settleTime returns the columns of a match's time. Where no title names a date it looks
// at the cells, because a file without times is rated from the top, perhaps backwards.
func (t *table) settleTime(b *builder, date, clock, matchID column) (column, column) {
	h, sample := t.header, t.sample()
	_, chosen := h.given("time")
	onlyClock := date.found() && holds(sample, date, isTimeOfDay)
	if !chosen && (!date.found() || onlyClock) {
		switch found := t.dateColumns(sample, matchID); {
		case len(found) == 1:
			if onlyClock {
				clock = date
			}
			date = h.retake("time", found[0])
		case date.found(): // its rows will be reported
		case len(found) > 1:
			b.note("several columns hold dates, so matches keep the file's order; name the time, as in %s", columnFlag("time", found[0].title))
		default:
			b.note("there is no time column, so matches keep the file's order, the top one first; --column time=YOURS names one")
		}
	}
	t.dates.column = date
	return date, t.confirmClock(clock, matchID)
}

// dateColumns returns the unclaimed columns that hold one date for each match.
func (t *table) dateColumns(sample []row, matchID column) []column {
	var found []column
	for _, l := range t.header.labels {
		c := l.column
		if l.given == "" && !t.header.used(c) && !personalDate.MatchString(l.name) &&
			holds(sample, c, looksLikeDate) && !variesWithinMatch(sample, c, matchID) {
			found = append(found, c)
		}
	}
	return found
}

// holds reports whether most of a column's filled cells are of a kind. The rest may be slips.
func holds(sample []row, c column, kind func(string) bool) bool {
	balance := 0
	for _, r := range sample {
		switch text := r.cell(c); {
		case absent(text):
		case kind(text):
			balance++
		default:
			balance--
		}
	}
	return balance > 0
}

func variesWithinMatch(sample []row, c, matchID column) bool {
	for i := 1; i < len(sample); i++ {
		a, b := sample[i-1], sample[i]
		if id := a.cell(matchID); id != "" && id == b.cell(matchID) && a.cell(c) != b.cell(c) && a.cell(c) != "" && b.cell(c) != "" {
			return true
		}
	}
	return false
}

// looksLikeDate passes over counts of seconds or days, which any id or amount resembles.
func looksLikeDate(text string) bool {
	if m := compactTime.FindStringSubmatch(text); m != nil {
		return isDate(m[1:4])
	}
	date, _, _ := cutClock(text)
	parts, _ := splitDate(date)
	return isDate(parts) && strings.Trim(date, "0123456789 ,") != "" // not a mere list of numbers
}
