package matchfile

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

const decimalPoint, decimalComma = "point", "comma"

var (
	// eitherMark matches 1,234 and 1.234, in which the mark may part thousands or decimals.
	eitherMark = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}[.,]\d{3}$`)
	withPoint  = regexp.MustCompile(`^[-+]?(\d*|[1-9]\d{0,2}(,\d{2,3})*,\d{3})(\.\d*)?([eE][-+]?\d+)?$`)
	withComma  = regexp.MustCompile(`^[-+]?(\d*|[1-9]\d{0,2}(\.\d{3})+)(,\d*)?([eE][-+]?\d+)?$`)
	// typography drops the spaces and apostrophes that part thousands, and mends a minus sign.
	typography = strings.NewReplacer(" ", "", "\u00a0", "", "\u202f", "", "\u2009", "", "'", "", "’", "", "−", "-", "–", "-")
)

// numbers reads a table's numbers, with either decimal mark.
type numbers struct {
	table   *table
	columns []column // where to look for the mark
	mark    string   // once it is known
}

func (n *numbers) parse(text string) (float64, error) {
	if x, ok := smallCount(text); ok {
		return x, nil
	}
	plain, percent := strings.CutSuffix(typography.Replace(text), "%")
	mark := markOf(plain)
	if eitherMark.MatchString(plain) {
		if n.mark == "" {
			n.mark = n.findMark(plain)
		}
		if mark = n.mark; mark == "" {
			return 0, doubt(fmt.Sprintf("%q may have decimals or thousands; pass --decimal point or --decimal comma", text))
		}
	}
	if mark == decimalComma {
		plain = strings.ReplaceAll(strings.ReplaceAll(plain, ".", ""), ",", ".")
	}
	x, err := strconv.ParseFloat(strings.ReplaceAll(plain, ",", ""), 64)
	if err != nil || mark == "" || math.IsInf(x, 0) {
		return 0, fmt.Errorf("%q is not a number", text)
	}
	if percent {
		x /= 100
	}
	return x, nil
}

// parseWhole is parse for a column without fractions, where 1,234 leaves no doubt.
func (n *numbers) parseWhole(text string) (float64, error) {
	if x, ok := smallCount(text); ok {
		return x, nil
	}
	if eitherMark.MatchString(text) && !strings.HasSuffix(text, ".000") {
		text = text[:len(text)-4] + text[len(text)-3:]
	}
	return n.parse(text)
}

// smallCount is the short way for most cells.
func smallCount(text string) (float64, bool) {
	count := 0
	for i := range len(text) {
		if text[i]-'0' > 9 {
			return 0, false
		}
		count = count*10 + int(text[i]-'0')
	}
	return float64(count), text != "" && len(text) < 10
}

// markOf returns a decimal mark with which the text is a number, if there is one.
func markOf(text string) string {
	switch {
	case withPoint.MatchString(text):
		return decimalPoint
	case withComma.MatchString(text):
		return decimalComma
	}
	return ""
}

// findMark looks through the file for a number that can be read only one way.
func (n *numbers) findMark(doubtful string) string {
	for r := range n.table.survey() {
		for _, c := range n.columns {
			text := typography.Replace(r.cell(c))
			if strings.ContainsAny(text, ".,") && !eitherMark.MatchString(text) && markOf(text) != "" {
				return markOf(text)
			}
		}
	}
	// Semicolons are the sign of a country where a point parts thousands.
	if strings.Contains(doubtful, ".") && n.table.separator != ';' {
		return decimalPoint
	}
	return ""
}
