package matchfile

import (
	"bufio"
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

const byteOrderMark = "\uFEFF"

var columnNames = []string{"match_id", "time", "team", "player", "rank", "score", "home"}

// table reads the rows under a CSV header.
type table struct {
	csv     *csv.Reader
	columns map[string]int
}

func openTable(file io.Reader) (*table, error) {
	in := bufio.NewReader(file)
	start, err := in.Peek(len(byteOrderMark))
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if bytes.Equal(start, []byte(byteOrderMark)) {
		_, _ = in.Discard(len(start)) // they are in the buffer
	}
	t := &table{csv: csv.NewReader(in)}
	t.csv.ReuseRecord = true

	header, line, err := t.record()
	if errors.Is(err, io.EOF) {
		return nil, &Error{1, errors.New("the file is empty")}
	}
	if err != nil {
		return nil, err
	}
	if t.columns, err = findColumns(header); err != nil {
		return nil, &Error{line, fmt.Errorf("%w; the usual header is %s", err, strings.Join(columnNames, ","))}
	}
	return t, nil
}

func findColumns(header []string) (map[string]int, error) {
	columns := make(map[string]int)
	missing := func(name string) bool {
		_, found := columns[name]
		return !found
	}
	for i, title := range header {
		name := strings.ToLower(strings.TrimSpace(title))
		if !missing(name) {
			return nil, fmt.Errorf("two columns are named %s", name)
		}
		if slices.Contains(columnNames, name) {
			columns[name] = i
		}
	}
	for _, name := range []string{"match_id", "team", "player"} {
		if missing(name) {
			return nil, fmt.Errorf("no column is named %s", name)
		}
	}
	if missing("rank") && missing("score") {
		return nil, errors.New("no column is named rank or score")
	}
	return columns, nil
}

// next returns the next row, or io.EOF.
func (t *table) next() (row, error) {
	cells, line, err := t.record()
	if err != nil {
		return row{}, err
	}
	return parseRow(line, func(column string) string {
		if i, found := t.columns[column]; found {
			return cells[i]
		}
		return ""
	})
}

// record returns the next record's cells and the line on which it begins.
func (t *table) record() (cells []string, line int, err error) {
	cells, err = t.csv.Read()
	if malformed, ok := errors.AsType[*csv.ParseError](err); ok {
		cause := malformed.Err
		if errors.Is(cause, csv.ErrFieldCount) {
			cause = fmt.Errorf("the header has %d columns and this row has %d", t.csv.FieldsPerRecord, len(cells))
		}
		return nil, 0, &Error{malformed.StartLine, cause}
	}
	if err != nil {
		return nil, 0, err
	}
	line, _ = t.csv.FieldPos(0)
	return cells, line, nil
}
