package matchfile

import (
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"
)

const (
	separators = ",;\t|"
	// headerRows is how far down a header is looked for, past titles and remarks.
	headerRows = 30
	// sampleRows is how many rows show what a column of uncertain meaning holds.
	sampleRows = 200
)

// form is a shape of table.
type form interface {
	describe() string
	read(t *table, b *builder) error
}

// table is the rows under a header, and the spellings that they have been found to use.
type table struct {
	ctx     context.Context
	source  *source
	options Options
	heading
	dates   dates
	numbers numbers
}

// heading is a row that may be the header.
type heading struct {
	row
	separator byte
	header    *header
	form      form
	err       error // why it is not
}

// openTable finds the first row that, with some separator, is the header of a known form.
func openTable(ctx context.Context, src *source, options Options) (*table, error) {
	t := &table{ctx: ctx, source: src, options: options}
	var best heading
	for _, separator := range []byte(separators) {
		seen := 0
		for r, err := range t.split(separator) {
			if _, local := errors.AsType[*Error](err); err != nil && !local {
				return nil, err
			}
			if seen++; err != nil || seen > headerRows {
				break
			}
			next := heading{row: row{r.line, slices.Clone(r.cells)}, separator: separator}
			if next.recognise(options.Columns); next.beats(best) {
				best = next
			}
		}
	}
	if best.line == 0 {
		return nil, errors.New("the file has no header")
	}
	if best.err != nil {
		return nil, &Error{best.line, best.err}
	}
	t.heading = best
	t.dates = dates{table: t, order: options.DateOrder}
	t.numbers = numbers{table: t, mark: options.Decimal}
	return t, nil
}

// beats prefers the earliest header and, to report on when there is none, the widest row.
func (h heading) beats(other heading) bool {
	if h.form != nil && other.form != nil {
		return h.line < other.line
	}
	return h.form != nil || other.form == nil && len(h.cells) > len(other.cells)
}

func (h *heading) recognise(mapping map[string]string) {
	// A row for each player may also name both sides, or carry the player's rating.
	for _, find := range []func(*header) (form, bool){findTeamRows, findCrowdForm, findWideForm, findRatingsForm, findLongForm, findPodiumForm} {
		if h.header, h.err = newHeader(h.cells, mapping); h.err != nil {
			return
		}
		if f, ok := find(h.header); ok {
			h.form, h.err = f, h.header.check()
			return
		}
	}
	h.err = fmt.Errorf("the columns %.200q are not those of a known shape, which needs %s; --column NAME=YOURS maps others",
		strings.Join(h.cells, ", "),
		"match_id, player and rank, result or score; or home, away and their scores; or winner and loser; or player and rating")
}

func (t *table) read(b *builder) error {
	if _, wide := t.form.(*wideForm); !wide && t.options.PlayerSeparator != "" {
		return errors.New("--player-separator is for a file with one row a match of two sides")
	}
	if err := t.form.read(t, b); err != nil {
		return err
	}
	if len(t.sample()) == 0 {
		return errors.New("the file has a header and no rows")
	}
	b.notes = slices.Insert(b.notes, 0, t.form.describe()+": "+t.header.String())
	if t.options.DateOrder == "" && t.dates.order != "" {
		b.note("dates are read as %s", t.dates.order)
	}
	return nil
}

// split yields every row of the file, and stops after an error.
func (t *table) split(separator byte) iter.Seq2[row, error] {
	return func(yield func(row, error) bool) {
		in, err := t.source.lines(t.ctx)
		if err != nil {
			yield(row{}, err)
			return
		}
		all := rows{lines: in, separator: separator}
		for {
			r, err := all.next()
			if errors.Is(err, io.EOF) || !yield(r, err) || err != nil {
				return
			}
		}
	}
}

// rows yields the rows under the header, less remarks and the header's repeats.
func (t *table) rows() iter.Seq2[row, error] {
	return func(yield func(row, error) bool) {
		for r, err := range t.split(t.separator) {
			if err == nil && (r.line <= t.line || slices.Equal(r.cells, t.cells) || len(r.cells) == 1 && isComment(r.cells[0])) {
				continue
			}
			if !yield(r, err) {
				return
			}
		}
	}
}

// survey yields the rows, to look ahead for a cell that settles a doubt.
// It leaves errors for the reading itself to meet.
func (t *table) survey() iter.Seq[row] {
	return func(yield func(row) bool) {
		for r, err := range t.rows() {
			if err != nil || !yield(r) {
				return
			}
		}
	}
}

// sample returns the first rows.
func (t *table) sample() []row {
	var first []row
	for r := range t.survey() {
		if first = append(first, row{r.line, slices.Clone(r.cells)}); len(first) == sampleRows {
			break
		}
	}
	return first
}

// checkWidth refuses a row whose cells have slipped past the header's last column.
// A short row passes, since spreadsheets leave off empty cells at the end.
func (t *table) checkWidth(r row) error {
	if len(r.cells) > len(t.cells) && slices.ContainsFunc(r.cells[len(t.cells):], filled) {
		return fmt.Errorf("the header has %d columns and this row has %d", len(t.cells), len(r.cells))
	}
	return nil
}

// readSheets makes a sheet of each row.
func (t *table) readSheets(b *builder, fill func(*sheet, *cells)) error {
	var (
		s sheet
		c cells // escapes through fill, so one serves every row
	)
	for r, err := range readAhead(t.rows()) {
		if err != nil {
			return err
		}
		c = cells{table: t, row: r, err: t.checkWidth(r)}
		fill(&s, &c)
		if err := b.addSheet(&s); err != nil {
			return err
		}
	}
	return nil
}
