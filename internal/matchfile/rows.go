package matchfile

import (
	"errors"
	"io"
	"slices"
	"strings"
	"unicode/utf8"
)

// maxQuotedBytes keeps a stray quote from taking a whole file into memory.
const maxQuotedBytes = 1 << 20

var errOpenQuote = errors.New("a quote is never closed")

// row is one record of a table. Its cells have lost their padding.
type row struct {
	line  int
	cells []string
}

// cell returns a column's text; a column that the file or the row lacks is empty.
func (r row) cell(c column) string {
	if c.number == 0 || c.number > len(r.cells) {
		return ""
	}
	return r.cells[c.number-1]
}

// name returns a cell that holds an id or other free text.
func (r row) name(c column) string {
	text := r.cell(c)
	if floated(text) && strings.HasSuffix(normal(c.title), "id") {
		return strings.TrimSuffix(text, ".0")
	}
	return uncell(text)
}

// rows splits lines into cells. It stands in for encoding/csv, which allocates for
// every record and refuses padding after a closing quote.
type rows struct {
	lines     *lines
	separator byte
	cells     []string
}

// next returns the next row that is not empty, or io.EOF. It holds until the next call.
func (r *rows) next() (row, error) {
	for {
		text, err := r.lines.next()
		if err != nil {
			return row{}, err
		}
		line := r.lines.number
		r.cells = r.cells[:0]
		if !r.lines.quoted || !strings.Contains(text, `"`) {
			r.splitPlain(text)
		} else if err := r.splitQuoted(text); errors.Is(err, errOpenQuote) {
			return row{}, &Error{line, err}
		} else if err != nil {
			return row{}, err
		}
		if slices.ContainsFunc(r.cells, filled) {
			return row{line, r.cells}, nil
		}
	}
}

func filled(cell string) bool { return cell != "" }

func (r *rows) splitPlain(text string) {
	cells, separator, start := r.cells, r.separator, 0
	for i := range len(text) {
		if text[i] == separator {
			cells, start = append(cells, trim(text[start:i])), i+1
		}
	}
	cells = append(cells, trim(text[start:]))
	r.cells = cells
}

// trim is strings.TrimSpace, with a test for the usual case that is small enough to inline.
func trim(cell string) string {
	if cell == "" || cell[0]-'!' < utf8.RuneSelf-'!' && cell[len(cell)-1]-'!' < utf8.RuneSelf-'!' {
		return cell
	}
	return strings.TrimSpace(cell)
}

func (r *rows) splitQuoted(text string) (err error) {
	for more := true; more; {
		var quoted, plain string
		start := strings.TrimLeft(text, " ")
		if strings.HasPrefix(start, `="`) { // a spreadsheet's way to keep 007 as text
			start = start[1:]
		}
		if inside, ok := strings.CutPrefix(start, `"`); ok {
			if quoted, text, err = r.unquote(inside); err != nil {
				return err
			}
		}
		plain, text, more = strings.Cut(text, string(r.separator))
		r.cells = append(r.cells, trim(quoted+plain))
	}
	return nil
}

// unquote reads up to the closing quote, which may be on a later line.
func (r *rows) unquote(text string) (cell, rest string, err error) {
	var earlier strings.Builder
	for earlier.Len() <= maxQuotedBytes {
		part, after, closed := strings.Cut(text, `"`)
		switch {
		case !closed:
			earlier.WriteString(part + "\n")
			if text, err = r.lines.next(); errors.Is(err, io.EOF) {
				return "", "", errOpenQuote
			} else if err != nil {
				return "", "", err
			}
		case strings.HasPrefix(after, `"`):
			earlier.WriteString(part + `"`)
			text = after[1:]
		default:
			return earlier.String() + part, after, nil
		}
	}
	return "", "", errOpenQuote
}
