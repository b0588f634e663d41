package matchfile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/skillserver/skillserver/internal/game"
)

// Options settle what a file leaves open. Errors name them by their command-line flags.
type Options struct {
	// Columns maps a usual column name to the file's own, or its number. An empty one ignores the column.
	Columns map[string]string
	// DateOrder is "dmy", "mdy" or "ymd", for dates such as 01/02/03.
	DateOrder string
	// Decimal is "point" or "comma", for numbers such as 1,234.
	Decimal string
	// Encoding names the character set of a file with no byte-order mark.
	Encoding string
	// PlayerSeparator stands between team-mates who share a cell; "none" keeps cells whole.
	PlayerSeparator string
	// IDPrefix goes before every match id, and every request id of a ratings file.
	IDPrefix string
	// KeepIDs leaves match ids that are plain numbers as they are.
	KeepIDs bool
	// SkipBad leaves out the matches that have a bad row.
	SkipBad bool
}

func (o Options) check() error {
	return cmp.Or(
		game.CheckText("--id-prefix", o.IDPrefix),
		game.CheckText("--player-separator", o.PlayerSeparator),
		oneOf("--date-order", o.DateOrder, dayFirst, monthFirst, yearFirst),
		oneOf("--decimal", o.Decimal, decimalPoint, decimalComma),
	)
}

// columnFlag spells a --column that can be pasted into a shell.
func columnFlag(name, title string) string { return "--column " + shellWord(name+"="+title) }

func shellWord(text string) string {
	special := func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("_=-+./", r)
	}
	if !strings.ContainsFunc(text, special) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}

func oneOf(flag, value string, choices ...string) error {
	if value != "" && !slices.Contains(choices, value) {
		return fmt.Errorf("%s: %q is not one of %s", flag, value, strings.Join(choices, ", "))
	}
	return nil
}
