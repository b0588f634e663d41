package matchfile

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// The usual names that several forms share, as normal returns them and best first.
const (
	matchIDNames  = "matchid gameid match game matchuuid matchguid matchkey raceid race fixtureid contestid sessionid lobbyid"
	timeNames     = "playedat datetime timestamp date matchdate gamedate racedate eventdate tourneydate tournamentdate dateplayed utcdate dateutc datetimeutc timestamputc endtime endedat finishedat starttime startedat startdate matchtime createdat time timeutc when day"
	playerIDNames = "playerid userid accountid steamid driverid athleteid"
	playerNames   = playerIDNames + " player playername username user gamertag nickname handle driver athlete competitor participant name"
)

// column is a place in a table's rows. The zero column is one that the file lacks.
type column struct {
	number int // from 1
	title  string
}

func (c column) found() bool { return c.number > 0 }

// label is a name that a column answers to.
type label struct {
	name   string
	column column
	given  string // the name as --column spelt it; empty for the file's own
}

// use is what a column was taken for.
type use struct {
	role   string
	column column
}

// header finds columns by their usual names, and records what each was taken for.
type header struct {
	labels []label // those from --column first
	uses   []use
	asked  map[string]bool // the names that were looked for
	placed map[column]bool // chosen by their place, so their titles may repeat
}

// normal drops what differs between "Match ID", "match_id" and "matchId".
func normal(title string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, title)
}

func newHeader(titles []string, mapping map[string]string) (*header, error) {
	h := &header{asked: make(map[string]bool), placed: make(map[column]bool)}
	renamed := make(map[int]bool)
	for _, name := range slices.Sorted(maps.Keys(mapping)) {
		l := label{name: normal(name), given: name}
		if title := mapping[name]; title != "" {
			i := slices.Index(titles, title)
			if i < 0 {
				i = slices.IndexFunc(titles, func(t string) bool { return normal(t) == normal(title) })
			}
			if n, err := strconv.Atoi(title); i < 0 && err == nil && n >= 1 && n <= len(titles) {
				i = n - 1
				h.placed[column{n, titles[i]}] = true
			}
			if i < 0 {
				return nil, fmt.Errorf("%s: no column is named %q", columnFlag(name, title), title)
			}
			l.column = column{i + 1, titles[i]}
			renamed[i] = l.name != "matchid" // a date can tell matches apart and still be their time
		}
		h.labels = append(h.labels, l)
	}
	for i, title := range titles {
		_, replaced := h.given(normal(title))
		if !renamed[i] && !replaced {
			h.labels = append(h.labels, label{name: normal(title), column: column{i + 1, title}})
		}
	}
	return h, nil
}

func (h *header) given(name string) (column, bool) {
	for _, l := range h.labels {
		if l.given != "" && l.name == name {
			return l.column, true
		}
	}
	return column{}, false
}

// mapped reports whether --column chose the column.
func (h *header) mapped(c column) bool {
	return slices.ContainsFunc(h.labels, func(l label) bool { return l.given != "" && l.column == c })
}

// find returns the column with the best of the names, which come in lists parted by spaces.
func (h *header) find(lists ...string) column {
	names := strings.Fields(strings.Join(lists, " "))
	for _, name := range names {
		if c, ok := h.given(name); ok {
			h.asked[name] = true
			return c
		}
	}
	for _, name := range names {
		for _, l := range h.labels {
			if l.name == name {
				return l.column
			}
		}
	}
	return column{}
}

// all returns every column of a name.
func (h *header) all(name string) []column {
	var named []column
	for _, l := range h.labels {
		if l.name == name && l.column.found() {
			named = append(named, l.column)
		}
	}
	return named
}

func (h *header) used(c column) bool {
	return slices.ContainsFunc(h.uses, func(u use) bool { return u.column == c })
}

// take is find for a column that will be read.
func (h *header) take(role string, lists ...string) column { return h.use(role, h.find(lists...)) }

func (h *header) use(role string, c column) column {
	if c.found() {
		h.uses = append(h.uses, use{role, c})
	}
	return c
}

// retake gives a role to another column.
func (h *header) retake(role string, c column) column {
	h.uses = slices.DeleteFunc(h.uses, func(u use) bool { return u.role == role })
	return h.use(role, c)
}

// check refuses a --column that had no effect, and a choice between columns of one name.
func (h *header) check() error {
	for _, l := range h.labels {
		used := h.used(l.column)
		if l.given != "" && !used && (l.column.found() || !h.asked[l.name]) {
			return fmt.Errorf("--column: a file of this shape has no use for %q", l.given)
		}
		twin := func(other label) bool {
			return other.column.title == l.column.title && other.column != l.column && !h.placed[other.column]
		}
		if used && !h.placed[l.column] && slices.ContainsFunc(h.labels, twin) {
			return fmt.Errorf("two columns are named %q; --column takes a number for a title, and this is column %d", l.column.title, l.column.number)
		}
	}
	return nil
}

// String lists the columns in use, as --column would name them.
func (h *header) String() string {
	uses := slices.Clone(h.uses)
	slices.SortStableFunc(uses, func(a, b use) int { return a.column.number - b.column.number })
	texts := make([]string, len(uses))
	for i, u := range uses {
		if texts[i] = u.role; u.role != u.column.title {
			texts[i] += "=" + strconv.Quote(u.column.title)
		}
	}
	return strings.Join(texts, ", ")
}
