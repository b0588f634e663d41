package matchfile

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/skillserver/skillserver/internal/game"
)

var errEmpty = errors.New("is empty")

// cells reads a row's values, and keeps the first fault.
type cells struct {
	table *table
	row   row
	err   error
}

func (c *cells) fail(at column, err error) {
	if c.err == nil && err != nil {
		c.err = fmt.Errorf("%s: %w", at.title, err)
	}
}

// absent reports whether a cell that is not a name holds one of the ways to write nothing.
func absent(text string) bool {
	if text == "" || text[0] >= '0' && text[0] <= '9' {
		return text == ""
	}
	switch strings.ToLower(text) {
	case "na", "n/a", "#n/a", "null", "none", "nan", `\n`, "-", "–", "—":
		return true
	}
	return false
}

// required returns a name that must be there.
func (c *cells) required(at column) string {
	name := c.row.name(at)
	if name == "" {
		c.fail(at, errEmpty)
	} else if len(name) > game.MaxIDBytes {
		c.fail(at, fmt.Errorf("has %d bytes; the limit is %d", len(name), game.MaxIDBytes))
	}
	return name
}

func (c *cells) number(at column) optional[float64] { return c.parseNumber(at, c.row.cell(at)) }

func (c *cells) parseNumber(at column, text string) optional[float64] {
	if absent(text) {
		return optional[float64]{}
	}
	x, err := c.table.numbers.parse(text)
	c.fail(at, err)
	return some(x)
}

// whole reads a count or a place, such as 2, 2.0, 2nd, #2 or T2 for a tie.
func (c *cells) whole(at column) optional[int32] {
	text := c.row.cell(at)
	if absent(text) {
		return optional[int32]{}
	}
	if !digits(text) {
		text = strings.TrimLeft(uncell(text), "#=TP")
		for _, ending := range []string{"st", "nd", "rd", "th", ".", "="} {
			text = strings.TrimSuffix(text, ending)
		}
	}
	x, err := c.table.numbers.parseWhole(text)
	if err != nil || x != math.Trunc(x) || math.Abs(x) > math.MaxInt32 {
		c.fail(at, fmt.Errorf("%q is not a whole number", c.row.cell(at)))
	}
	return some(int32(x))
}

func (c *cells) flag(at column) bool {
	text := c.row.cell(at)
	if absent(text) {
		return false
	}
	set, ok := parseFlag(text)
	if !ok {
		c.fail(at, fmt.Errorf("%q is not yes or no", text))
	}
	return set
}

func parseFlag(text string) (set, ok bool) {
	switch strings.ToLower(text) {
	case "1", "1.0", "1,0", "1.00", "1,00", "true", "t", "yes", "y", "x", "✓", "wahr", "vrai", "verdadero", "ja", "oui":
		return true, true
	case "0", "0.0", "0,0", "0.00", "0,00", "false", "f", "no", "n", "falsch", "faux", "falso", "nein", "non":
		return false, true
	}
	return false, false
}

func (c *cells) time(date, clock column) optional[instant] {
	text := c.row.cell(date)
	if absent(text) || strings.HasPrefix(text, "????") {
		return optional[instant]{}
	}
	if hour := c.row.cell(clock); !absent(hour) {
		text += " " + hour
	}
	at, err := c.table.dates.parse(text)
	c.fail(date, err)
	return optional[instant]{instant{at.Unix(), int32(at.Nanosecond())}, err == nil}
}
