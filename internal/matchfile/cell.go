package matchfile

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// Cell makes text safe in a spreadsheet, which would run =A1 as a formula, by putting
// an apostrophe before it. Text with padding, which the reader would trim, goes between
// two apostrophes. The reader undoes both exactly.
func Cell(text string) string {
	switch {
	case padded(strings.Trim(text, "'")):
		return "'" + text + "'"
	case needsMark(strings.TrimLeft(text, "'")):
		return "'" + text
	}
	return text
}

// uncell undoes [Cell]. It leaves alone a name such as 't Hart.
func uncell(cell string) string {
	text, marked := strings.CutPrefix(cell, "'")
	switch {
	case !marked:
		return cell
	case strings.HasSuffix(text, "'") && padded(strings.Trim(text, "'")):
		return text[:len(text)-1]
	case needsMark(strings.TrimLeft(text, "'")):
		return text
	}
	return cell
}

func needsMark(text string) bool {
	return text != "" && strings.IndexByte("=+-@", text[0]) >= 0 || floated(text)
}

// floated matches 17.0, which is what a data frame makes of the id 17 in a column with gaps.
func floated(text string) bool {
	whole, ok := strings.CutSuffix(text, ".0")
	return ok && digits(whole)
}

func padded(text string) bool {
	first, _ := utf8.DecodeRuneInString(text)
	last, _ := utf8.DecodeLastRuneInString(text)
	return unicode.IsSpace(first) || unicode.IsSpace(last)
}
